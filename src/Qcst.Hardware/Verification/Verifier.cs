using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Emulates each stage of a compiled program and compares it with what came before.</summary>
internal static class Verifier
{
    /// <param name="folder">The files.</param>
    /// <param name="options">Noise, and the device to replay on.</param>
    /// <param name="ownWork">
    /// Whether the compiler has just made the schedule. If so, the pulse engine's refusal means that the work is too large;
    /// otherwise it means that the schedule is not the one compiled.
    /// </param>
    public static Report Run(CompiledFolder folder, VerifyOptions options, bool ownWork)
    {
        var (program, schedule, device) = (folder.Program, folder.Schedule, options.Device ?? folder.Target);
        var stages = folder.Stages;
        var comparison = Comparison.For(program, stages[0].Circuit);
        var (gateChecks, native) = CheckGates(program, stages, comparison);
        var report = new Report(program, device.Name)
        {
            Qubits = stages[^1].QubitsUsed,
            Layout = stages[0].Circuit.Outputs.IsEmpty ? Layout(stages[0].Circuit, stages[^1], folder.Target) : [],
            Measurements = schedule.Instructions.OfType<Measure>().Count(),
            DurationNs = schedule.Duration * device.Timing.SampleNs,
            DiscretisationError = comparison.ErrorOf(native),
            PulseError = 1,
            TotalError = 1,
            Notes = [.. TargetWarnings.For(device), .. Retuning(folder, options), .. FileChecks.Leftovers(folder)],
        };

        string? fault = PlayFault(folder, device, stages[^1].Circuit);
        StageCheck? finalState = null;
        try
        {
            (report, finalState) = fault is null ? Replay(report, folder, device, options, comparison, native) : (report, null);
        }
        catch (QcstException refusal) when (!ownWork)
        {
            fault = $"it cannot be replayed: {refusal.Cause}";
        }

        fault ??= ToleranceFault(report, registersPassed: gateChecks[0].Fault is null);
        var pulses =
            new StageCheck(Report.ScheduleStage, fault) { Error = report.PulseError, Size = schedule.Instructions.Length };
        StageCheck?[] checks = [.. gateChecks, FileChecks.QSharp(folder), pulses, finalState, .. FileChecks.Exports(folder)];
        return report with { Stages = [.. checks.OfType<StageCheck>()] };
    }

    public static string Exceeds(double error, string key, double limit) =>
        FormattableString.Invariant($"{error:G3} is above the {key} of {limit}");

    /// <summary>
    /// The registers against the ideal, and each later stage against the registers, within what the passes so far may spend.
    /// </summary>
    private static (List<StageCheck> Checks, Replay Native) CheckGates(
        QcstProgram program,
        ImmutableArray<Stage> stages,
        Comparison comparison)
    {
        Replay registers = new GateReplay(stages[0]), last = registers;
        double error = comparison.ErrorOf(registers), allowance = 0;
        string? tooCoarse = error <= program.Tolerance
            ? null
            : $"the discretisation error {Exceeds(error, "tolerance", program.Tolerance)}. "
                + "Raise that, or leave 'bits' and 'spacing' to the compiler";
        List<StageCheck> checks = [new(stages[0].Name, tooCoarse) { Error = error, Size = stages[0].Circuit.Operations.Length }];
        foreach (var stage in stages.Skip(1))
        {
            (last, allowance) = (new GateReplay(stage), allowance + stage.Allowance);
            double distance = comparison.Distance(registers, last);
            string? fault =
                distance <= comparison.Allowed(allowance)
                    ? null
                    : FormattableString.Invariant(
                        $"it differs from the stage before by {distance:G3}, which is a fault in the compiler");
            checks.Add(new StageCheck(stage.Name, fault) { Error = distance, Size = stage.Circuit.Operations.Length });
        }

        return (checks, last);
    }

