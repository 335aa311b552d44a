using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Compiler.Tests;

/// <summary>Holds the gate passes to what the gate engine says that a circuit does.</summary>
internal static class Meaning
{
    /// <summary>Lowers a circuit, checks every stage against it, and gives the last.</summary>
    public static Circuit Lowered(Circuit circuit, Target? target = null, bool optimise = true, double budget = 0)
    {
        var stages = Pipeline.Gates(circuit, target, optimise, budget);
        var distanceTo = DistanceFrom(circuit);
        double allowed = 0;
        foreach (var stage in stages)
        {
            CircuitValidator.Check(stage.Circuit);
            allowed += stage.Allowance;
            double distance = distanceTo(stage);
            CheckStatesLeft(stages.Prepend(Stage.InPlace("registers", circuit)), stage, allowed);
            Assert.True(
                distance * distance <= (allowed * allowed) + (circuit.Outputs.IsEmpty ? 1e-10 : 1e-18),
                $"'{stage.Name}' is {distance} away and may be {allowed}:\n{circuit}\n{stage.Circuit}");
        }

        Assert.InRange(allowed, 0, budget);
        Assert.All(stages[^1].Circuit.Operations, op =>
            Assert.True(IsNative(op, target), CircuitText.Write(stages[^1].Circuit, op)));
        return stages[^1].Circuit;
    }

    /// <summary>The total variation distance of the outputs, or with no outputs the trace distance of the final states.</summary>
    public static Func<Stage, double> DistanceFrom(Circuit circuit)
    {
        if (circuit.Outputs.IsEmpty)
        {
            var state = FinalState(circuit);
            return stage => Math.Sqrt(Math.Abs(1 - state.Fidelity(FinalState(stage.Circuit), stage.Places)));
        }

        var outcomes = GateEmulator.Exact(circuit, TestStates.Skew).Outcomes;
        return stage => outcomes
            .Concat(GateEmulator.Exact(stage.Circuit, TestStates.Skew).Outcomes
                .Select(outcome => outcome with { Probability = -outcome.Probability }))
            .GroupBy(outcome => string.Join(' ', outcome.Values))
            .Sum(same => Math.Abs(same.Sum(outcome => outcome.Probability))) / 2;
    }

    /// <summary>The probability that the last output is 1.</summary>
    public static double ChanceOfOne(Circuit circuit, PureState input) =>
        GateEmulator.Exact(circuit, input).Outcomes.Sum(outcome => outcome.Values[^1] * outcome.Probability);

    /// <summary>The state after each record of bits, against the first stage that has no resets.</summary>
    private static void CheckStatesLeft(IEnumerable<Stage> stages, Stage stage, double allowed)
    {
        static bool Resets(Stage stage) => stage.Circuit.Operations.Any(op => op.Gate == Gate.Reset);
        if (stage.Circuit is { OnlyOutputsMatter: false, Outputs.IsEmpty: false } && !Resets(stage))
        {
            var first = stages.First(earlier => !Resets(earlier)).Circuit;
            double infidelity = RecordState.Infidelity(
                GateEmulator.FinalStates(first, TestStates.Skew),
                GateEmulator.FinalStates(stage.Circuit, TestStates.Skew),
                stage.Places);
            Assert.True(
                infidelity <= (allowed * allowed) + 1e-10, $"'{stage.Name}' leaves another state:\n{first}\n{stage.Circuit}");
        }
    }

    private static JointState FinalState(Circuit circuit) => GateEmulator.FinalState(circuit, TestStates.Skew).ToJointState();

    private static bool IsNative(Operation op, Target? target) => op.Gate switch
    {
        Gate.CPhase => target is null || target.ControlledPhase(op.Qubits[0].Index, op.Qubits[1].Index) is not null,
        Gate.Cd => target?.CanDisplace(op.Qubits[0].Index, op.Modes[0].Index) ?? true,
        Gate.Ecd => target?.CanDisplace(op.Qubits[0].Index, op.Modes[0].Index) ?? false,
        Gate.ConditionalRotate => op.Condition is null && (target?.CanRotate(op.Qubits[0].Index, op.Modes[0].Index) ?? true),
        Gate.Measure => target is null || target.Qubits[op.Qubits[0].Index].Readout is not null,
        Gate.Swap => target is null,
        Gate.FeedPhase or Gate.Displace or Gate.Rotate or Gate.Release or Gate.Barrier => true,
        _ => op.Slot is not null || op.Info.Matrix is not null,
    };
}
