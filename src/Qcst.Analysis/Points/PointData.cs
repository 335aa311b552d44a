using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>Makes data taken point by point ready for fitting.</summary>
internal static class PointData
{
    // The errors depend on the fit and the fit on the errors. Exact data needs a second round to find how exact it is.
    private const int NoiseRounds = 2;

    private const string Disagreement = "Rows at the same point disagree far beyond chance, and the fit is of their average. "
        + "The file holds several states (--keep selects rows), or the experiment drifted.";

    public static TomographyData Read(PointTable table, TomographyOptions options)
    {
        var (operators, readings) = table;
        int points = operators.Points.Length;
        Measurement With(PointReadings values, double? contrast, int levels) =>
            LossyMeasurement.Behind(new PointMeasurement(levels, operators, values, contrast), options.Efficiency);

        // A state that resembles nothing in the data would be given no contrast, and then has no slope to climb.
        int ample = LevelScan.FirstGuess(With(readings, 1, 1));
        var guess = MixedFit.Rough(With(readings, options.Contrast ?? 1, ample));
        for (int round = 0; round < NoiseRounds && !readings.AreCounted; round++)
        {
            var measurement = With(readings, options.Contrast, ample);
            guess = round == 0 ? MixedFit.Rough(measurement, guess) : new LevelScan(measurement, guess).Ample;
            ample = guess.Levels;
            var seen = (measurement as LossyMeasurement)?.AfterLoss(guess.Rho) ?? guess.Rho;
            double[] expected = new PointMeasurement(ample, operators, readings, options.Contrast).Expected(seen);
            readings = PointNoise.Measured(readings, expected, Freedom(guess, measurement.Shots, points));
        }

        string[] disagreement = table.RepeatsDisagree ? [Disagreement] : [];
        return new(With(readings, options.Contrast, 1), table.Shots)
        {
            Points = points,
            Guess = guess,
            Warnings = levels => [.. FewPoints(points, levels, options.Pure), .. disagreement],
        };
    }

    /// <summary>
    /// The parameters of a state of the fit's rank. Positivity ties up so many that half the points always remain.
    /// </summary>
    private static double Freedom(StateFit fit, double shots, int points)
    {
        int rank = fit.Rank(shots);
        return Math.Min(rank * ((2 * fit.Levels) - rank) / 2.0, points / 2.0);
    }

    private static IEnumerable<string> FewPoints(int points, int levels, bool pure)
    {
        int needed = pure ? (2 * levels) - 1 : (levels * levels) - 1;
        if (points < needed)
        {
            yield return Invariant($"{points} points do not determine a state: {levels} levels need {needed}. ")
                + "Other states may fit as well as this one. "
                + "Measure more points, or give fewer levels if you know that they suffice.";
        }
    }
}
