using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>One walk through a circuit from one placement, swapping each operation's qubits into position.</summary>
internal sealed class Router
{
    /// <summary>How many of a qubit's coming gates judge a swap.</summary>
    private const int Lookahead = 5;

    private readonly RoutingProblem problem;
    private readonly CouplingGraph graph;
    private readonly RoutingStyle? style;
    private readonly GateOrder.Progress progress;
    private readonly NativeWriter writer;
    private readonly int[] homes;

    /// <summary>For each qubit, how many of its gates in <see cref="RoutingProblem.Needs"/> are certainly behind us.</summary>
    private readonly int[] passed;

    private Router(RoutingProblem problem, int[] start, RoutingStyle? style)
    {
        (this.problem, graph, this.style, homes) = (problem, problem.Graph, style, [.. start]);
        (progress, writer, passed) = (new(problem.Order), new(graph, share: style is not null), new int[start.Length]);
    }

    private ImmutableArray<Operation> Operations => problem.Order.Operations;

    /// <summary>With no style, the operations keep their order and each first qubit takes a shortest way.</summary>
    public static Route Run(RoutingProblem problem, int[] start, RoutingStyle? style)
    {
        var router = new Router(problem, start, style);
        while (router.progress.Ready.Count > 0)
        {
            router.Write(style is null ? router.progress.Ready.MinBy(problem.IsFinalMeasurement) : router.Choose(style));
        }

        router.writer.Uncopy();
        return new Route(router.writer.Operations, router.homes, router.writer.Clock.Cost);
    }

    /// <summary>The ready operation that can start soonest, with a bias towards those with most work behind them.</summary>
    private int Choose(RoutingStyle style)
    {
        var best = (Rank: int.MaxValue, Score: 0.0, Index: 0);
        foreach (int index in progress.Ready)
        {
            var op = Operations[index];
            if (!op.JoinsQubits() && Service.Of(op) is null && op.Gate != Gate.Displace)
            {
                return index;
            }

            double swaps = graph.SwapsNeeded(op, homes);
            bool plays =
                op.Gate == Gate.Cd && swaps == 0 && graph.Costs.IsLongitudinal(homes[op.Qubits[0].Index], op.Modes[0].Index);
            if (plays && writer.Operations is [.., { Gate: Gate.Cd }])
            {
                return index;
            }

            // Longitudinal CDs wait until all their companions are ready, and final measurements until nothing has to pass.
            int rank = problem.IsFinalMeasurement(index) ? 2 : plays ? 1 : 0;
            double score = rank > 0 ? 0
                : EarliestStart(op, swaps) - (style.Urgency * problem.Tails[index]) + (style.Noise() * graph.SwapNs);
            best = rank < best.Rank || (rank == best.Rank && score < best.Score) ? (rank, score, index) : best;
        }

        return best.Index;
    }

    private double EarliestStart(Operation op, double swaps)
    {
        double start = writer.Clock.BitsReady(op);
        foreach (var qubit in op.Qubits)
        {
            start = Math.Max(start, writer.Clock.QubitFree(homes[qubit.Index]));
        }

        // A swap is a cost even where it would fit into a wait.
        double travel = swaps * graph.SwapNs / 2;
        return Math.Max(start + travel, op.Modes.IsEmpty ? 0 : writer.Clock.ModeFree(op.Modes[0].Index)) + travel;
    }

    private void Write(int index)
    {
        var op = Operations[index];
        progress.Finish(index);
        while (NextSwap(op) is var (from, to))
        {
            bool arrives = Service.Of(op) is { } service && graph.Outlet(service, to) is [_, _];
            Swap(from, to, TakeReadyPhase(from, to), takesBus: arrives);
        }

        if (op is { Gate: Gate.Swap, Qubits: [var first, var second] })
        {
            writer.Swap(homes[first.Index], homes[second.Index], phase: 0, takesBus: false);
        }
        else if (op is { Gate: Gate.CPhase, Condition: null }
            && IsWorthSwapping(homes[op.Qubits[0].Index], homes[op.Qubits[1].Index]))
        {
            Swap(homes[op.Qubits[0].Index], homes[op.Qubits[1].Index], op.Arguments[0], takesBus: false);
        }
        else
        {
            writer.Write(op with { Qubits = [.. op.Qubits.Select(qubit => new Qubit(homes[qubit.Index]))] });
        }
    }

