using MathNet.Numerics.LinearAlgebra;
using Qcst.Devices;
using static Qcst.Hardware.DeviceFigures;

namespace Qcst.Hardware;

/// <summary>Turns a fit's unknowns into the figures of a target file, with their uncertainties and correlations.</summary>
internal sealed class FigureReadings
{
    // A figure is measured if the data narrow the search range by this much, and a time if its rate is this far from zero.
    private const double Narrowing = 3, Significant = 3;

    // How many standard deviations from zero χ and a cavity's drive must be.
    private const double Clear = 6;

    // Noise or skew that is nearer to zero than this is written as none, which spares every later emulation its cost.
    private const double Visible = 2.5;

    private const double Z95 = 1.96, SlopeStep = 1e-3;

    private readonly Target target;
    private readonly UnknownSpace space;
    private readonly Matrix<double> covariance;
    private readonly DeviceFigures fitted, settled;
    private readonly Dictionary<string, double[]> slopesByPath = [];

    public FigureReadings(FitOutcome outcome)
    {
        (target, space, fitted) = (outcome.Plan.Target, outcome.Fit.Space, outcome.Fit.Figures);
        covariance = outcome.Fit.Covariance * (outcome.Widening * outcome.Widening);
        settled = space.At(WithoutFaintNoise(outcome.Fit.Point));
        var before = TargetFigures.Of(target).DistinctBy(figure => figure.Path).ToDictionary(figure => figure.Path);
        Dictionary<string, FittedFigure> read = [];
        foreach (var (place, unknown) in space.Unknowns.Index())
        {
            if (FigurePaths.Of(target, unknown) is { } path)
            {
                read[path] = outcome.IsUsable
                    ? Read(place, before[path])
                    : FittedFigure.Unmeasured(before[path], "the model does not fit");
            }
        }

        Figures =
        [
            .. before.Values.Where(figure => read.ContainsKey(figure.Path) || figure.Value is not (null or 0)).Select(figure =>
                read.GetValueOrDefault(figure.Path) ?? FittedFigure.Unmeasured(figure, "no experiment measures it")),
        ];
    }

    /// <summary>In the order of the file.</summary>
    public ImmutableArray<FittedFigure> Figures { get; }

    /// <summary>For each mode whose T2 was measured, the rate of its white dephasing per microsecond.</summary>
    public double WhiteDephasing(int mode) => 1000 * Math.Max(0, settled[Quantity.ModeDephasing, mode]);

    /// <summary>Between the measured figures whose errors are Gaussian.</summary>
    public Correlations Correlations()
    {
        ImmutableArray<string> paths = [.. Figures.Select(figure => figure.Path).Where(slopesByPath.ContainsKey)];
        var slopes =
            CreateMatrix.DenseOfRowArrays(paths.Select(path => slopesByPath[path]).DefaultIfEmpty(new double[space.Count]));
        var joint = slopes * covariance.TransposeAndMultiply(slopes);
        double Coefficient(int i, int j) =>
            Math.Round(joint[Math.Min(i, j), Math.Max(i, j)] / Math.Sqrt(joint[i, i] * joint[j, j]), 4) + 0.0;
        return new(paths, [.. paths.Select((_, i) => paths.Select((_, j) => Coefficient(i, j)).ToImmutableArray())]);
    }

    private FittedFigure Read(int place, TargetFigure before)
    {
        var unknown = space.Unknowns[place];
        bool lacksT1 = unknown.Quantity == Quantity.ModeDephasing && !IsKnown(Quantity.Loss, unknown.Element);
        if (Deviation(place) > 1 / Narrowing || lacksT1 || !IsSeen(unknown))
        {
            return FittedFigure.Unmeasured(before, "the data do not fix it");
        }

        if (unknown.Quantity is Quantity.QubitDrift or Quantity.ModeDrift or Quantity.Blur)
        {
            return ReadSpread(place, before);
        }

        double[] slopes = Slopes(figures => Linear(unknown, figures));
        double value = Linear(unknown, settled), deviation = Math.Sqrt(slopes.Select((slope, i) =>
            slope * slopes.Select((other, j) => covariance[i, j] * other).Sum()).Sum());
        if (before.Path.EndsWith("_us", StringComparison.Ordinal))
        {
            if (value < Significant * deviation)
            {
                return FittedFigure.Unmeasured(before, "no clear decay was seen");
            }

            (value, deviation, slopes) = (1 / value, deviation / (value * value), Array.ConvertAll(slopes, slope => -slope));
        }
        else if (unknown.Quantity == Quantity.Skew && Math.Abs(value) < Visible * deviation)
        {
            (value, deviation) = (0, double.Hypot(deviation, value / Z95));
        }

        slopesByPath[before.Path] = slopes;
        return FittedFigure.Measured(before, value, deviation);
    }

