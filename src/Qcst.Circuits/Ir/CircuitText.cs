using System.Globalization;
using System.Text;

namespace Qcst.Circuits;

/// <summary>Prints the text form of a circuit. Numbers keep every digit, so the text reads back as the same circuit.</summary>
internal static class CircuitText
{
    public static string Write(Circuit circuit)
    {
        var lines = new List<string>();
        lines.AddRange(circuit.Modes.Select(mode => $"{(mode.IsAncilla ? "ancilla" : "mode")} {mode.Name}"));
        if (!circuit.Qubits.IsEmpty)
        {
            lines.Add($"qubit {string.Join(' ', circuit.Qubits)}");
        }

        lines.AddRange(circuit.Registers.Select(register => $"register {register.Name} = {Names(circuit, register.Qubits)}"));
        if (!circuit.RandomBits.IsEmpty)
        {
            lines.Add($"random {string.Join(' ', circuit.RandomBits.Select(bit => bit.Name))}");
        }

        lines.AddRange(circuit.Operations.Select(op => Write(circuit, op)));
        lines.AddRange(circuit.Outputs.Select(output => $"output {output.Name} = {output.Value}"));
        return string.Concat(lines.Select(line => line + "\n"));
    }

    public static string Write(Circuit circuit, Operation op)
    {
        var text = new StringBuilder();
        text.Append(op.Condition is { } bit ? $"if {bit.Name}: " : "");
        text.Append(op.Slot is { } slot ? $"slot {slot}: " : "");
        text.Append(op.Info.Name);
        if (op.Angle is not null || !op.Arguments.IsEmpty)
        {
            var numbers = op.Arguments.Select(value => (value + 0.0).ToString(CultureInfo.InvariantCulture));
            string?[] parts = [op.Angle?.ToString(), op.Arguments.IsEmpty ? null : string.Join(", ", numbers)];
            text.Append('(').AppendJoin("; ", parts.OfType<string>()).Append(')');
        }

        text.Append(op.Qubits.IsEmpty ? "" : " " + Names(circuit, op.Qubits));
        text.AppendJoin("", op.Modes.Select(mode => " " + circuit.Modes[mode.Index].Name));
        text.Append(op.Result is { } result ? $" -> {result}" : "");
        return text.ToString();
    }

    private static string Names(Circuit circuit, ImmutableArray<Qubit> qubits) =>
        string.Join(' ', qubits.Select(qubit => circuit.Qubits[qubit.Index]));
}
