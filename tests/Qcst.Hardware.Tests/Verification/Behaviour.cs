using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware.Tests;

/// <summary>What a circuit or a schedule does to one input, straight from the engines and with no part of the verifier.</summary>
internal sealed record Behaviour(Distribution? Outcomes, List<RecordState>? States)
{
    public static Behaviour Of(Circuit circuit, PureState start, bool stateMatters)
    {
        // A reset is a measurement whose result is forgotten.
        var resolved = circuit.Operations.SelectMany((op, index) => op.Gate != Gate.Reset ? new[] { op } :
        [
            Operation.On(Gate.Measure, op.Qubits[0]) with { Result = $"reset{index}" },
            Operation.On(Gate.X, op.Qubits[0]) with { Condition = new Bit($"reset{index}") },
        ]);
        return new(
            circuit.Outputs.IsEmpty ? null : GateEmulator.Exact(circuit, start),
            stateMatters ? GateEmulator.FinalStates(circuit with { Operations = [.. resolved] }, start) : null);
    }

    public static Behaviour Of(Schedule schedule, Target target, QcstProgram program, PureState start, bool stateMatters)
    {
        var pulses = new PulseEmulator(schedule, target, NoiseSources.None, program.Slots());
        return new(schedule.Outputs.IsEmpty ? null : pulses.Exact(start), stateMatters ? [.. pulses.FinalStates(start)] : null);
    }

    /// <summary>The larger of the infidelity and the total variation distance in bins one unit wide.</summary>
    public double ChangeFrom(Behaviour sound)
    {
        static Dictionary<string, double> Binned(Distribution outcomes) => outcomes.Outcomes
            .AggregateBy(
                outcome => string.Join(' ', outcome.Values.Select(value => Math.Floor(value + 0.501))),
                0.0,
                (sum, outcome) => sum + outcome.Probability)
            .ToDictionary();

        double moved = 0, infidelity = 0;
        if (Outcomes is not null)
        {
            var (ours, theirs) = (Binned(Outcomes), Binned(sound.Outcomes!));
            moved = ours.Sum(bin => Math.Max(0, bin.Value - theirs.GetValueOrDefault(bin.Key)));
        }

        if (States is not null)
        {
            int[] places = [.. Enumerable.Range(0, States[0].State.QubitLevels.Length)];
            double overlap = sound.States!.Sum(record => States
                .Where(other => other.Ones == record.Ones)
                .Sum(other => Math.Sqrt(record.State.Fidelity(other.State, places))));
            infidelity = 1 - (overlap * overlap);
        }

        return Math.Max(moved, infidelity);
    }
}
