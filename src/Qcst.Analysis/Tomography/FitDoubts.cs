using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>The reasons not to trust a fitted state, each with its likely cause.</summary>
internal sealed class FitDoubts(TomographyData data, LevelScan scan, StateEstimate found)
{
    private const double LooseContrast = 0.05, LoosePopulation = 0.4;

    /// <param name="mixed">The mixed fit.</param>
    /// <param name="fit">The fit that is reported, which is the same unless it is pure.</param>
    /// <param name="gap">The mixed fit's certificate.</param>
    public IEnumerable<string> All(StateFit mixed, StateFit fit, double? gap) =>
    [
        .. data.Warnings(Math.Min(scan.Filled, found.SuggestedLevels)),
        .. data.Measurement.On(scan.Ample.Levels).Misfits(scan.Ample.Rho),
        .. OtherUnits.Warnings(data.Measurement, scan.Suggested),
        .. OfLevels(mixed),
        .. OfModel(mixed, fit, gap),
        .. OfShots(),
    ];

    private IEnumerable<string> OfLevels(StateFit mixed)
    {
        var basis = data.Measurement.Basis;
        if (scan.Rejects(mixed))
        {
            yield return Invariant(
                $"Too few levels: the data calls for {found.SuggestedLevels}, which raises the log likelihood by ")
                + Invariant($"{scan.Suggested.LogLikelihood - mixed.LogLikelihood:F0} over {basis.LevelsOf(mixed.Levels)}. ")
                + "Use that many.";
        }

        if (basis.Size(scan.Filled + 1) > Tomography.MostLevels)
        {
            yield return Invariant($"The data fills all {scan.Filled} levels that a fit may have. ")
                + "Check the units, or subtract a bright state's mean.";
        }
    }

    private IEnumerable<string> OfModel(StateFit mixed, StateFit fit, double? gap)
    {
        double gain = mixed.LogLikelihood - fit.LogLikelihood;
        if (gain > MixingByChance(Math.Min(mixed.Levels, scan.Suggested.Levels), mixed.Levels))
        {
            yield return Invariant($"A pure state does not fit: a mixed one, of purity {mixed.Rho.SquaredNorm:F3}, raises ")
                + Invariant($"the log likelihood by {gain:F0}. Fit a mixed state, or model the measurement's noise.");
        }

        if (gap > 10 * MixedFit.Tolerance(data.Measurement))
        {
            yield return Invariant(
                $"The fit stopped before it could prove itself the best: the log likelihood may be up to {gap:G3} short.");
        }

        if (found.Contrast is { StandardError: > LooseContrast } contrast)
        {
            yield return Invariant($"The data hardly tells the contrast ({contrast.Value:F2} ± {contrast.StandardError:F2}) ")
                + "from the state's purity. Measure it on the vacuum, and give --contrast.";
        }
    }

    /// <summary>
    /// The most that freedom to be mixed gains by chance. Samples give about one unit a level. Points measure every element of
    /// the matrix about equally well, and give up to a quarter of a unit for each.
    /// </summary>
    private double MixingByChance(int filled, int fitted) =>
        10 + (2 * filled) + (data.Points is null ? 0 : fitted * fitted / 4.0);

    private IEnumerable<string> OfShots()
    {
        int levels = found.State.Levels;
        if (data.Shots > 0 && data.Shots < 20 * levels)
        {
            yield return Invariant(
                $"{data.Shots:0} shots are few for {levels} levels, so the error bars are rough. Take more shots.");
        }
        else if (found.Elements.Select((row, n) => row[n].Re).MaxBy(p => p.High - p.Low) is var loosest
            && loosest.High - loosest.Low > LoosePopulation)
        {
            yield return Invariant(
                $"The data leaves a population anywhere from {loosest.Low:F2} to {loosest.High:F2}, so very different ")
                + "states fit it almost as well as this one. Go by the intervals, and take more shots.";
        }

        if (data.Roughness > 9)
        {
            yield return Invariant(
                $"The POVM's own sampling noise makes the errors {Math.Sqrt(data.Roughness):F1} times those of ")
                + "the shots alone. Average it over more trajectories.";
        }
    }
}
