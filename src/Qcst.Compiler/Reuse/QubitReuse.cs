using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Packs a circuit onto as few qubits as its order allows: a qubit that was last measured or released serves again.
/// </summary>
internal static class QubitReuse
{
    public static Circuit Run(Circuit circuit)
    {
        var lastUse = new Dictionary<Qubit, int>();
        foreach (var (index, op) in circuit.Operations.Index())
        {
            op.Qubits.ToList().ForEach(qubit => lastUse[qubit] = index);
        }

        var places = new Dictionary<Qubit, Qubit>();
        // The free places, lowest first, and whether each needs a reset before it serves again.
        var free = new SortedDictionary<int, bool>();
        var operations = new List<Operation>();
        int count = 0;
        foreach (var (index, op) in circuit.Operations.Index())
        {
            foreach (var qubit in op.Qubits.Where(qubit => !places.ContainsKey(qubit)))
            {
                var (place, needsReset) = free.Count > 0 ? free.First() : new(count++, false);
                free.Remove(place);
                places[qubit] = new Qubit(place);
                if (needsReset)
                {
                    operations.Add(Operation.On(Gate.Reset, places[qubit]));
                }
            }

            operations.Add(op with { Qubits = [.. op.Qubits.Select(qubit => places[qubit])] });
            if (op.Gate is Gate.Measure or Gate.Release && lastUse[op.Qubits[0]] == index)
            {
                // A conditional release promises |0⟩ only in the shots where its bit is 1.
                free[places[op.Qubits[0]].Index] = op.Gate == Gate.Measure || op.Condition is not null;
            }
        }

        return count == lastUse.Count ? circuit : circuit with
        {
            Qubits = [.. Enumerable.Range(0, count).Select(k => $"work[{k}]")],
            Registers = [new Register("work", [.. Enumerable.Range(0, count).Select(k => new Qubit(k))])],
            Operations = [.. operations],
        };
    }
}
