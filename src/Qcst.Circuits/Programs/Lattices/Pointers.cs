namespace Qcst.Circuits;

/// <summary>A device reads only qubits, so a quadrature of one of its modes is copied onto a new ancilla, the pointer.</summary>
internal static class Pointers
{
    /// <summary>The pointers are the modes past those of the source. Each needs a wide window to read sharply.</summary>
    public static Circuit Insert(Circuit source)
    {
        var modes = source.Modes.ToList();
        var operations = new List<Operation>();
        var readings = new Dictionary<string, Formula>();
        foreach (var op in source.Operations)
        {
            if (!Needs(source, op))
            {
                operations.Add(op);
                continue;
            }

            var pointer = new Mode(modes.Count);
            modes.Add(new ModeDeclaration($"pointer_{op.Result}", IsAncilla: true));
            operations.Add(
                new Operation(Gate.Sum, [], [pointer, op.Modes[0]], [Math.Sqrt(2), 0, op.Arguments[0]]) { Place = op.Place });
            operations.Add(op with { Modes = [pointer], Arguments = [Math.PI / 2] });
            readings[op.Result!] = Formula.Of(new Reading(op.Result!), 1 / Math.Sqrt(2));
        }

        return source with
        {
            Modes = [.. modes],
            Operations = [.. operations],
            Outputs = [.. source.Outputs.Select(output => Substitution.Apply(output, readings))],
        };
    }

    /// <summary>Whether a circuit has anything for a register to stand in for.</summary>
    public static bool NeedsRegisters(this Circuit circuit) => circuit.Operations.Any(op =>
        op.Gate == Gate.MeasureQuadrature || op.Modes.Any(mode => circuit.Modes[mode.Index].IsAncilla));

    /// <summary>The name of an ancilla's register, which cannot end in an index.</summary>
    public static string RegisterName(this ModeDeclaration ancilla) =>
        ancilla.Name.Replace('[', '_').Replace("]", "", StringComparison.Ordinal);

    public static bool Needs(Circuit source, Operation op) =>
        op.Gate == Gate.MeasureQuadrature && !source.Modes[op.Modes[0].Index].IsAncilla;
}
