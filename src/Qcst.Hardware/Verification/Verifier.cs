using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>
/// Emulates each circuit and the schedule that a folder holds, and compares each with what came before. It never calls the
/// compiler, so a verdict does not depend on the release that gives it.
/// </summary>
internal sealed class Verifier
{
    private readonly CompiledFolder folder;
    private readonly VerifyOptions options;
    private readonly ImmutableArray<Stage> passes;
    private readonly List<StageCheck> checks = [];
    private Report report;

    private Verifier(CompiledFolder folder, VerifyOptions options, ImmutableArray<Stage> passes)
    {
        (this.folder, this.options, this.passes) = (folder, options, passes);
        report = new Report(Program, Device.Name)
        {
            Qubits = Resources.Qubits(folder),
            Measurements = folder.Schedule.Instructions.OfType<Measure>().Count(),
            DurationNs = folder.Schedule.Duration * Device.Timing.SampleNs,
            DiscretisationError = 1,
            PulseError = 1,
            TotalError = 1,
            Notes = [.. TargetWarnings.For(Device), .. Retuning(), .. FileChecks.Leftovers(folder)],
        };
    }

    private QcstProgram Program => folder.Program;

    private Target Device => options.Device ?? folder.Target;

    /// <param name="folder">The files.</param>
    /// <param name="options">Noise, and the device to replay on.</param>
    /// <param name="passes">The stages that the compiler has just made, so that a fault is pinned on its pass.</param>
    public static Report Run(CompiledFolder folder, VerifyOptions options, params ImmutableArray<Stage> passes) =>
        new Verifier(folder, options, passes).Run();

    public static string Exceeds(double error, string key, double limit) =>
        FormattableString.Invariant($"{error:G3} is above the {key} of {limit:G12}");

    private Report Run()
    {
        // Without readable circuits there is nothing to compare the schedule with.
        if (Passes(FileChecks.QSharp(folder)) && Passes(FileChecks.Record(folder)))
        {
            report = report with { Release = folder.Record.Release };
            Emulating(Stage.RegistersName, Emulate);
        }

        return report with { Stages = [.. checks, .. FileChecks.Exports(folder)] };
    }

    private void Emulate()
    {
        var registers = folder.Circuits.QSharp.Circuit;
        if (SynthesisCheck.Run(Program, registers) is { } synthesis)
        {
            checks.Add(synthesis);
        }

        var comparison = Comparison.For(Program, registers);
        var gates = new GateChecks(folder, comparison, passes);
        checks.AddRange(gates.Checks);
        report = report with { DiscretisationError = comparison.ErrorOf(gates.Last) };

        // The electronics obey the target's limits, whatever the true device makes of their signals.
        if (PlayCheck.Fault(folder, options.HoldsCarriers ? folder.Target : Device) is { } fault)
        {
            checks.Add(ScheduleCheck(fault));
            return;
        }

        Emulating(Report.ScheduleStage, () => Replay(comparison, gates));
    }

    private void Replay(Comparison comparison, GateChecks gates)
    {
        var (registers, places) = (folder.Circuits.QSharp.Circuit, folder.Circuits.Places);
        var pulses = new PulseReplay(Played(registers), Device, Program.Slots(), places);
        if (SampledCheck.IsNeeded(comparison, pulses, folder.Schedule))
        {
            Bound((OutcomeComparison)comparison, gates, pulses);
            return;
        }

        Judge(comparison, gates, pulses);
        PulseReplay On(Target truth) => new(TrueDevice.Plays(Played(registers), Device, truth), truth, Program.Slots(), places);
        report = new SensitivityCheck(Program, new Responses(comparison, gates.Last, pulses), Device, On)
            .AddTo(report, folder.Schedule, options.Sensitivity);
        if (options.Noise)
        {
            AddNoise(comparison, pulses);
        }
    }

    /// <summary>Finds the schedule's errors, and holds them to the tolerances.</summary>
    private void Judge(Comparison comparison, GateChecks gates, PulseReplay pulses)
    {
        var (finalState, tooLarge) = FinalStateCheck.Run(folder, pulses.Noiseless);
        report = report with
        {
            Layout = tooLarge is null ? Layouts.Of(folder.Circuits.QSharp.Circuit, pulses.Places, folder.Target) : [],
            PulseError = gates.Native is { } native
                ? comparison.PulseDistance(native, pulses)
                : comparison.Distance(gates.Registers, pulses),
            TotalError = comparison.ErrorOf(pulses),
            EdgeWeight = Math.Max(gates.Last.EdgeWeight, pulses.EdgeWeight),
            Notes = tooLarge is null ? report.Notes : report.Notes.Add(tooLarge),
        };
        (report, double pulseError) =
            gates.Native is null ? UnrecordedGates.Allowed(report, folder, comparison) : (report, report.PulseError);

        StageCheck?[] played =
            [ScheduleCheck(ToleranceFault(pulseError, gates.Checks[0])), StoredCheck(comparison, gates, pulses), finalState];
        checks.AddRange(played.OfType<StageCheck>());
        bool disagree = gates.Native is null
            ? pulseError > Program.PulseTolerance || finalState?.Fault is not null
            : gates.Checks[^1].Fault is not null || finalState?.Fault is not null;
        if (disagree && passes.IsEmpty && Culprit.Find(folder, comparison, gates.Registers, pulses) is { } culprit)
        {
            checks[checks.FindIndex(check => check.Name == culprit.Name)] = culprit;
        }
    }

