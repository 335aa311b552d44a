using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>
/// Shots, with the program that made them if it is known. Its methods are those of <c>qcst estimate</c>. Each throws
/// <see cref="QcstException"/> if the data or the program does not suit it.
/// </summary>
public sealed record LabData
{
    /// <summary>The default of <see cref="Draws"/>.</summary>
    public const int DefaultDraws = 8;

    private const int MostDraws = 200;

    private LabData(LoadedShots loaded, MeasuringProgram? program) => (Loaded, Program) = (loaded, program);

    /// <summary>The shots, decoded and selected.</summary>
    public ShotTable Shots => Loaded.Table;

    /// <summary>
    /// The device that really played the program, if not the target. The electronics stay at the compiled frequencies.
    /// </summary>
    public Target? Device { get; init; }

    /// <summary>On how many devices, at most, the effect of the target's uncertainties is found. With 0 it is left out.</summary>
    public int Draws { get; init; } = DefaultDraws;

    internal LoadedShots Loaded { get; }

    internal MeasuringProgram? Program { get; }

    private string? File { get; init; }

    private ImmutableArray<string> SelectedBy { get; init; } = [];

    /// <summary>Reads a file of shots or points.</summary>
    /// <param name="path">The file.</param>
    /// <param name="folder">The folder that was compiled for the program or scan that made the shots.</param>
    /// <param name="options">How to read the file.</param>
    public static LabData Load(string path, string? folder = null, ShotFileOptions? options = null)
    {
        options ??= new ShotFileOptions();
        var (loaded, program) = folder is null
            ? (ShotFile.Load(path, options), null)
            : MeasuringProgram.Load(folder, path, options);
        return new(loaded, program) { File = path, SelectedBy = [.. options.Keep.Select(rule => rule.Column)] };
    }

    /// <summary>Shots that are already in memory, as a program's outputs if a folder is given.</summary>
    public static LabData Of(ShotTable shots, CompiledFolder? folder = null)
    {
        ArgumentNullException.ThrowIfNull(shots);
        return new(new LoadedShots(shots), folder is null ? null : new SingleProgram(folder));
    }

    /// <summary>The shots of a scan that are already in memory: its columns, and its outputs or bits.</summary>
    public static LabData OfScan(ShotTable shots, ScanFolder scan)
    {
        ArgumentNullException.ThrowIfNull(scan);
        var (loaded, program) = ScannedProgram.Of(scan, () => new(ScanShots.Joined(scan.Scan, scan.BySetting(shots))));
        return new(loaded, program);
    }

    /// <summary>
    /// The density matrix, by maximum likelihood. With a program, the fit uses the measurement that its pulses make.
    /// </summary>
    public EstimateReport State(StateOptions? options = null) => Report(() => new StateFitting(this, options ?? new()).Run());

    /// <summary>The amplitude of each mode of a coherent state.</summary>
    public EstimateReport Coherent() => Report(() => new ParameterFitting(this, "coherent").OfState(Estimators.Coherent));

    /// <summary>The mean and covariance of a Gaussian state.</summary>
    public EstimateReport Gaussian() => Report(() => new ParameterFitting(this, "gaussian").OfState(Estimators.Gaussian));

    /// <summary>Calibrates exp(−iθn).</summary>
    /// <param name="probes">The one coherent state that went into the gate. The default is the program's input.</param>
    public EstimateReport Rotation(params Complex[] probes) => Report(() =>
        new ParameterFitting(this, "rotation")
            .OfGate(Gate.Rotate, probes, (shots, given) => Estimators.Rotation(shots, given[0])));

    /// <summary>Calibrates exp(−i(θ/2)(e^{iφ}a†b + h.c.)).</summary>
    /// <param name="probes">The coherent state that went into each mode. The default is the program's input.</param>
    public EstimateReport BeamSplitter(params Complex[] probes) => Report(() => new ParameterFitting(this, "beam-splitter")
        .OfGate(Gate.BeamSplitter, probes, (shots, given) => Estimators.BeamSplitter(shots, given[0], given[1])));

    /// <summary>Calibrates exp((ζ*a² − ζa†²)/2).</summary>
    /// <param name="probes">The one coherent state that went into the gate. The default is the program's input.</param>
    public EstimateReport Squeezing(params Complex[] probes) => Report(() =>
        new ParameterFitting(this, "squeezing")
            .OfGate(Gate.Squeeze, probes, (shots, given) => Estimators.Squeezing(shots, given[0])));

    /// <summary>Calibrates D(α).</summary>
    /// <param name="deviation">
    /// One shot's standard deviation on each axis. The default is the program's, or the data's own.
    /// </param>
    public EstimateReport Displacement(double? deviation = null) =>
        Report(() => new ParameterFitting(this, "displacement").OfDisplacement(deviation));

    private EstimateReport Report(Func<EstimateReport> estimate)
    {
        if (Draws is < 0 or > MostDraws)
        {
            throw new QcstException("the number of draws is out of range", $"Give from 0 to {MostDraws}.");
        }

        if (Device is not null && Program is null)
        {
            throw new QcstException("a device matters only for the pulses that it plays", "Give --program.");
        }

        try
        {
            var report = estimate();
            return report with
            {
                KeptShare = Loaded.KeptShare,
                Warnings = [.. report.Warnings, .. Program?.WarningsOfSelecting(SelectedBy) ?? []],
                Notes = [.. Loaded.Notes, .. report.Notes],
            };
        }
        catch (QcstException problem)
        {
            throw problem.In(File);
        }
    }
}
