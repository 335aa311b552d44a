using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>What every attempt to route one circuit on one graph has in common.</summary>
internal sealed class RoutingProblem
{
    public RoutingProblem(Circuit circuit, CouplingGraph graph)
    {
        (Graph, Order) = (graph, new GateOrder(circuit));
        var needs = circuit.Operations.Index()
            .Where(entry => entry.Item.Qubits.Length == 2 || Service.Of(entry.Item) is not null)
            .SelectMany(entry => entry.Item.Qubits.Select(qubit => (Qubit: qubit.Index, Operation: entry.Index)))
            .ToLookup(need => need.Qubit, need => need.Operation);
        Needs = [.. circuit.Qubits.Select((_, qubit) => needs[qubit].ToArray())];
        Tails = Order.Tails(op => graph.SwapNs * (op.Qubits.Length == 2 ? 1.0 / 3 : op.Gate == Gate.Cd ? 1 : 0));
    }

    public CouplingGraph Graph { get; }

    public GateOrder Order { get; }

    /// <summary>For each qubit, the indices of the operations that care where it lives.</summary>
    public ImmutableArray<int[]> Needs { get; }

    /// <summary>For each operation, very roughly the time from its start to the circuit's end.</summary>
    public double[] Tails { get; }

    public bool IsFinalMeasurement(int index) => Order.Operations[index].Gate == Gate.Measure && Order.IsLast(index);
}

/// <summary>The leanings of one attempt at a short route.</summary>
/// <param name="Urgency">How far the work that waits on an operation moves it up the queue.</param>
/// <param name="Foresight">How much a swap's effect on later gates counts.</param>
/// <param name="Fading">The weight of each later gate against the one before it.</param>
/// <param name="AvoidsBuses">Whether two qubits go round a bus where that is shorter than a swap over it.</param>
/// <param name="Noise">Draws a number near 0, in swaps, that breaks near ties.</param>
internal sealed record RoutingStyle(double Urgency, double Foresight, double Fading, bool AvoidsBuses, Func<double> Noise)
{
    public static RoutingStyle Middling { get; } =
        new(Urgency: 0.5, Foresight: 1, Fading: 0.7, AvoidsBuses: true, Noise: () => 0);

    public static RoutingStyle Draw(Random random)
    {
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        double noise = Between(0, 0.5);
        return new(Between(0, 1), Between(0.5, 1.5), Between(0.4, 1), random.Next(4) > 0, () => Between(-noise, noise));
    }
}

/// <summary>A routed circuit.</summary>
/// <param name="Operations">Its native gates.</param>
/// <param name="Homes">Where each qubit ends.</param>
/// <param name="Cost">Its <see cref="DurationEstimate.Cost"/>.</param>
internal sealed record Route(List<Operation> Operations, int[] Homes, double Cost);
