using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>What can be wrong with the angles at which quadratures were measured.</summary>
internal static class QuadratureAngles
{
    public static IEnumerable<string> Warnings(ImmutableArray<double> all, int levels)
    {
        if (all.Max(Math.Abs) is > 20 and <= 360 and var largest)
        {
            yield return Invariant(
                $"The angles reach {largest:G4} and are read as radians. If they are degrees, name the column 'angle_deg'.");
        }

        // Opposite angles measure the same quadrature.
        int angles = all.Select(value => ((long)Math.Round(value / Math.PI * 1000 % 1000) + 1000) % 1000).Distinct().Count();
        if (angles < Math.Max(levels, 2))
        {
            yield return Invariant(
                $"Quadratures at {angles} angle{(angles == 1 ? "" : "s")} do not determine a state: {levels} levels need ")
                + Invariant($"{Math.Max(levels, 2)} angles. ")
                + "Other states may fit as well as this one, whatever the error bars say.";
        }
    }
}
