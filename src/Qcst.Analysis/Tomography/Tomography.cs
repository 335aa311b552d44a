using Qcst.Circuits;

namespace Qcst.Analysis;

/// <summary>Reconstructs the state of one or two modes by maximum likelihood.</summary>
public static class Tomography
{
    /// <summary>The most Fock levels that a fit may have.</summary>
    public const int MostLevels = 128;

    /// <summary>
    /// Fits a state to Q samples (<c>re</c>, <c>im</c>; for two modes <c>re_1</c> to <c>im_2</c>), quadrature samples
    /// (<c>angle</c>, <c>x</c>), a POVM's outcomes, or values at the points <c>re</c>, <c>im</c>: the displaced parity
    /// (<c>shots</c> and <c>even</c>, or <c>parity</c>), the characteristic function (<c>c_re</c>, <c>c_im</c>) or Q
    /// (<c>shots</c> and <c>empty</c>, or <c>q</c>).
    /// </summary>
    /// <param name="shots">The data.</param>
    /// <param name="options">The model. The default is a mixed state on as many levels as the data suggests.</param>
    /// <exception cref="QcstException">
    /// The columns are wrong or hold NaN, the shots are too few, or they are not the POVM's.
    /// </exception>
    public static StateEstimate Fit(ShotTable shots, TomographyOptions? options = null)
    {
        options ??= new TomographyOptions();
        var data = TomographyData.Read(new CheckedShots(shots), options);
        var scan = new LevelScan(data.Measurement, data.Guess);
        var measurement = options.Levels is { } given
            ? data.Measurement.OnEach(given)
            : data.Measurement.On(scan.Suggested.Levels);
        var near = measurement.Levels > scan.Suggested.Levels ? scan.Ample : scan.Suggested;
        var (mixed, fit) = Best(measurement, near, options.Pure);
        var (roomy, roomyFit) = options.Levels is null ? WithRoom(data.Measurement, fit, options.Pure) : (measurement, fit);
        var errors = new ErrorBars(roomy, roomyFit);
        var intervals = new FigureIntervals(data.Measurement, roomyFit, errors, scan.Filled);
        Estimate? contrast = options.Contrast is { } known ? Estimate.Around(known, 0) : null;
        if (roomy.FittedContrast(roomyFit.Rho) is not null)
        {
            contrast = Contrast(roomy, intervals.Simplest, (roomyFit, errors));
            measurement = measurement.WithContrast(contrast.Value.Value);
            fit = options.Pure ? fit : mixed = MixedFit.Certified(measurement, fit);
        }

        double? gap = options.Pure ? null : MixedFit.Gap(measurement, fit);
        var state = new DensityMatrix(fit.Rho, measurement.Basis);
        int suggested = measurement.Basis.LevelsOf(scan.Suggested.Levels);
        var elements = ElementIntervals.Of(state, roomyFit, errors, intervals);
        var found = new StateEstimate(state, elements, suggested, fit.LogLikelihood * data.Roughness, gap * data.Roughness)
        {
            Shots = data.Shots,
            Points = data.Points,
            Contrast = contrast,
            FilledLevels = Math.Min(scan.Filled, suggested),
            Measurement = measurement,
            Intervals = intervals,
        };
        return found with { Warnings = [.. new FitDoubts(data, scan, found).All(mixed, fit, gap)] };
    }

    /// <summary>The state alone, for work that fits many times. Given levels are taken as they are, with no search.</summary>
    /// <param name="shots">The data.</param>
    /// <param name="options">The model.</param>
    /// <param name="near">A state to start from.</param>
    internal static DensityMatrix MostLikely(ShotTable shots, TomographyOptions options, DensityMatrix? near = null)
    {
        var data = TomographyData.Read(new CheckedShots(shots), options);
        var start = near is not null ? StateFit.At(near.Matrix)
            : options.Levels is null ? new LevelScan(data.Measurement, data.Guess).Suggested
            : data.Guess;
        var measurement = options.Levels is { } given ? data.Measurement.OnEach(given) : data.Measurement.On(start!.Levels);
        var fit = options.Pure && near is not null
            ? PureFit.Near(measurement, start!)
            : Best(measurement, start, options.Pure).Fit;
        return new DensityMatrix(fit.Rho, measurement.Basis);
    }

    /// <summary>The best state of the model, and the mixed fit that it came from.</summary>
    private static (StateFit Mixed, StateFit Fit) Best(Measurement measurement, StateFit? near, bool pure)
    {
        var mixed = !pure ? MixedFit.Certified(measurement, near)
            : near is null || measurement.Levels < near.Levels ? MixedFit.Rough(measurement, near)
            : near;
        return (mixed, pure ? PureFit.Run(measurement, mixed) : mixed);
    }

    /// <summary>
    /// A cut-off chosen from the data may hide a faint tail, so the intervals come from a fit with room for one.
    /// </summary>
    private static (Measurement Measurement, StateFit Fit) WithRoom(Measurement data, StateFit fit, bool pure)
    {
        var roomy = data.OnEach(Math.Min(data.Basis.LevelsOf(fit.Levels) + data.Basis.SpareLevels, data.MostLevels));
        return (roomy, pure ? PureFit.Near(roomy, fit) : MixedFit.Certified(roomy, fit));
    }

    /// <summary>
    /// A fit of full rank raises the contrast to pay for faint eigenvectors that only follow the noise. So the value is that of
    /// the simplest state that the data allows, and the interval holds those of both.
    /// </summary>
    private static Estimate Contrast(Measurement measurement, (StateFit, ErrorBars) simplest, (StateFit, ErrorBars) fullest)
    {
        var (first, second) = (Of(simplest), Of(fullest));
        return Estimate.Spanning(first.Value, Math.Min(first.Low, second.Low), Math.Max(first.High, second.High));

        Estimate Of((StateFit Fit, ErrorBars Errors) model)
        {
            double value = measurement.FittedContrast(model.Fit.Rho)!.Value;
            return Estimate.Around(value, value * model.Errors.ContrastError).Within(0, 1);
        }
    }
}
