using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Chooses the home of each qubit at the start, by exchanging homes while that brings the gates' operands closer.
/// </summary>
internal sealed class Placement
{
    /// <summary>The cost of a gate that no swaps make possible. It is finite, so that fewer such gates cost less.</summary>
    private const double Impossible = 1e9;

    private readonly CouplingGraph graph;
    private readonly int count;

    /// <summary>For each qubit, one operation of each kind that it takes part in, with the weight of all of that kind.</summary>
    private readonly List<(Operation Sample, double Weight)>[] needs;

    /// <param name="circuit">An expanded circuit.</param>
    /// <param name="graph">The target.</param>
    /// <param name="decay">
    /// The last gate counts e^−decay times as much as the first, since swaps will have moved its qubits.
    /// </param>
    public Placement(Circuit circuit, CouplingGraph graph, double decay)
    {
        (this.graph, count) = (graph, circuit.Qubits.Length);
        needs = [.. graph.Homes.Select(_ => new List<(Operation, double)>())];
        var kinds = new Dictionary<(int, int), (Operation Sample, double Weight)>();
        foreach (var (index, op) in circuit.Operations.Index())
        {
            // A kind is a qubit with its partner or its service. Services take the negative numbers.
            int? partner = op.JoinsQubits() ? op.Qubits[1].Index : -1 - Service.Of(op)?.Index;
            if (partner is { } other)
            {
                var kind = (op.Qubits[0].Index, other);
                double weight = Math.Exp(-decay * index / circuit.Operations.Length);
                kinds[kind] = (op, kinds.GetValueOrDefault(kind).Weight + weight);
            }
        }

        foreach (var need in kinds.Values)
        {
            foreach (var qubit in need.Sample.Qubits)
            {
                needs[qubit.Index].Add(need);
            }
        }
    }

    /// <summary>The home of each qubit, improved from an order of all the homes. Ties leave that order alone.</summary>
    public int[] Improve(IEnumerable<int> order)
    {
        int[] homes = [.. order];
        for (bool improved = true; improved;)
        {
            improved = false;
            for (int first = 0; first < count; first++)
            {
                for (int second = first + 1; second < homes.Length; second++)
                {
                    improved |= TryExchange(homes, first, second);
                }
            }
        }

        return homes[..count];
    }

    private bool TryExchange(int[] homes, int first, int second)
    {
        double before = Cost(homes, first) + Cost(homes, second);
        (homes[first], homes[second]) = (homes[second], homes[first]);
        if (Cost(homes, first) + Cost(homes, second) < (before * (1 - 1e-12)) - 1e-9)
        {
            return true;
        }

        (homes[first], homes[second]) = (homes[second], homes[first]);
        return false;
    }

    private double Cost(int[] homes, int qubit)
    {
        double cost = 0;
        foreach (var (sample, weight) in needs[qubit])
        {
            double swaps = graph.SwapsNeeded(sample, homes);
            cost += double.IsFinite(swaps) ? swaps * weight : Impossible;
        }

        return cost;
    }
}
