using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Verification lists every joint value of the outputs, so their number limits the sizes.</summary>
internal static class VerificationLimits
{
    private const double MostOutcomesSearched = 1 << 20, MostOutcomes = 1 << 23;

    // With max_fock, rounds have a matrix for each outcome. At the second figure they take some minutes and gigabytes.
    private const double QuickElements = 2e6, MostElements = 8e6;

    /// <summary>Whether a search should try a size.</summary>
    public static bool Allow(QcstProgram sized) => Outcomes(sized) <= MostOutcomesSearched && Elements(sized) <= MostElements;

    /// <summary>Whether a size is too slow to verify for many like it to be tried.</summary>
    public static bool IsSlow(QcstProgram sized) => Elements(sized) > QuickElements;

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

        if (Elements(sized) > MostElements)
        {
            throw new QcstException(
                FormattableString.Invariant(
                    $"every state up to level {sized.MaxFock} takes {Elements(sized):G3} matrix elements to verify, ")
                    + FormattableString.Invariant($"and the limit is {MostElements:G3}"),
                "Lower 'max_fock', give an 'input' in its place, or use fewer 'bits' or less 'dither'.");
        }
    }

    private static double Elements(QcstProgram sized) =>
        sized is { MaxFock: { } top, Build.HasRounds: true } ? Outcomes(sized) * (top + 1) * (top + 1) : 0;

    private static double Outcomes(QcstProgram sized)
    {
        if (!sized.NeedsRegisters || sized.Build.IsPolar
            || sized.Definition.Yields is not (Yield.QSamples or Yield.DisplacementSamples))
        {
            return 1;
        }

        double sharp = RegisterPlans.Main(sized).Readings;
        double weak = sized.WeakAxis is null ? sharp : RegisterPlans.Weak(sized).Readings;
        return Math.Pow(weak * sharp, sized.Modes);
    }
}
