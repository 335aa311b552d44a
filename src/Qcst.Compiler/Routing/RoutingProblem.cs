using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>What every attempt to route one circuit on one graph has in common.</summary>
internal sealed class RoutingProblem
{
    public RoutingProblem(Circuit circuit, CouplingGraph graph)
    {
        (Graph, Order) = (graph, new GateOrder(circuit));
        var needs = circuit.Operations.Index()
            .Where(entry => entry.Item.JoinsQubits() || Service.Of(entry.Item) is not null)
            .SelectMany(entry => entry.Item.Qubits.Select(qubit => (Qubit: qubit.Index, Operation: entry.Index)))
            .ToLookup(need => need.Qubit, need => need.Operation);
        Needs = [.. circuit.Qubits.Select((_, qubit) => needs[qubit].ToArray())];
        // A controlled phase is a third of a swap, and a CD is taken to last about as long as one.
        Tails = Order.Tails(op => graph.SwapNs * (op.JoinsQubits() ? 1.0 / 3 : op.Gate == Gate.Cd ? 1 : 0));
    }

    public CouplingGraph Graph { get; }

    public GateOrder Order { get; }

    /// <summary>For each qubit, the indices of the operations that care where it lives.</summary>
    public ImmutableArray<int[]> Needs { get; }

    /// <summary>For each operation, very roughly the time from its start to the circuit's end.</summary>
    public double[] Tails { get; }

    public bool IsFinalMeasurement(int index) => Order.Operations[index].Gate == Gate.Measure && Order.IsLast(index);
}
