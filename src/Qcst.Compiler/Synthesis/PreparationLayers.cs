using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Joins a synthesised preparation to the circuit that follows it.</summary>
internal static class PreparationLayers
{
    /// <summary>The barrier that ends a preparation. The pulse compiler records its time.</summary>
    public static Operation End { get; } = new(Gate.Barrier, [], [], []) { Label = "prepared" };

    public static bool IsEnd(Operation op) => op.Gate == Gate.Barrier && op.Label == End.Label;

    /// <summary>The circuit after a preparation, which borrows its first qubit and leaves that very nearly in |0⟩.</summary>
    /// <param name="circuit">On registers.</param>
    /// <param name="preparation">Gates on qubit 0 and the first modes, and then <see cref="End"/>; or nothing.</param>
    public static Circuit Before(Circuit circuit, ImmutableArray<Operation> preparation)
    {
        bool borrows = preparation.Any(op => !op.Qubits.IsEmpty);
        return preparation.IsEmpty ? circuit : circuit with
        {
            Qubits = borrows && circuit.Qubits.IsEmpty ? ["helper"] : circuit.Qubits,
            Operations = [.. preparation, .. borrows ? WithoutPromises(circuit.Operations, [new Qubit(0)]) : circuit.Operations],
        };
    }

    /// <summary>
    /// The same gates with no promise that rests on these qubits being exactly |0⟩, which synthesised layers cannot keep.
    /// A register's preparation is spelled out, and a release goes.
    /// </summary>
    public static IEnumerable<Operation> WithoutPromises(IEnumerable<Operation> operations, HashSet<Qubit> doubtful)
    {
        foreach (var op in operations)
        {
            bool rests = op.Qubits.Any(doubtful.Contains);
            if (op is { Gate: Gate.Reset, Condition: null })
            {
                doubtful.Remove(op.Qubits[0]);
            }
            else if (rests)
            {
                doubtful.UnionWith(op.Qubits);
            }

            var kept = !rests ? [op] : op.Gate switch { Gate.Release => [], Gate.Prepare => GateExpansion.Parts(op), _ => [op] };
            foreach (var part in kept)
            {
                yield return part;
            }
        }
    }
}
