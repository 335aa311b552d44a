using System.Runtime.CompilerServices;

namespace Qcst.Analysis;

/// <summary>
/// The most likely mixed state. The log likelihood is concave in ρ, so no state beats a given one by more than
/// M (λ − 1), where λ is the largest eigenvalue of R there. That bound is the certificate.
/// </summary>
internal static class MixedFit
{
    /// <summary>A quick fit, good to a unit or so of log likelihood.</summary>
    public static StateFit Rough(Measurement measurement, StateFit? near = null) => Start(measurement, near).Settle(0.1);

    /// <summary>A fit that goes on until its certificate is within <see cref="Tolerance"/>.</summary>
    public static StateFit Certified(Measurement measurement, StateFit? near = null)
    {
        double ceiling = 1 + (Tolerance(measurement) / measurement.Shots);
        var ascent = Start(measurement, near);
        while (!IsBelow(ascent.Fit.R, ceiling) && ascent.Step())
        {
        }

        return ascent.Fit;
    }

    /// <summary>One standard deviation in one parameter is 0.5. Rounding limits what can be shown for very many shots.</summary>
    public static double Tolerance(Measurement measurement) => Math.Max(0.1, 1e-6 * measurement.Shots);

    public static double Gap(Measurement measurement, StateFit fit) =>
        Math.Max(0, measurement.Shots * (fit.R.Eigen().Values[0] - 1));

    private static Ascent Start(Measurement measurement, StateFit? near)
    {
        int levels = measurement.Levels;
        if (near is null && measurement.Thinned(16_384) is var few && few.Shots < measurement.Shots)
        {
            near = Rough(few);
        }

        // A column of A that starts at zero stays there, so every direction gets some weight.
        double floor = near is null ? 1 : 0.1 / measurement.Shots;
        var rho = near?.Rho.Resized(levels) ?? new SplitMatrix(levels, levels);
        return new Ascent(measurement, rho.Factor(floor));
    }

    /// <summary>
    /// Whether every eigenvalue is under the ceiling. A Cholesky factorisation tells far sooner than finding them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsBelow(SplitMatrix matrix, double ceiling)
    {
        int size = 2 * matrix.Rows;
        double[] margin = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                margin[(i * size) + j] = (i == j ? ceiling : 0) - matrix.RealEntry(i, j);
            }
        }

        return Symmetric.TryFactor(margin, size);
    }
}
