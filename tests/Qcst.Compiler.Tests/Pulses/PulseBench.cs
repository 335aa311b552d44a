using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Compiler.Tests;

/// <summary>Compares a circuit's pulses with its gates. The two engines share no code with the back end.</summary>
internal static class PulseBench
{
    public static Target Transmon { get; } = TargetFile.Load(Repository.PathOf("tests/reference/one-transmon.target.json"));

    public static Target Pair { get; } = TargetFile.Load("dispersive-pair");

    public static Target Longitudinal { get; } = FirstQubits(TargetFile.Load("longitudinal-12"), 3);

    public static Qubit Q0 => new(0);

    public static Qubit Q1 => new(1);

    public static Qubit Q2 => new(2);

    public static Mode Cavity => new(0);

    public static Target FirstQubits(Target target, int count) => target with
    {
        Qubits = target.Qubits[..count],
        Channels = [.. target.Channels.Where(channel => channel.Qubits.All(name => target.QubitIndex(name) < count))],
    };

    /// <summary>A circuit with the target's qubits and modes.</summary>
    public static Circuit On(Target target, Action<CircuitBuilder> gates)
    {
        var builder = new CircuitBuilder();
        target.Qubits.ToList().ForEach(qubit => builder.AddQubit(qubit.Name));
        target.Modes.ToList().ForEach(mode => builder.AddMode(mode.Name));
        gates(builder);
        return builder.Build();
    }

    public static Schedule ValidSchedule(Circuit circuit, Target target, double slotNs = 0)
    {
        var schedule = PulseCompiler.Compile(circuit, target, slotNs);
        Assert.Empty(ScheduleRules.Violations(schedule, target));
        return schedule;
    }

    public static IEnumerable<Play> Plays(this Schedule schedule, string channel) =>
        schedule.Instructions.OfType<Play>().Where(play => play.Channel == channel);

    public static double Infidelity(Circuit circuit, Target target, PureState input, Target? compiledFor = null)
    {
        var slots = circuit.Operations.Where(op => op.Slot is not null)
            .ToDictionary(op => op.Slot!, op => op with { Slot = null });
        var played = new PulseEmulator(ValidSchedule(circuit, compiledFor ?? target), target, slots: slots).FinalState(input);
        return 1 - GateEmulator.FinalState(circuit, input).ToJointState()
            .Fidelity(played, [.. Enumerable.Range(0, circuit.Qubits.Length)]);
    }

    /// <summary>The total variation distance between the outputs of the gates and of the pulses.</summary>
    public static double Distance(Circuit circuit, Target target, PureState input, Target? compiledFor = null)
    {
        var played = new PulseEmulator(ValidSchedule(circuit, compiledFor ?? target), target).Exact(input).Outcomes;
        return GateEmulator.Exact(circuit, input).Outcomes
            .Concat(played.Select(outcome => outcome with { Probability = -outcome.Probability }))
            .GroupBy(outcome => string.Join(' ', outcome.Values.Select(value => (long)Math.Round(value * 1e6))))
            .Sum(same => Math.Abs(same.Sum(outcome => outcome.Probability))) / 2;
    }
}