    /// <summary>The best swap among those that bring an operation closer, or null if it is in position.</summary>
    private (int From, int To)? NextSwap(Operation op)
    {
        var service = Service.Of(op);
        bool inPosition = op.JoinsQubits()
            ? AreTogether(homes[op.Qubits[0].Index], homes[op.Qubits[1].Index])
            : service is null || graph.Outlet(service.Value, homes[op.Qubits[0].Index]) is not null;
        if (inPosition)
        {
            return null;
        }

        var steps = new List<(int From, int To)>();
        for (int k = 0; k < (style is null ? 1 : op.Qubits.Length); k++)
        {
            int from = homes[op.Qubits[k].Index];
            double Left(int home) =>
                service is null
                    ? graph.Distance(home, homes[op.Qubits[1 - k].Index])
                    : graph.ServiceDistance(service.Value, home);
            steps.AddRange(graph.Neighbours[from]
                .Where(to => graph.Step(from, to) + Left(to) <= Left(from)).Select(to => (from, to)));
        }

        return style is null ? steps[0] : steps.MinBy(step => SwapScore(step.From, step.To, style));
    }

    /// <summary>In swaps: the wait until both homes are free, plus the swap itself, less what it spares later gates.</summary>
    private double SwapScore(int from, int to, RoutingStyle style)
    {
        double wait = Math.Max(writer.Clock.QubitFree(from), writer.Clock.QubitFree(to)) / graph.SwapNs;
        return wait + graph.Step(from, to) - (style.Foresight * Gain(from, to)) + style.Noise();
    }

    /// <summary>A gate over a bus is quick, but holds up the displacements and turns the mode, so a style may go round.</summary>
    private bool AreTogether(int first, int second) => style is { AvoidsBuses: true }
        ? graph.Step(first, second) == graph.Distance(first, second)
        : graph.Link(first, second) is not null;

    /// <summary>
    /// A swap that shares a controlled phase's gates costs two more of them, and must save more than that later.
    /// </summary>
    private bool IsWorthSwapping(int first, int second) =>
        style is not null && graph.Step(first, second) == 1 && Gain(first, second) is > 0 and var gain
        && (style.Foresight * gain) + style.Noise() > 2.0 / 3;

    /// <summary>How many swaps the coming gates would be spared if two homes exchanged their qubits.</summary>
    private double Gain(int first, int second)
    {
        var (one, other) = (Array.IndexOf(homes, first), Array.IndexOf(homes, second));
        double before = SwapsAhead(one) + SwapsAhead(other);
        Exchange(first, second);
        double after = SwapsAhead(one) + SwapsAhead(other);
        Exchange(first, second);
        return before - after;
    }

    private double SwapsAhead(int qubit)
    {
        if (qubit < 0)
        {
            return 0;
        }

        var needs = problem.Needs[qubit];
        while (passed[qubit] < needs.Length && progress.IsFinished(needs[passed[qubit]]))
        {
            passed[qubit]++;
        }

        double sum = 0, weight = 1;
        for (int k = passed[qubit], seen = 0; k < needs.Length && seen < Lookahead; k++)
        {
            if (!progress.IsFinished(needs[k]))
            {
                sum += weight * graph.SwapsNeeded(Operations[needs[k]], homes);
                weight *= style!.Fading;
                seen++;
            }
        }

        return sum;
    }

    /// <summary>Finishes a controlled phase that is ready on a pair about to be swapped, and gives its angle, or 0.</summary>
    private double TakeReadyPhase(int first, int second)
    {
        int found = style is null ? -1 : progress.Ready.FindIndex(index =>
            Operations[index] is { Gate: Gate.CPhase, Condition: null } op
            && op.Qubits.All(qubit => homes[qubit.Index] == first || homes[qubit.Index] == second));
        if (found < 0)
        {
            return 0;
        }

        int taken = progress.Ready[found];
        progress.Finish(taken);
        return Operations[taken].Arguments[0];
    }

    private void Swap(int from, int to, double phase, bool takesBus)
    {
        writer.Swap(from, to, phase, takesBus);
        Exchange(from, to);
    }

    private void Exchange(int first, int second)
    {
        for (int qubit = 0; qubit < homes.Length; qubit++)
        {
            homes[qubit] = homes[qubit] == first ? second : homes[qubit] == second ? first : homes[qubit];
        }
    }
}