    private void AddNoise(Comparison comparison, PulseReplay pulses)
    {
        const string NoNoise = "The target gives no noise figures, so noise changes nothing.";
        report = report with
        {
            Noise = NoiseBudgets.For(comparison, pulses, options, report),
            Notes = Device.HasNoise ? report.Notes : report.Notes.Add(NoNoise),
        };
    }

    private void Bound(OutcomeComparison comparison, GateChecks gates, PulseReplay pulses)
    {
        const string NoBudget =
            "There is no noise budget, since that starts from the exact outcomes. Run shots with noise instead.";
        var last = gates.Last;
        report = new SampledCheck(comparison, folder.Stages[^1].Circuit, last, folder.Schedule.Bits, pulses.Noiseless)
            .Bounded(report);
        report = report with { EdgeWeight = last.EdgeWeight, Notes = options.Noise ? report.Notes.Add(NoBudget) : report.Notes };
        checks.Add(ScheduleCheck(ToleranceFault(report.PulseError, gates.Checks[0])));
    }

    /// <summary>
    /// An engine's refusal of files from disk is a verdict on them. If it refuses the compiler's own work, or for want of memory,
    /// the program is too large to verify.
    /// </summary>
    private void Emulating(string stage, Action work)
    {
        try
        {
            work();
        }
        catch (QcstException refusal)
            when (refusal.Remedy == QcstException.TakeShots && (!passes.IsEmpty || refusal.IsMachineLimit))
        {
            throw new QcstException(
                $"this is too large to verify: {refusal.Cause}",
                "Compile with a larger tolerance or a lower 'max_fock', or with fewer bits, rounds or dither.")
            {
                IsMachineLimit = refusal.IsMachineLimit,
            };
        }
        catch (QcstException refusal) when (passes.IsEmpty && !refusal.IsMachineLimit)
        {
            checks.RemoveAll(check => check.Name == stage);
            checks.Add(new StageCheck(stage, $"it cannot be replayed: {refusal.Cause}"));
        }
    }

    private bool Passes(StageCheck check)
    {
        checks.Add(check);
        return check.Fault is null;
    }

    private IEnumerable<string> Retuning() =>
        options is { HoldsCarriers: false, Device: { } device } && FrequencyDrift.HasMoved(folder.Target, device)
            ? ["The device's frequencies have moved. The verdict holds once the electronics are retuned to the new ones."]
            : [];

    /// <summary>Outputs are compared by position, and an editor may have sorted the file's keys.</summary>
    private Schedule Played(Circuit registers)
    {
        var names = registers.Outputs.Select(output => output.Name).ToList();
        var played = folder.ScheduleAsPlayed(options);
        return played with { Outputs = [.. played.Outputs.OrderBy(output => names.IndexOf(output.Name))] };
    }

    private StageCheck ScheduleCheck(string? fault) =>
        new(Report.ScheduleStage, fault) { Error = report.PulseError, Size = folder.Schedule.Instructions.Length };

    /// <summary>The schedule is not blamed for a total that the registers have already spoilt.</summary>
    private string? ToleranceFault(double pulseError, StageCheck registers)
    {
        string? fault = !(pulseError <= Program.PulseTolerance)
            ? $"the pulse error {Exceeds(pulseError, "pulse_tolerance", Program.PulseTolerance)}"
            : registers.Fault is null && !(report.TotalError <= Program.Tolerance)
                ? $"the total error {Exceeds(report.TotalError, "tolerance", Program.Tolerance)}"
                : null;
        return fault is null ? null : fault + PulseCause.Of(folder, Device, report);
    }

    /// <summary>
    /// An empty mode does not show that the registers hold the state: a wrong phase leaves every probability right.
    /// </summary>
    private StageCheck? StoredCheck(Comparison comparison, GateChecks gates, Replay pulses)
    {
        if (comparison.StoredError(gates.Registers) is not { } ofGates || comparison.StoredError(pulses) is not { } ofPulses)
        {
            return null;
        }

        const string Infidelity = "the registers' infidelity to ⟨α|ψ⟩";
        double both = Program.Tolerance + Program.PulseTolerance;
        string? fault = !(ofGates <= Program.Tolerance) ? $"{Infidelity} {Exceeds(ofGates, "tolerance", Program.Tolerance)}"
            : !(ofPulses <= both) ? $"as pulses, {Infidelity} {Exceeds(ofPulses, "sum of the two tolerances", both)}"
            : null;
        return new StageCheck(Report.StoredStage, fault) { Error = ofPulses };
    }
}
