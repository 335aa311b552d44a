using System.Runtime.CompilerServices;

namespace Qcst.Analysis;

/// <summary>What was read at each point, and how likely that is given the mean that a shot should have there.</summary>
/// <param name="Means">The mean of the shots at each point. A shot reads 1, or else <paramref name="Low"/>.</param>
/// <param name="Shots">How many shots each mean is of. For normal noise, the inverse of its variance.</param>
/// <param name="Low">−1 for a parity or a characteristic function, and 0 for finding the vacuum.</param>
/// <param name="AreCounted">True if the noise is binomial, and false if it is normal.</param>
internal sealed record PointReadings(double[] Means, double[] Shots, double Low, bool AreCounted)
{
    private const double LeastChance = 1e-100, LeastContrast = 1e-4;

    /// <summary>
    /// The log likelihood when each point's mean should be contrast × ideal, and its slope along each ideal value.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double LogLikelihood(double[] ideal, double contrast, double[] slopes)
    {
        double sum = 0;
        for (int k = 0; k < ideal.Length; k++)
        {
            double expected = contrast * ideal[k], miss = Means[k] - expected;
            slopes[k] = contrast * Derivatives(k, expected).Slope;
            if (AreCounted)
            {
                var (high, low) = Chances(expected);
                double share = Share(k);
                sum += Shots[k] * ((share * Math.Log(high)) + ((1 - share) * Math.Log(low)));
            }
            else
            {
                sum -= Shots[k] * miss * miss / 2;
            }
        }

        return sum;
    }

    /// <summary>
    /// The first derivative of one point's log likelihood in its expected mean, and the second with its sign changed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Slope, double Curvature) Derivatives(int point, double expected)
    {
        if (!AreCounted)
        {
            return (Shots[point] * (Means[point] - expected), Shots[point]);
        }

        var (high, low) = Chances(expected);
        double up = Share(point) / high, down = (1 - Share(point)) / low, span = 1 - Low;
        return (Shots[point] * (up - down) / span, Shots[point] * ((up / high) + (down / low)) / (span * span));
    }

    /// <summary>The standard deviation of a point's mean. A counted one is never surer than one shot in the lot.</summary>
    public double Error(int point, double expected) => AreCounted
        ? Math.Sqrt(Math.Max(ShotVariance(expected), 1 / Shots[point]) / Shots[point])
        : 1 / Math.Sqrt(Shots[point]);

    /// <summary>The variance of one shot that has this mean.</summary>
    public double ShotVariance(double expected) => Math.Max(0, (1 - expected) * (expected - Low));

    /// <summary>
    /// The most likely contrast, up to 1. The log likelihood is concave in it, so Newton's method in a bracket finds it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double BestContrast(double[] ideal)
    {
        var (low, high, contrast) = (LeastContrast, 1.0, 1.0);
        for (int step = 0; step < 60 && high - low > 1e-12; step++)
        {
            double slope = 0, curvature = 0;
            for (int k = 0; k < ideal.Length; k++)
            {
                var (first, second) = Derivatives(k, contrast * ideal[k]);
                (slope, curvature) = (slope + (first * ideal[k]), curvature + (second * ideal[k] * ideal[k]));
            }

            // What a step could still gain is slope²/2·curvature.
            if (slope * slope <= 1e-9 * curvature)
            {
                break;
            }

            (low, high) = slope > 0 ? (contrast, high) : (low, contrast);

            // At 1 a chance may vanish, and Newton's steps away from there would be tiny.
            double next = Math.Min(contrast + (slope / curvature), step == 0 ? 0.98 : 1);
            contrast = next > low && next < high ? next : (low + high) / 2;
        }

        return contrast;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Share(int point) => (Means[point] - Low) / (1 - Low);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double High, double Low) Chances(double expected) =>
        (Math.Max((expected - Low) / (1 - Low), LeastChance), Math.Max((1 - expected) / (1 - Low), LeastChance));
}
