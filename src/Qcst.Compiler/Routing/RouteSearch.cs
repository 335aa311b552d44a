using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Places and routes an expanded circuit: plainly, or as the shortest of several seeded attempts.</summary>
internal static class RouteSearch
{
    private const int MostAttempts = 24;

    /// <summary>The operations that all attempts together may walk through, so that long circuits get fewer.</summary>
    private const int Effort = 6000;

    /// <summary>The native circuit, and the target's qubit on which each of the circuit's qubits ends.</summary>
    /// <exception cref="QcstException">The coupling graph keeps some gate's operands apart.</exception>
    public static (Circuit Native, int[] Places) Run(Circuit circuit, Target target, bool optimise)
    {
        var (graph, start) = Begin(circuit, target);
        if (FirstImpossible(circuit, graph, start) is { } stuck)
        {
            throw Disconnected(stuck, graph, start);
        }

        var problem = new RoutingProblem(circuit, graph);
        var route = optimise ? Cheapest(circuit, problem, start) : Router.Run(problem, start, null);
        var native = Named(circuit, target) with { Operations = [.. route.Operations] };
        return (native, route.Homes);
    }

    public static bool IsPossible(Circuit circuit, Target target)
    {
        var (graph, start) = Begin(circuit, target);
        return FirstImpossible(circuit, graph, start) is null;
    }

    /// <summary>
    /// The graph with as many buses as can be spared, and the plain placement on it: qubit k on home k, changed only where
    /// that brings the gates' operands closer.
    /// </summary>
    private static (CouplingGraph Graph, int[] Start) Begin(Circuit circuit, Target target)
    {
        var costs = new GateCosts(target);
        for (var buses = Buses(circuit, costs); ; buses = buses[..^1])
        {
            var graph = new CouplingGraph(costs, buses);
            var placement = new Placement(circuit, graph, decay: 0);

            // Exchanges move one qubit at a time, so a circuit that must move whole to another part of the graph starts there.
            var orders = graph.Homes.Select(centre => graph.Homes.OrderBy(home => graph.Distance(centre, home)).AsEnumerable());
            var start = orders.Prepend(graph.Homes).Select(placement.Improve)
                .FirstOrDefault(homes => FirstImpossible(circuit, graph, homes) is null);
            if (start is not null || buses.IsEmpty)
            {
                return (graph, start ?? placement.Improve(graph.Homes));
            }
        }
    }

    /// <summary>
    /// The transmons that turn a mode of the circuit whenever they are excited, as far as there are qubits to spare.
    /// A lone qubit never waits for another, so it is better off on the transmon itself. A bus holds only a copy of a qubit's
    /// level, which is no use to an optimised pulse.
    /// </summary>
    private static ImmutableArray<int> Buses(Circuit circuit, GateCosts costs)
    {
        var target = costs.Target;
        var driven = target.DrivenQubits.ToList();
        var coupled = driven.Where(qubit => Enumerable.Range(0, circuit.Modes.Length)
            .Any(mode => target.Coupling(qubit, mode) is { ChiHz: not 0 } && !costs.IsLongitudinal(qubit, mode)));
        bool wanted = circuit.Qubits.Length > 1 && circuit.Operations.All(op => op.Gate != Gate.Steer);
        return [.. coupled.Take(wanted ? driven.Count - circuit.Qubits.Length : 0)];
    }

    /// <summary>Fresh placements first, and then small changes to the best of them.</summary>
    private static Route Cheapest(Circuit circuit, RoutingProblem problem, int[] start)
    {
        var graph = problem.Graph;
        var best = Router.Run(problem, start, RoutingStyle.Middling);
        int attempts = circuit.Operations.All(op => graph.SwapsNeeded(op, start) == 0)
            ? 0
            : Math.Min(1 + (Effort / circuit.Operations.Length), MostAttempts);
        var random = new Random(1);
        for (int attempt = 0; attempt < attempts; attempt++)
        {
            int[] homes = 2 * attempt < attempts ? FreshPlacement(circuit, graph, random) : Varied(start, graph, random);
            if (FirstImpossible(circuit, graph, homes) is null
                && Router.Run(problem, homes, RoutingStyle.Draw(random)) is var route
                && route.Cost < best.Cost)
            {
                (best, start) = (route, homes);
            }
        }

        return best;
    }

    private static int[] FreshPlacement(Circuit circuit, CouplingGraph graph, Random random)
    {
        int[] order = [.. graph.Homes];
        random.Shuffle(order);
        return new Placement(circuit, graph, decay: 8 * random.NextDouble()).Improve(order);
    }

    /// <summary>Half the time the placement as it is, and otherwise with one qubit and a neighbouring home exchanged.</summary>
    private static int[] Varied(int[] homes, CouplingGraph graph, Random random)
    {
        int first = homes[random.Next(homes.Length)];
        var near = graph.Neighbours[first];
        int pick = random.Next(2 * near.Length);
        int second = pick < near.Length ? near[pick] : first;
        return [.. homes.Select(home => home == first ? second : home == second ? first : home)];
    }

    /// <summary>Swaps keep each qubit in its part of the graph, so the start decides what is possible.</summary>
    private static Operation? FirstImpossible(Circuit circuit, CouplingGraph graph, int[] homes) =>
        circuit.Operations.FirstOrDefault(op => double.IsInfinity(graph.SwapsNeeded(op, homes)));

    private static QcstException Disconnected(Operation op, CouplingGraph graph, int[] homes)
    {
        var target = graph.Costs.Target;
        string Name(Qubit qubit) => Quoted.Text(target.Qubits[homes[qubit.Index]].Name);
        string goal = Service.Of(op) is { } service ? $"a qubit that {service.Describe(target).Ability}" : Name(op.Qubits[1]);
        return TargetAbilities.Refusal(
            op,
            target,
            $"the coupling graph is disconnected, with no path from {Name(op.Qubits[0])} to {goal}",
            "Add to 'channels' those of kind 'controlled_phase' that join them, or use fewer qubits.");
    }

    /// <summary>The circuit with the target's qubits, under the target's names if a circuit can use those.</summary>
    private static Circuit Named(Circuit circuit, Target target)
    {
        var named = circuit with
        {
            Qubits = [.. target.Qubits.Select(qubit => qubit.Name)],
            Modes = [.. circuit.Modes.Select((mode, index) => mode with { Name = target.Modes[index].Name })],
            Registers = [],
        };
        try
        {
            CircuitValidator.Check(named with { Operations = [], Outputs = [] });
            return named;
        }
        catch (QcstException)
        {
            return named with
            {
                Qubits = [.. target.Qubits.Select((_, index) => $"qubit[{index}]")],
                Modes = [.. circuit.Modes.Select((mode, index) => mode with { Name = $"mode[{index}]" })],
            };
        }
    }
}
