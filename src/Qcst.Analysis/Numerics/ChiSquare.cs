using MathNet.Numerics;

namespace Qcst.Analysis;

/// <summary>
/// The χ² distribution for any number of shots. Above a thousand degrees of freedom its cube root is taken as normal.
/// </summary>
internal static class ChiSquare
{
    /// <summary>A warning needs a misfit of this many standard deviations, which chance gives once in 30,000 times.</summary>
    public const double Alarm = 4;

    /// <summary>The value with as much weight below it as a normal variable has below <paramref name="sigmas"/>.</summary>
    public static double Quantile(double freedom, double sigmas)
    {
        double variance = 2 / (9 * freedom);
        return freedom > 1000
            ? freedom * Math.Pow(1 - variance + (sigmas * Math.Sqrt(variance)), 3)
            : 2 * SpecialFunctions.GammaLowerRegularizedInv(freedom / 2, SpecialFunctions.Erfc(-sigmas / Constants.Sqrt2) / 2);
    }

    public static bool TooLarge(double statistic, double freedom) => freedom >= 1 && statistic > Quantile(freedom, Alarm);

    public static bool TooSmall(double statistic, double freedom) => freedom >= 1 && statistic < Quantile(freedom, -Alarm);
}
