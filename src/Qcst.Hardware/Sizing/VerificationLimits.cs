using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Verification lists every joint value of the outputs, so their number limits the sizes.</summary>
internal static class VerificationLimits
{
    private const double MostOutcomesSearched = 1 << 20, MostOutcomes = 1 << 23;

    /// <summary>Whether a search should try a size.</summary>
    public static bool Allow(QcstProgram sized) => Outcomes(sized) <= MostOutcomesSearched;

    /// <exception cref="QcstException">The outcomes are too many to list.</exception>
    public static void Require(QcstProgram sized)
    {
        if (Outcomes(sized) > MostOutcomes)
        {
            throw new QcstException(
                FormattableString.Invariant(
                    $"the outputs have {Outcomes(sized):G3} joint values, and verification lists at most {MostOutcomes:G3}"),
                sized.Modes > 2 ? "Sample fewer modes in one program." : "Use fewer 'bits' or less 'dither'.");
        }
    }

    private static double Outcomes(QcstProgram sized)
    {
        if (!sized.NeedsRegisters || sized.Definition.Yields is not (Yield.QSamples or Yield.DisplacementSamples))
        {
            return 1;
        }

        double sharp = RegisterPlans.Main(sized).Readings, weak = sized.WeakAxis is null ? sharp : RegisterPlans.Weak(sized).Readings;
        return Math.Pow(weak * sharp, sized.Modes);
    }
}
