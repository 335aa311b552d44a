namespace Qcst.Analysis;

/// <summary>Finds how many Fock levels the data calls for, by mixed fits on fewer and fewer.</summary>
/// <param name="Ample">The fit on more levels than the data can need.</param>
/// <param name="Suggested">The fit on the fewest levels that do about as well.</param>
internal sealed record LevelScan(StateFit Ample, StateFit Suggested)
{
    // An empty level gains one or two units of log likelihood by chance. A level must gain clearly more to be kept.
    private const double PriceOfLevel = 3;

    public static LevelScan Run(Measurement measurement)
    {
        var ample = MixedFit.Rough(measurement.On((int)Math.Min(measurement.AmpleLevels, measurement.MostLevels)));
        var (best, tooFew) = (ample, 0);
        while (best.Levels > tooFew + 1)
        {
            int levels = Math.Max(best.Levels * 2 / 3, (best.Levels + tooFew) / 2);
            var trial = MixedFit.Rough(measurement.On(levels), best);
            (best, tooFew) = Score(trial) >= Score(best) ? (trial, tooFew) : (best, levels);
        }

        return new LevelScan(ample, best);
    }

    /// <summary>Whether a mixed fit has too few levels beyond doubt.</summary>
    public bool Rejects(StateFit fit) => fit.Levels < Suggested.Levels && Score(fit) < Score(Suggested) - 8;

    private static double Score(StateFit fit) => fit.LogLikelihood - (PriceOfLevel * fit.Levels);
}
