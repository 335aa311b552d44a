using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Tomography with all that is known of the measurement: its POVM, its noise and its uncertainties.</summary>
internal sealed class StateFitting(LabData data, StateOptions options)
{
    // The POVM has spare levels so that a fit can show that it needs more. Its cost limits how far it grows unasked.
    private const int SpareLevels = 2, MostLevelsUnasked = 24;
    private const int FewestTrajectories = 100, MostTrajectories = 10_000_000;

    // Fainter eigenvectors are left out of the state that other devices are tried on, as each costs a run of its own.
    private const double LeastWeight = 0.03;

    private readonly InputState? wanted = options.Wanted ?? data.Program?.Program.Input;

    public EstimateReport Run()
    {
        Check();
        if (data.Program is not { } program)
        {
            return Report(Tomography.Fit(data.Shots, options.Model), options.Model.Povm is null ? "ideal" : "compiled");
        }

        var doubt = new DeviceDoubt(data, program);
        var model = options.Model with { Angle = program.Program.Angle, Settings = program.Settings };
        return program is SingleProgram { Program.Modes: > 1 } joint
            ? OfTwoModes(joint, model, doubt)
            : OfOneMode(program, model, doubt);
    }

    private EstimateReport OfOneMode(MeasuringProgram program, TomographyOptions model, DeviceDoubt doubt)
    {
        var (fit, povm) = WithPovm(program, model, doubt.Device);
        Povm PovmOf(Target device, bool noise) => program.Povm(device, noise, povm.Levels, options.Trajectories, options.Seed);

        // Figures other than noise move a fit much the same with noise as without, which is far cheaper.
        var shifts = Shifts(fit, doubt, () => model with { Povm = options.Noise ? PovmOf(doubt.Device, noise: false) : povm });
        foreach (var (device, weight) in options.Noise ? doubt.OthersInNoise() : [])
        {
            var other = model with { Levels = fit.State.Levels, Povm = PovmOf(device, noise: true) };
            shifts.Add((fit.State, Tomography.MostLikely(data.Shots, other, fit.State), weight));
        }

        var report = Report(fit.WithShifts([.. shifts]), options.Noise ? "noisy" : "compiled");
        return report with { Notes = [doubt.Note(shifts.Count)] };
    }

    /// <summary>The emulator gives the POVM of one mode only.</summary>
    private EstimateReport OfTwoModes(SingleProgram program, TomographyOptions model, DeviceDoubt doubt)
    {
        var fit = Tomography.Fit(data.Shots, model);
        var shifts = Shifts(fit, doubt, () => model);
        var report = Report(fit.WithShifts([.. shifts]), "ideal");
        string[] squeezed = program.Program.Squeezing is not 0 and var r ? [ParameterFitting.SqueezeWarning(r)] : [];
        return report with
        {
            Warnings = [.. report.Warnings, .. squeezed, .. CompiledBias.Warnings(program, data.Device, fit.Shots)],
            Notes = ["The shots of two modes are taken as ideal samples of Q.", doubt.Note(shifts.Count)],
        };
    }

    private void Check()
    {
        var program = data.Program;
        program?.Require(protocol => protocol is { UnderTest: null, Transfers: false, Prepares: false }, "husimi");
        (bool Wrong, string Cause, string Remedy)[] rules =
        [
            (options.Noise && program is null, "--noise needs the program and its target", "Give --program."),
            (program is ScannedProgram { Program.Modes: > 1 }, "a scan is fitted on one mode only", "Give --keep a setting."),
            (options.Noise && program?.Program.Modes > 1, "noise is allowed for on one mode only", "Leave --noise out."),
            (program is not null && options.Model.Angle is not null, "the program has its own angle", "Leave --angle out."),
            (program is not null && options.Model.Povm is not null, "the program has its own POVM", "Leave the other out."),
            (
                program is not null && options.Model.Contrast is not null,
                "the program's own measurement takes the place of a contrast",
                "Leave --contrast out, and give --noise to allow for readout errors."),
            (
                options.Trajectories is < FewestTrajectories or > MostTrajectories,
                "--trajectories is out of range",
                $"Give from {FewestTrajectories} to {MostTrajectories}."),
        ];
        if (rules.FirstOrDefault(rule => rule.Wrong) is (true, var cause, var remedy))
        {
            throw new QcstException(cause, remedy);
        }
    }

    private (StateEstimate Fit, Povm Povm) WithPovm(MeasuringProgram program, TomographyOptions model, Target device)
    {
        // The POVM takes a while, so faults in the data or the options are found first.
        TomographyData.Check(new CheckedShots(data.Shots), model);
        int needed = model.Levels
            ?? Math.Max((program.Program.MaxFock ?? 0) + 1, wanted is null ? 4 : DensityMatrix.Of(wanted).LevelsWithout(1e-3));
        for (int size = Math.Min(needed + SpareLevels, Tomography.MostLevels); ; size = Math.Min(2 * size, MostLevelsUnasked))
        {
            var povm = program.Povm(device, options.Noise, size, options.Trajectories, options.Seed);
            var fit = Tomography.Fit(data.Shots, model with { Povm = povm });
            if (model.Levels is not null || fit.FilledLevels < size || size >= MostLevelsUnasked)
            {
                return (fit, povm);
            }
        }
    }

    /// <summary>
    /// Plays the fitted state on each other device, and fits the shots to expect of that as if they came from this one. How far
    /// that fit moves is the error that such a device would cause.
    /// </summary>
    private List<(DensityMatrix From, DensityMatrix To, double Weight)> Shifts(
        StateEstimate fit, DeviceDoubt doubt, Func<TomographyOptions> noiseless)
    {
        if (doubt.Others() is not [_, ..] others)
        {
            return [];
        }

        // The emulator has no loss before the detector, so these shots are fitted with none.
        var model = noiseless() with { Levels = fit.State.LevelsPerMode, Efficiency = 1 };
        var state = fit.State.AsInput(LeastWeight);
        DensityMatrix On(Target played) => Tomography.MostLikely(
            Known(data.Program!.Expected(played, state, Math.Max(4 * fit.Shots, 1e4)), model.Povm), model, fit.State.Like(state));
        var nominal = On(doubt.Device);
        return [.. others.Select(other => (nominal, On(other.Device), other.Weight))];
    }

    /// <summary>
    /// The rows that a POVM has an element for. Another device may reach outcomes that this one all but never does.
    /// </summary>
    private static ShotTable Known(ShotTable table, Povm? povm)
    {
        if (povm is null)
        {
            return table;
        }

        var known = povm.Elements.Select(element => OutcomeKey.Of(element.Values.AsSpan())).ToHashSet(OutcomeKey.Comparer);
        bool IsKnown(int row) => known.Contains(OutcomeKey.Of([.. table.Columns.Select(column => column[row])]));
        var counts = Enumerable.Range(0, table.Rows).Select(row => IsKnown(row) ? table.Counts?[row] ?? 1 : 0);
        return table with { Counts = [.. counts] };
    }

    private EstimateReport Report(StateEstimate fit, string measurement)
    {
        var fidelity = wanted is null ? (Estimate?)null : fit.EstimateFidelity(wanted);
        var figures = new StateFigures(measurement, options.Model, fidelity, fit.EstimatePurity(), fit.EstimateMeanPhotons());
        return new EstimateReport("state", fit, () => StatePlot.Draw(fit, figures, wanted))
        {
            StateFigures = figures,
            Warnings = [.. fit.Warnings, .. fidelity is { } found ? OtherFrames.Warnings(fit.State, wanted!, found) : []],
        };
    }
}
