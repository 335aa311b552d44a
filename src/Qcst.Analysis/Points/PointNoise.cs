namespace Qcst.Analysis;

/// <summary>Finds the errors of means that came without a number of shots, from their scatter about a fit.</summary>
internal static class PointNoise
{
    // As a share of the largest value. Exact data would otherwise count as infinitely many shots.
    private const double LeastError = 1e-3, FirstGuess = 0.03;

    // The variance is s²(v + b), where v is that of one shot. These are the values of b that are tried, from noise that is
    // all counting to noise that is the same everywhere.
    private static readonly double[] Backgrounds = [1e-3, 1e-2, 0.1, 1, 100];

    /// <summary>The readings to start from, before anything is known of their errors.</summary>
    public static PointReadings Guessed(double[] means, double low)
    {
        double error = FirstGuess * means.Max(Math.Abs);
        return new(means, Array.ConvertAll(means, _ => 1 / (error * error)), low, AreCounted: false);
    }

    /// <summary>The readings with the errors that their residuals show.</summary>
    /// <param name="readings">The data.</param>
    /// <param name="expected">The fit's mean at each point.</param>
    /// <param name="freedom">How many parameters the fit spent, each of which hides one point's scatter.</param>
    public static PointReadings Measured(PointReadings readings, double[] expected, double freedom)
    {
        int points = expected.Length;
        double peak = readings.Means.Max(Math.Abs), hidden = points / Math.Max(points - freedom, 1);
        double[] variances = Backgrounds.Select(Variances).MinBy(trial => trial.Sum(Math.Log))!;
        double least = Math.Pow(LeastError * peak, 2);
        return readings with { Shots = Array.ConvertAll(variances, variance => 1 / Math.Max(hidden * variance, least)) };

        // With s² at its best, the likelihood of the residuals falls with the sum of the logarithms of the variances.
        double[] Variances(double background)
        {
            double[] shape = Array.ConvertAll(expected, mean => readings.ShotVariance(mean) + (background * peak));
            double scale = Enumerable.Range(0, points).Average(k => Math.Pow(readings.Means[k] - expected[k], 2) / shape[k]);
            return Array.ConvertAll(shape, value => scale * value);
        }
    }
}
