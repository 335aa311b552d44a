using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>Takes the leaves of an <see cref="OutcomeTree"/>.</summary>
internal interface ILeafSink
{
    /// <summary>Takes a leaf's record and weight, where that is enough and its state need not be made.</summary>
    Action<double[], double>? AddWeight => null;

    void Add(Branch leaf);

    /// <summary>Sinks for parts of the tree that are walked at once, or null if this one must see every leaf itself.</summary>
    ILeafSink[]? Divide(int parts) => null;
}

/// <summary>Walks every outcome of a plan's steps, depth first, up to <paramref name="end"/>.</summary>
internal sealed class OutcomeTree(GatePlan plan, int end)
{
    /// <summary>Compiling and verifying need every outcome, so shots are no way round for them.</summary>
    public const string ShotsRemedy = "A run with shots has no such limit, but verifies nothing.";

    // Outcomes lighter than this are rounding errors of impossible ones.
    private const double Impossible = 1e-26;

    private const int EnoughTasks = 16;
    private const int LargestSharedState = 1 << 22;

    // A tree is refused when the forks on one path multiply to too many leaves, and enough were seen to show that it is no fluke.
    private const double MostLeaves = 1 << 28;
    private const int LeavesBeforeRefusing = 1 << 14;

    private int deepLeaves;

    /// <summary>Walks from a step, and disposes of the branch.</summary>
    /// <param name="branch">The state before the step.</param>
    /// <param name="index">The step.</param>
    /// <param name="sink">Takes the leaves.</param>
    /// <param name="breadth">The product of the numbers of outcomes on the way here.</param>
    public void Walk(Branch branch, int index, ILeafSink sink, double breadth = 1)
    {
        using var owned = branch;
        index = plan.Advance(branch, index, end);
        if (index == end)
        {
            sink.Add(branch);
            return;
        }

        using var fork = ((ForkStep)plan.Steps[index]).Split(branch);
        int[] outcomes = [.. Enumerable.Range(0, fork.Weights.Length).Where(outcome => fork.Weights[outcome] > Impossible)];
        double wider = breadth * outcomes.Length;
        RefuseIfEndless(wider);
        if (index + 1 == end && sink.AddWeight is { } addWeight)
        {
            foreach (int outcome in outcomes)
            {
                fork.Write(outcome, branch.Record);
                addWeight(branch.Record, fork.Weights[outcome]);
            }
        }
        else if (outcomes.Length > 1 && breadth < EnoughTasks && branch.Data.Length <= LargestSharedState
            && sink.Divide(Math.Min(outcomes.Length, EnoughTasks)) is { } parts)
        {
            Workers.ForEach(parts.Length, part =>
                WalkAll(outcomes.Where((_, k) => (long)k * parts.Length / outcomes.Length == part), parts[part]));
        }
        else
        {
            WalkAll(outcomes, sink);
        }

        void WalkAll(IEnumerable<int> chosen, ILeafSink into)
        {
            foreach (int outcome in chosen)
            {
                Walk(fork.Child(outcome), index + 1, into, wider);
            }
        }
    }

    private void RefuseIfEndless(double breadth)
    {
        if (breadth > MostLeaves && Interlocked.Increment(ref deepLeaves) > LeavesBeforeRefusing)
        {
            throw new QcstException(
                $"the circuit has more than {MostLeaves} sequences of outcomes, too many to list",
                $"Measure less. {ShotsRemedy}");
        }
    }
}