    private static ImmutableArray<(string, ImmutableArray<string>)> Layout(Circuit registers, Stage native, Target target)
    {
        var lone = registers.Qubits.Select((name, index) => new Register(name, [new Qubit(index)]))
            .Where(qubit => !registers.Registers.Any(register => register.Qubits.Contains(qubit.Qubits[0])));
        return
        [
            .. registers.Registers.Concat(lone).Select(register => (
                register.Name,
                register.Qubits.Select(qubit => target.Qubits[native.Places[qubit.Index]].Name).ToImmutableArray())),
        ];
    }

    private static IEnumerable<string> Retuning(CompiledFolder folder, VerifyOptions options) =>
        options is { HoldsCarriers: false, Device: { } device } && FrequencyDrift.HasMoved(folder.Target, device)
            ? ["The device's frequencies have moved. The verdict holds once the electronics are retuned to the new ones."]
            : [];

    /// <summary>Why the schedule cannot be replayed on the device, or null.</summary>
    private static string? PlayFault(CompiledFolder folder, Target device, Circuit native)
    {
        var (schedule, compiledFor) = (folder.Schedule, folder.Target);
        var violations = ScheduleRules.Violations(schedule, GateCircuits.Constrained(folder.Program, device));
        if (violations.ToList() is [var first, .. var rest])
        {
            return rest.Count > 0 ? $"{first} (and {rest.Count} more)" : first;
        }

        if (device.Timing.SampleNs != compiledFor.Timing.SampleNs)
        {
            return "the device's timing.sample_ns is not the one that it was sampled at";
        }

        if (!StartsWith(device.Qubits, compiledFor.Qubits, qubit => qubit.Name)
            || !StartsWith(device.Modes, compiledFor.Modes, mode => mode.Name))
        {
            return "the device does not list the qubits and modes that it was compiled for, in their order";
        }

        string[] outputs = [.. native.Outputs.Select(output => output.Name)];
        return schedule.Outputs.Select(output => output.Name).ToHashSet().SetEquals(outputs)
            ? null
            : $"its outputs are not the program's ({string.Join(", ", outputs)})";

        static bool StartsWith<T>(ImmutableArray<T> all, ImmutableArray<T> start, Func<T, string> name) =>
            all.Take(start.Length).Select(name).SequenceEqual(start.Select(name));
    }

    private static (Report Report, StageCheck? FinalState) Replay(
        Report report,
        CompiledFolder folder,
        Target device,
        VerifyOptions options,
        Comparison comparison,
        Replay native)
    {
        // Outputs are compared by position, and an editor may have sorted the file's keys.
        var names = folder.Stages[^1].Circuit.Outputs.Select(output => output.Name).ToList();
        var played = folder.ScheduleAsPlayed(options);
        var schedule = played with { Outputs = [.. played.Outputs.OrderBy(output => names.IndexOf(output.Name))] };
        var pulses = new PulseReplay(schedule, device, GateCircuits.Slots(folder.Program), native.Places);
        var (finalState, tooLarge) = FinalStateCheck.Run(folder, pulses.Noiseless);
        string? noNoise =
            options.Noise && !device.HasNoise ? "The target gives no noise figures, so noise changes nothing." : null;
        var replayed = report with
        {
            PulseError = comparison.PulseDistance(native, pulses),
            TotalError = comparison.ErrorOf(pulses),
            EdgeWeight = Math.Max(native.EdgeWeight, pulses.EdgeWeight),
            Noise = options.Noise ? NoiseBudgets.For(comparison, pulses, options, report) : null,
            Notes = [.. report.Notes, .. new[] { tooLarge, noNoise }.OfType<string>()],
        };
        return (replayed, finalState);
    }

    /// <summary>The schedule is not blamed for a total that the registers have already spoilt.</summary>
    private static string? ToleranceFault(Report report, bool registersPassed) =>
        !(report.PulseError <= report.Program.PulseTolerance)
            ? $"the pulse error {Exceeds(report.PulseError, "pulse_tolerance", report.Program.PulseTolerance)}"
        : registersPassed && !(report.TotalError <= report.Program.Tolerance)
            ? $"the total error {Exceeds(report.TotalError, "tolerance", report.Program.Tolerance)}"
        : null;
}
