using Qcst.Devices;

namespace Qcst.Hardware.Tests;

/// <summary>The slips that a pass could make, one at a time.</summary>
internal static class Faults
{
    public static IEnumerable<(string Name, Circuit Circuit)> In(Circuit circuit)
    {
        // A release is a promise that a fault would break, and the emulator stops at a broken one.
        var gates = circuit.Operations.RemoveAll(op => op.Gate == Gate.Release);
        foreach (var (index, op) in gates.Index())
        {
            foreach (var (slip, replacement) in In(op, circuit))
            {
                yield return ($"{slip} {op.Info.Name} {index}",
                    circuit with { Operations = gates.RemoveAt(index).InsertRange(index, replacement) });
            }
        }

        foreach (var (index, output) in circuit.Outputs.Index())
        {
            var negated = output with { Value = output.Value.Scaled(-1) };
            yield return ($"negate {output.Name}",
                circuit with { Operations = gates, Outputs = circuit.Outputs.SetItem(index, negated) });
        }
    }

    public static IEnumerable<(string Name, Schedule Schedule)> In(Schedule schedule) =>
        from step in schedule.Instructions.Index()
        from fault in In(step.Item)
        let edited = schedule.Instructions.RemoveAt(step.Index).InsertRange(step.Index, fault.Replacement)
        select ($"{fault.Slip} instruction {step.Index}",
            schedule with { Instructions = edited });

    private static IEnumerable<(string Slip, Operation[] Replacement)> In(Operation op, Circuit circuit)
    {
        if (op.Gate is Gate.Measure or Gate.Barrier || op.Slot is not null)
        {
            yield break;
        }

        yield return ("drop", []);
        if (op.Gate == Gate.Prepare)
        {
            yield return ("alternate",
                [op with { Arguments = [.. op.Arguments.Select((value, k) => k / 2 % 2 == 0 ? value : -value)] }]);
        }
        else if (op.Gate == Gate.Steer)
        {
            Operation With(IEnumerable<StateMap> maps) =>
                StateMap.Steering(op.Qubits[0], op.Modes[0], [.. maps], StateMap.Selectors(op)) with { Aim = op.Aim };
            yield return ("twist", [With(StateMap.Of(op).Select(map => map.Followed((k, n) => Phasor.Of((k * n) + n))))]);
            yield return ("exchange", [With(StateMap.Of(op).Reverse())]);
        }
        else if (op.Angle is { } angle)
        {
            yield return ("negate", [op with { Angle = angle.Scaled(-1) }]);
        }
        else if (op.Info.Invert is { } invert)
        {
            yield return ("invert", [invert(op)]);
            yield return ("double", [op, op]);
        }

        if (op.Qubits.Length > 1)
        {
            yield return ("reverse", [op with { Qubits = [.. op.Qubits.Reverse()] }]);
        }
        else if (op.Qubits is [var qubit] && op.Modes.IsEmpty && qubit.Index > 0)
        {
            yield return ("misplace", [op with { Qubits = [new Qubit(qubit.Index - 1)] }]);
        }

        if (op.Condition is not null)
        {
            yield return ("always", [op with { Condition = null }]);
        }

        if (op is { Modes.Length: 1, Arguments.Length: 2 } && circuit.Modes.Length > 0)
        {
            yield return ("turn", [op with { Arguments = [-op.Arguments[1], op.Arguments[0]] }]);
        }
    }

    private static IEnumerable<(string Slip, Instruction[] Replacement)> In(Instruction step) => step switch
    {
        Play play => [("drop", []), ("negate", [play with { Amplitude = -play.Amplitude }]),
            ("turn", [play with { Phase = play.Phase + 1.5 }])],
        ShiftPhase shift => [("drop", []), ("negate", [shift with { Phase = shift.Phase.Scaled(-1) }])],
        _ => [],
    };
}
