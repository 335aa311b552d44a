using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// A target as the router sees it. The circuit's qubits live on homes. Buses stay in |0⟩, except while they carry a copy of a
/// neighbour to a mode, a readout or another home. Distances count swaps, and are infinite where there is no way.
/// </summary>
internal sealed class CouplingGraph
{
    private readonly ImmutableArray<int> buses;
    private readonly int[]?[,] links;
    private readonly double[,] distances;
    private readonly int[]?[,] outlets;
    private readonly double[,] serviceDistances;

    public CouplingGraph(GateCosts costs, ImmutableArray<int> buses)
    {
        var target = costs.Target;
        var (count, services) = (target.Qubits.Length, Service.AllOf(target).Count());
        (Costs, this.buses) = (costs, buses);
        Homes = [.. target.DrivenQubits.Except(buses)];
        (links, distances) = (new int[]?[count, count], new double[count, count]);
        (outlets, serviceDistances) = (new int[]?[services, count], new double[services, count]);
        foreach (int home in Homes)
        {
            var chains = ChainsFrom(home);
            foreach (int other in Homes)
            {
                links[home, other] = other == home ? null : chains.Find(chain => costs.AreCoupled(chain[^1], other));
                distances[home, other] = other == home ? 0 : Step(home, other);
            }

            foreach (var service in Service.AllOf(target))
            {
                outlets[service.Index, home] = chains.Find(chain => service.IsGivenBy(target, chain[^1]));
            }
        }

        Neighbours =
        [
            .. Enumerable.Range(0, count).Select(home => Homes.Where(other => links[home, other] is not null).ToArray()),
        ];
        FindDistances();
        SwapNs = 3 * Homes
            .SelectMany(home => Neighbours[home].Select(other => (First: links[home, other]![^1], Second: other)))
            .Select(pair => costs.ControlledPhase(pair.First, pair.Second, Math.PI) + costs.Rotation(pair.Second))
            .DefaultIfEmpty(1).Average();
    }

    public GateCosts Costs { get; }

    public ImmutableArray<int> Homes { get; }

    /// <summary>For each home, those that it shares a controlled phase with, directly or over buses.</summary>
    public ImmutableArray<int[]> Neighbours { get; }

    /// <summary>About how long one swap takes.</summary>
    public double SwapNs { get; }

    /// <summary>
    /// The home and then any buses, ending on a qubit coupled to the other home; null if they are not neighbours.
    /// </summary>
    public int[]? Link(int home, int other) => links[home, other];

    /// <summary>
    /// The home and then any buses, ending on a qubit that gives the service; null if the home has no such way.
    /// </summary>
    public int[]? Outlet(Service service, int home) => outlets[service.Index, home];

    /// <summary>How many swaps an operation is from running, if the circuit's qubit k lives on homes[k].</summary>
    public double SwapsNeeded(Operation op, int[] homes) =>
        op.Qubits is [var first, var second] ? distances[homes[first.Index], homes[second.Index]] - 1
        : Service.Of(op) is { } service ? ServiceDistance(service, homes[op.Qubits[0].Index])
        : 0;

    /// <summary>The cost of one swap between two homes. Each bus on the way adds a copy and an uncopy to every gate.</summary>
    public double Step(int home, int other) => links[home, other] is { } link ? (2 * link.Length) - 1 : double.PositiveInfinity;

    public double Distance(int home, int other) => distances[home, other];

    public double ServiceDistance(Service service, int home) => serviceDistances[service.Index, home];

    /// <summary>The shortest way from a home to each bus that it can reach over buses alone, after the home by itself.</summary>
    private List<int[]> ChainsFrom(int home)
    {
        List<int[]> chains = [[home]];
        for (int next = 0; next < chains.Count; next++)
        {
            var chain = chains[next];
            var onward = buses.Where(bus => Costs.AreCoupled(chain[^1], bus) && !chains.Exists(known => known[^1] == bus))
                .ToList();
            chains.AddRange(onward.Select(bus => (int[])[.. chain, bus]));
        }

        return chains;
    }

    private void FindDistances()
    {
        foreach (int via in Homes)
        {
            foreach (int from in Homes)
            {
                foreach (int to in Homes)
                {
                    distances[from, to] = Math.Min(distances[from, to], distances[from, via] + distances[via, to]);
                }
            }
        }

        foreach (var service in Service.AllOf(Costs.Target))
        {
            var served = Homes.Where(home => Outlet(service, home) is not null).ToList();
            foreach (int home in Homes)
            {
                serviceDistances[service.Index, home] =
                    served.Select(other => distances[home, other]).Append(double.PositiveInfinity).Min();
            }
        }
    }
}
