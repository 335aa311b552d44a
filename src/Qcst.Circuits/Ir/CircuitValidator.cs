using System.Text.RegularExpressions;

namespace Qcst.Circuits;

/// <summary>The rules that every circuit obeys, whoever made it.</summary>
internal static partial class CircuitValidator
{
    /// <exception cref="QcstException">Names the first operation or name that breaks a rule.</exception>
    public static void Check(Circuit circuit)
    {
        var bits = circuit.RandomBits.Select(bit => bit.Name).ToHashSet();
        var readings = new HashSet<string>();
        var measuredModes = new HashSet<Mode>();
        for (int index = 0; index < circuit.Operations.Length; index++)
        {
            var op = circuit.Operations[index];
            string? fault = ShapeFault(circuit, op) ?? FlowFault(circuit, op, bits, readings, measuredModes);
            if (fault is not null)
            {
                throw new QcstException($"'{op.Info.Name}' {fault}", "Correct that operation.")
                {
                    Place = op.Place ?? $"operation {index + 1}",
                };
            }
        }

        foreach (var output in circuit.Outputs)
        {
            if (output.Value.Variables.FirstOrDefault(name => !bits.Contains(name) && !readings.Contains(name)) is { } unknown)
            {
                throw new QcstException($"output '{output.Name}' reads '{unknown}', which nothing writes", "Measure it first.");
            }

            if (FormulaFault(output.Value) is { } fault)
            {
                throw new QcstException($"output '{output.Name}' {fault}", "Correct its formula.");
            }
        }

        if (circuit.Registers.FirstOrDefault(group => group.Qubits.Distinct().Count() < group.Qubits.Length) is { } doubled)
        {
            throw new QcstException($"register {Quoted.Text(doubled.Name)} lists a qubit twice", "List each qubit once.");
        }

        CheckNames("qubit or mode", circuit.Qubits.Concat(circuit.Modes.Select(mode => mode.Name)));
        CheckNames("register", circuit.Registers.Select(register => register.Name));
        CheckNames(
            "bit or reading",
            circuit.RandomBits.Select(bit => bit.Name).Concat(circuit.Operations.Select(op => op.Result)));
        CheckNames("slot", circuit.Operations.Select(op => op.Slot));
        CheckNames("output", circuit.Outputs.Select(output => output.Name));
    }

    private static string? ShapeFault(Circuit circuit, Operation op)
    {
        var info = op.Info;
        int arguments = op.Gate switch
        {
            Gate.Prepare => 2 << Math.Min(op.Qubits.Length, 29),
            Gate.Steer => op.Arguments.Length,
            _ => info.Arguments,
        };
        return op switch
        {
            _ when OperandFault(op) is { } fault => fault,
            _ when op.Arguments.Length != arguments => $"takes {arguments} numbers, not {op.Arguments.Length}",
            _ when !op.Arguments.All(double.IsFinite) => "has an argument that is not finite",
            _ when op.Qubits.Any(qubit => (uint)qubit.Index >= circuit.Qubits.Length) => "uses a qubit of another circuit",
            _ when op.Modes.Any(mode => (uint)mode.Index >= circuit.Modes.Length) => "uses a mode of another circuit",
            _ when op.Qubits.Distinct().Count() + op.Modes.Distinct().Count() < op.Qubits.Length + op.Modes.Length =>
                "is given the same operand twice",
            _ when info.WritesResult != (op.Result is not null) => info.WritesResult
                ? "needs a name for its result"
                : "has no result",
            { Gate: Gate.Steer } => StateMap.Fault(op),
            _ when (op.Gate == Gate.FeedPhase) != (op.Angle is not null) => op.Angle is null
                ? "needs a formula"
                : "takes no formula",
            { Angle: { } angle } when FormulaFault(angle) is { } fault => fault,
            { Condition: not null } when info.WritesResult => "cannot be conditional, because its result would be left unwritten",
            { Slot: not null } when !op.Qubits.IsEmpty || op.Modes.IsEmpty || info.WritesResult || op.Condition is not null =>
                "cannot be a gate under test, which is an unconditional gate on modes alone",
            { Gate: Gate.Prepare } when Math.Abs(op.Arguments.Sum(value => value * value) - 1) > 1e-9 =>
                "has amplitudes whose squares do not sum to 1",
            { Gate: Gate.Snap or Gate.SelectiveRotation } when op.Arguments[^1] < 0 || !double.IsInteger(op.Arguments[^1]) =>
                "needs a whole Fock level, 0 or more",
            { Gate: Gate.Wait, Arguments: [< 0] } => "needs a time of 0 ns or more",
            { Gate: Gate.Wait, Condition: not null } => "cannot be conditional, because every shot has the same timing",
            _ => null,
        };
    }

    private static string? OperandFault(Operation op) => (op.Info.Qubits, op.Info.Modes) switch
    {
        (GateInfo.Any, GateInfo.Any) => op.Qubits.IsEmpty && op.Modes.IsEmpty ? "takes one or more qubits or modes" : null,
        (GateInfo.Any, _) when op.Qubits.IsEmpty => "takes one or more qubits, not 0",
        (not GateInfo.Any and var qubits, _) when op.Qubits.Length != qubits => $"takes {qubits} qubits, not {op.Qubits.Length}",
        (_, var modes) when op.Modes.Length != modes => $"takes {modes} modes, not {op.Modes.Length}",
        _ => null,
    };

    private static string? FormulaFault(Formula formula) => formula switch
    {
        { Table: { } table } when table.Bits.Length > 20 || table.Values.Length != 1 << table.Bits.Length =>
            "needs a table of 2^n values for its n bits, with n at most 20",
        { Wrap: not (null or > 0) } => "needs a positive period to wrap by",
        _ => null,
    };

    private static string? FlowFault(
        Circuit circuit,
        Operation op,
        HashSet<string> bits,
        HashSet<string> readings,
        HashSet<Mode> measured)
    {
        if (op.BitsRead.FirstOrDefault(name => !bits.Contains(name)) is { } unknown)
        {
            return $"reads '{unknown}', which is not a bit written earlier";
        }

        foreach (var mode in op.Modes.Where(measured.Contains))
        {
            return $"uses mode '{circuit.Modes[mode.Index].Name}' after its measurement";
        }

        if (op.Result is { } result)
        {
            (op.Gate == Gate.Measure ? bits : readings).Add(result);
            measured.UnionWith(op.Modes);
        }

        return null;
    }

    private static void CheckNames(string kind, IEnumerable<string?> names)
    {
        var seen = new HashSet<string>();
        foreach (string name in names.OfType<string>())
        {
            if (!Name().IsMatch(name))
            {
                throw new QcstException(
                    $"{Quoted.Text(name)} cannot name a {kind}",
                    "Use letters, digits and underscores, with an optional index such as c[0].");
            }

            if (!seen.Add(name))
            {
                throw new QcstException($"the {kind} name '{name}' is used twice", "Give each its own name.");
            }
        }
    }

    [GeneratedRegex(@"\A[\p{L}_][\p{L}\p{N}_]*(\[[0-9]+\])?\z")]
    private static partial Regex Name();
}
