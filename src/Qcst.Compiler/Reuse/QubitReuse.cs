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
                operations.AddRange(needsReset ? [Operation.On(Gate.Reset, places[qubit])] : []);
            }

            operations.Add(op with { Qubits = [.. op.Qubits.Select(qubit => places[qubit])] });
            if (op.Gate is Gate.Measure or Gate.Release && lastUse[op.Qubits[0]] == index)
            {
                free[places[op.Qubits[0]].Index] = op.Gate == Gate.Measure;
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