    /// <summary>
    /// The root of a variance. Its interval is lopsided near zero, so the uncertainty is that of the longer side.
    /// </summary>
    private FittedFigure ReadSpread(int place, TargetFigure before)
    {
        var unknown = space.Unknowns[place];
        double variance = fitted[unknown], margin = space.Moved(fitted, place, Z95 * Deviation(place))[unknown] - variance;
        double Root(double of) => Math.Sqrt(Math.Max(0, of)) / (unknown.Quantity == Quantity.Blur ? 1 : Hertz);
        double value = variance / margin * Z95 < Visible ? 0 : Root(variance);
        double above = Root(Math.Max(variance, 0) + margin) - value, below = value - Root(variance - margin);
        return FittedFigure.Measured(before, value, Math.Max(above, below) / Z95);
    }

    /// <summary>The figure in the file's unit, or for a time its rate, in which the error is Gaussian.</summary>
    private double Linear(Unknown unknown, DeviceFigures figures)
    {
        var (k, value) = (unknown.Element, figures[unknown]);
        return unknown.Quantity switch
        {
            Quantity.QubitDetuning or Quantity.ModeDetuning or Quantity.Kerr or Quantity.Chi or Quantity.ChiPrime =>
                value / Hertz,
            Quantity.QubitGain => value * target.QubitDrive(k)!.FullScaleHz,
            Quantity.ModeGain => value * target.ModeDrive(k)!.FullScaleHz,
            Quantity.Skew => value + target.ModeDrive(k)!.DelayNs,
            Quantity.Relaxation or Quantity.Loss => 1000 * value,
            Quantity.QubitDephasing => 1000 / Expectation.RamseyTime(figures.Decoherence(k), figures[Quantity.QubitDrift, k]),
            Quantity.ModeDephasing => 1000 / Expectation.RamseyTime(
                (figures[Quantity.Loss, k] / 2) + value + Heating(figures, k), figures[Quantity.ModeDrift, k]),
            _ => value,
        };
    }

    /// <summary>The dephasing of a mode by its qubits' thermal jumps.</summary>
    private double Heating(DeviceFigures figures, int mode)
    {
        TargetQubit Fitted(TargetQubit qubit, int k) => !space.Unknowns.Contains(new(Quantity.Relaxation, k))
            ? qubit
            : qubit with { Coherence = new(1e-3 / figures[Quantity.Relaxation, k], null, figures[Quantity.QubitThermal, k]) };
        return Dephasing.OfMode(target with { Qubits = [.. target.Qubits.Select(Fitted)] }, target.Modes[mode]).Heating / 1000;
    }

    private double[] Slopes(Func<DeviceFigures, double> figure) => [.. space.Unknowns.Select((_, place) =>
    {
        double step = SlopeStep * Deviation(place);
        return (figure(space.Moved(settled, place, step)) - figure(settled)) / step;
    })];

    private double Deviation(int place) => Math.Sqrt(covariance[place, place]);

    /// <summary>
    /// All that is known of a cavity comes through χ times its photons. Until both are clearly there, the fit's slopes say
    /// nothing of its errors.
    /// </summary>
    private bool IsSeen(Unknown unknown)
    {
        bool IsClear(Unknown factor) => space.Unknowns.Contains(factor) && space.PlaceOf(factor) is var place
            && Math.Abs(space.PointOf(fitted)[place] - space.Zero(place)) > Clear * Deviation(place);
        bool Shows(Pairing pair) => IsClear(new(Quantity.Chi, pair.Coupling)) && IsClear(new(Quantity.ModeGain, pair.Mode));
        return unknown.Quantity < Quantity.ModeDetuning || Pairing.All(target)
            .Any(pair => (unknown.Quantity < Quantity.Chi ? pair.Mode : pair.Coupling) == unknown.Element && Shows(pair));
    }

    private bool IsKnown(Quantity quantity, int element) => Deviation(space.PlaceOf(new(quantity, element))) <= 1 / Narrowing;

    /// <summary>
    /// The likeliest point at which a cavity has none of the noise that was not seen. Its T2 then holds no trace of that noise,
    /// which would otherwise be emulated as white and act on every bright pulse.
    /// </summary>
    private double[] WithoutFaintNoise(double[] point)
    {
        int[] faint =
        [
            .. space.PlacesOf(space.Unknowns.Where(unknown => unknown.Quantity is Quantity.ModeDephasing or Quantity.ModeDrift))
                .Where(place =>
                    point[place] - space.Zero(place) < Visible * Deviation(place) && Deviation(place) <= 1 / Narrowing),
        ];
        if (faint.Length == 0)
        {
            return point;
        }

        var own = CreateMatrix.Dense(faint.Length, faint.Length, (i, j) => covariance[faint[i], faint[j]]);
        var pull = UnknownSpace.Inverse(own) * CreateVector.Dense(faint.Length, i => space.Zero(faint[i]) - point[faint[i]]);
        return [.. point.Select((x, place) => faint.Contains(place)
            ? space.Zero(place)
            : x + faint.Select((other, i) => covariance[place, other] * pull[i]).Sum())];
    }
}
