using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>Reconstructs the state of one mode by maximum likelihood.</summary>
public static class Tomography
{
    /// <summary>The most Fock levels that a fit may have.</summary>
    public const int MostLevels = 128;

    /// <summary>
    /// Fits a state to Q samples (<c>re</c>, <c>im</c>), quadrature samples (<c>angle</c>, <c>x</c>) or a POVM's outcomes.
    /// </summary>
    /// <param name="shots">The data.</param>
    /// <param name="options">The model. The default is a mixed state on as many levels as the data suggests.</param>
    /// <exception cref="QcstException">
    /// The columns are wrong or hold NaN, the shots are too few, or they are not the POVM's.
    /// </exception>
    public static StateEstimate Fit(ShotTable shots, TomographyOptions? options = null)
    {
        options ??= new TomographyOptions();
        var checkedShots = new CheckedShots(shots);
        var data = TomographyData.Read(checkedShots, options);
        var scan = LevelScan.Run(data.Measurement);
        var measurement = data.Measurement.On(options.Levels ?? scan.Suggested.Levels);
        var near = measurement.Levels > scan.Suggested.Levels ? scan.Ample : scan.Suggested;
        var mixed = !options.Pure ? MixedFit.Certified(measurement, near)
            : measurement.Levels < near.Levels ? MixedFit.Rough(measurement, near)
            : near;
        var fit = options.Pure ? PureFit.Run(measurement, mixed) : mixed;
        double? gap = options.Pure ? null : MixedFit.Gap(measurement, fit);
        var state = new DensityMatrix(fit.Rho);
        var errors = options.Levels is null ? RoomyErrors(data.Measurement, fit, options.Pure) : new ErrorBars(measurement, fit);
        return new(state, errors.Of(state), scan.Suggested.Levels, fit.LogLikelihood * data.Roughness, gap * data.Roughness)
        {
            Shots = checkedShots.Shots,
            Warnings =
            [
                .. data.Warnings(scan.Suggested.Levels),
                .. data.Measurement.On(scan.Ample.Levels).Misfits(scan.Ample.Rho),
                .. Doubts(measurement, scan, mixed, fit, gap),
                .. Scarcities(checkedShots.Shots, data.Roughness, fit.Levels),
            ],
        };
    }

    /// <summary>
    /// A cut-off chosen from the data may hide a faint tail, so the intervals come from a fit with room for one.
    /// </summary>
    private static ErrorBars RoomyErrors(Measurement data, StateFit fit, bool pure)
    {
        var roomy = data.On(Math.Min(fit.Levels + 2, data.MostLevels));
        return new ErrorBars(roomy, pure ? PureFit.Near(roomy, fit) : MixedFit.Certified(roomy, fit));
    }

    private static IEnumerable<string> Doubts(Measurement measurement, LevelScan scan, StateFit mixed, StateFit fit, double? gap)
    {
        if (scan.Rejects(mixed))
        {
            yield return Invariant(
                $"Too few levels: the data calls for {scan.Suggested.Levels}, which raises the log likelihood by ")
                + Invariant($"{scan.Suggested.LogLikelihood - mixed.LogLikelihood:F0} over {mixed.Levels}. Use that many.");
        }

        if (scan.Suggested.Levels == MostLevels)
        {
            yield return Invariant($"The data fills all {MostLevels} levels that a fit may have. ")
                + "Check the units, or subtract a bright state's mean.";
        }

        // Freedom to be mixed gains up to about one unit a level by chance.
        if (mixed.LogLikelihood - fit.LogLikelihood > (2 * Math.Min(mixed.Levels, scan.Suggested.Levels)) + 10)
        {
            yield return Invariant($"A pure state does not fit: a mixed one, of purity {mixed.Rho.SquaredNorm:F3}, raises ")
                + Invariant($"the log likelihood by {mixed.LogLikelihood - fit.LogLikelihood:F0}. ")
                + "Fit a mixed state, or model the measurement's noise.";
        }

        if (gap > 10 * MixedFit.Tolerance(measurement))
        {
            yield return Invariant(
                $"The fit stopped before it could prove itself the best: the log likelihood may be up to {gap:G3} short.");
        }
    }

    private static IEnumerable<string> Scarcities(double shots, double roughness, int levels)
    {
        if (shots < 20 * levels)
        {
            yield return Invariant($"{shots:0} shots are few for {levels} levels, so the error bars are rough. Take more shots.");
        }

        if (roughness > 9)
        {
            yield return Invariant($"The POVM's own sampling noise makes the errors {Math.Sqrt(roughness):F1} times those of ")
                + "the shots alone. Average it over more trajectories.";
        }
    }
}
