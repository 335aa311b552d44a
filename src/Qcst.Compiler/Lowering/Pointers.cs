using Qcst.Circuits;

namespace Qcst.Compiler;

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

    public static bool Needs(Circuit source, Operation op) =>
        op.Gate == Gate.MeasureQuadrature && !source.Modes[op.Modes[0].Index].IsAncilla;

    /// <summary>
    /// The lowering with a reference that reads the modes directly, which is what an infinitely wide window would do.
    /// </summary>
    public static Lowered WithSharpReference(Lowered lowered, Circuit source)
    {
        int firstPointer = source.Modes.Length;
        var direct = source.Operations.Where(op => Needs(source, op)).ToList();
        var operations = lowered.Reference.Operations.Select(op =>
            op.Modes.IsEmpty || op.Modes[0].Index < firstPointer ? op
            : op.Gate == Gate.Sum ? direct[op.Modes[0].Index - firstPointer]
            : null);
        var momenta = direct.ToDictionary(op => op.Result!, op => Formula.Of(new Reading(op.Result!), Math.Sqrt(2)));
        return lowered with
        {
            Reference = source with
            {
                Operations = [.. operations.OfType<Operation>()],
                Outputs = [.. lowered.Reference.Outputs.Select(output => Substitution.Apply(output, momenta))],
            },
            Lattices = lowered.Lattices.ToImmutableDictionary(
                entry => entry.Key,
                entry => momenta.ContainsKey(entry.Key) ? (entry.Value.Step / Math.Sqrt(2), entry.Value.Points) : entry.Value),
        };
    }
}
