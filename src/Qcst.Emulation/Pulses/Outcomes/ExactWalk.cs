using System.Collections.Concurrent;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Follows every branch of a schedule that has no decoherence. States are held in the channels' frames, so branches that agree
/// on the bits still to be read have the same future, and many of them can share one basis of their span.
/// </summary>
/// <param name="rules">What the steps do.</param>
/// <param name="reduce">Makes a record's result from its final vectors, one after another.</param>
internal sealed class ExactWalk<T>(Branching rules, Func<Complex[], T> reduce)
{
    private const double FaintestBranch = 1e-16;

    // Merging pays once enough columns would share a basis and enough splits lie ahead.
    private const int FewestColumns = 128, FewestDeadBits = 4, FewestSplitsAhead = 3;

    // Branches further apart than this in phase space would need too many levels in one frame.
    private const double WidestMerge = 16;

    private const int ThreadedSplits = 8;

    private readonly Timeline timeline = rules.Timeline;
    private readonly TimelineStep[] steps = rules.Timeline.OutcomeSteps;
    private readonly ConcurrentBag<double> losses = [];

    /// <summary>The weight of the dropped branches and cut tails.</summary>
    public double Lost => losses.Order().Sum();

    /// <summary>The outputs and the result of each record, in an order that does not depend on the threads.</summary>
    public IEnumerable<(double[] Outputs, T Result)> Run(List<SharedBranch> branches)
    {
        // The terms of a mixed input have no bits to tell them apart.
        branches = Merged(branches, 0)
            .ConvertAll(shared => shared with { Records = [new(0, [.. shared.Records.SelectMany(record => record.Vectors)])] });
        int index = 0;
        for (; NextMerge(index, branches) is { } next; index = next)
        {
            long held = 0;
            branches = Merged(Descend(branches, index, next, 0, shared =>
            {
                var kept = shared with { Branch = rules.Retire(shared.Branch, next, always: true) };
                MemoryBudget.Require(
                    4 * 16.0 * Interlocked.Add(ref held, kept.Branch.State.Amplitudes),
                    "the exact probabilities",
                    QcstException.TakeShots);
                return kept;
            }), next);
        }

        return Descend(branches, index, steps.Length, 0, Results).SelectMany(results => results);
    }

    private int? NextMerge(int from, List<SharedBranch> branches)
    {
        int columns = branches.Select(shared => shared.Branch.State.Columns).DefaultIfEmpty().Max();
        int[] written = [.. steps.Select(step => (step as SplitStep)?.Bit ?? -1)];
        int Dead(int index) => written.Take(index).Count(bit => bit >= 0 && timeline.LastRead[bit] < index);
        for (int index = from; index < timeline.LastReading; index++)
        {
            if (timeline.Checkpoints[index] && written.Skip(index).Count(bit => bit >= 0) >= FewestSplitsAhead
                && Dead(index) - Dead(from) is >= FewestDeadBits and var dead && (long)columns << dead >= FewestColumns)
            {
                // The sooner the better, once the same bits are dead.
                return Enumerable.Range(from, index - from + 1).First(sooner => Dead(sooner) == Dead(index));
            }
        }

        return null;
    }

    private List<SharedBranch> Merged(List<SharedBranch> branches, int index)
    {
        Controller Live(SharedBranch shared) => shared.Branch.Controller with
        {
            Bits = [.. shared.Branch.Controller.Bits.Select((value, bit) => value && timeline.LastRead[bit] >= index)],
        };

        long[] Future(SharedBranch shared)
        {
            var (controller, state) = shared.Branch;
            var phases = controller.Phases.Where((_, channel) => timeline.LastPlayed[channel] >= index)
                .Select(phase => 1e10 * Phasor.Of(phase));
            var places = state.Centres.Select((_, mode) => state.IsSpectator(mode) ? 0 : state.NearMean(mode) / WidestMerge);
            return [(long)Compression.BitsOf(Live(shared)),
                .. phases.Concat(places).SelectMany(z => new[] { (long)Math.Round(z.Real), (long)Math.Round(z.Imaginary) })];
        }

        SharedBranch[][] groups = [.. branches.GroupBy(Future, OutcomeKey.Comparer).Select(group => group.ToArray())];
        return [.. Workers.Map(
            groups.Length, true, k => groups[k] is [var alone] ? alone : Compression.Merge(groups[k], Live(groups[k][0])))];
    }

    /// <summary>Takes branches depth first from one step to another, and applies a function to each that arrives.</summary>
    private List<TResult> Descend<TResult>(
        List<SharedBranch> branches, int from, int to, int depth, Func<SharedBranch, TResult> arrive) =>
        [.. Workers.Map(branches.Count, depth < ThreadedSplits, k =>
        {
            var (branch, records) = branches[k];
            for (int index = from; index < to; index++)
            {
                if (steps[index] is SplitStep split)
                {
                    var children = Recorded(branch, split).Where(Matters).Select(child => new SharedBranch(child, records));
                    return Descend([.. children], index + 1, to, depth + 1, arrive);
                }

                branch = rules.Advance(rules.Retire(branch, index), steps[index]);
            }

            return [arrive(new SharedBranch(branch, records))];
        }).SelectMany(results => results)];

    private IEnumerable<PulseBranch> Recorded(PulseBranch branch, SplitStep step) =>
        Branching.Split(branch, step).SelectMany(IEnumerable<PulseBranch> (child) =>
        rules.Misreading(child, step) is > 0 and var error
            ? [child.WithChance(1 - error), child.Misread(step.Bit).WithChance(error)] : [child]);

    private bool Matters(PulseBranch branch)
    {
        double weight = branch.State.Weight;
        if (weight < FaintestBranch)
        {
            losses.Add(weight);
        }

        return weight >= FaintestBranch;
    }

    private (double[] Outputs, T Result)[] Results(SharedBranch shared)
    {
        var (controller, state) = shared.Branch;
        var vectors = ColumnLayout.Flatten(state);
        var span = SpanBasis.Of(vectors, vectors.Length / state.Columns, 1e-10);
        losses.Add(state.Weight * (state.Lost + span.Lost));
        bool[] bits = new bool[controller.Bits.Length];
        return Array.ConvertAll(shared.Records, record =>
        {
            for (int bit = 0; bit < bits.Length; bit++)
            {
                bits[bit] = controller.Bits[bit] || ((record.Bits >> bit) & 1) != 0;
            }

            return (timeline.Outputs(bits), reduce(Compression.InBasis(record.Vectors, span, .., state.Columns)));
        });
    }
}
