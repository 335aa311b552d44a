using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Draws shots in batches. A batch goes down the tree of outcomes together, and each shot's own random numbers choose its way,
/// so a branch is computed once for all the shots that reach it.
/// </summary>
internal sealed class ShotRun(GatePlan plan, InputState input, GridSizes sizes, long seed)
{
    private const int BatchSize = 1 << 17;
    private const int ShotsWorthSharing = 256;
    private const int LargestSharedState = 1 << 22;

    private readonly int[] undrawn = [.. plan.Undrawn];

    // Each term of a mixed input has grids of its own, so that no shot depends on which terms the others drew.
    private readonly GridSizes?[] grids = new GridSizes?[input.Components.Length];

    // For a pure input, the state at the first fork, which is the same in every batch.
    private (Branch Branch, int Index)? trunk;

    public IEnumerable<Shot> Shots(long count)
    {
        for (long first = 0; first < count; first += BatchSize)
        {
            foreach (var shot in Batch(first, (int)Math.Min(BatchSize, count - first)))
            {
                yield return shot;
            }
        }
    }

    /// <summary>Sorts shots by an outcome that each draws, and lists those of each outcome.</summary>
    private static List<(int Outcome, ArraySegment<Draw> Draws)> Choose(ArraySegment<Draw> draws, double[] weights)
    {
        double[] cumulative = [.. weights];
        for (int k = 1; k < cumulative.Length; k++)
        {
            cumulative[k] += cumulative[k - 1];
        }

        int[] outcomes = new int[draws.Count];
        for (int k = 0; k < outcomes.Length; k++)
        {
            outcomes[k] = FirstAbove(cumulative, draws[k].Random.NextDouble() * cumulative[^1]);
        }

        outcomes.AsSpan().Sort(draws.AsSpan());
        var groups = new List<(int, ArraySegment<Draw>)>();
        for (int start = 0, end = 1; start < outcomes.Length; end++)
        {
            if (end == outcomes.Length || outcomes[end] != outcomes[start])
            {
                groups.Add((outcomes[start], draws[start..end]));
                start = end;
            }
        }

        return groups;
    }

    private static int FirstAbove(double[] ascending, double value)
    {
        int low = 0;
        for (int high = ascending.Length - 1; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = ascending[middle] > value ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    private static void ForEach(int count, bool shared, Action<int> body)
    {
        if (shared && count > 1)
        {
            Workers.ForEach(count, body);
            return;
        }

        for (int index = 0; index < count; index++)
        {
            body(index);
        }
    }

    private Shot[] Batch(long first, int count)
    {
        var shots = new Shot[count];
        var draws = new Draw[count];
        for (int k = 0; k < count; k++)
        {
            draws[k] = new Draw(k, new ShotRandom(seed, first + k));
        }

        foreach (var (term, group) in Choose(draws, [.. input.Components.Select(part => part.Weight)]))
        {
            var own = grids[term] ??= sizes.Copy();
            own.Fit(() => Attempt(term, own, group.Select(draw => draw with { Random = draw.Random.Copy() }).ToArray(), shots));
        }

        return shots;
    }

    private Shot[] Attempt(int term, GridSizes own, Draw[] draws, Shot[] shots)
    {
        // A failed attempt must not leave a trunk on grids that have since grown.
        (var kept, trunk) = (trunk, null);
        using var branch = kept?.Branch ?? plan.Start(input.Components[term].State, own);
        int index = plan.Advance(branch, kept?.Index ?? 0, plan.Steps.Count);
        if (branch.Parts > 1 && plan.Steps.Count - index > 1 && plan.OnlyReadsQuadratures(index))
        {
            DescendByPart(branch, index, draws, shots);
        }
        else
        {
            Descend(branch, index, draws, shots);
        }

        trunk = input.Components.Length == 1 ? (branch.Move(), index) : null;
        return shots;
    }

    /// <summary>
    /// No two shots share a continuous reading, so each goes on alone, and one part of the mixture is enough for it.
    /// </summary>
    private void DescendByPart(Branch branch, int index, Draw[] draws, Shot[] shots)
    {
        // The parts depend on the grids, so whatever might grow those is done before any is drawn.
        foreach (var reading in plan.Steps.Skip(index).Cast<ReadQuadrature>())
        {
            reading.Face(branch);
        }

        double[] weights = RowAlgebra.Weights(RowBlock.Of(branch.Data, branch.Data.Length / branch.Parts));
        var groups = Choose(draws, weights);
        Workers.ForEach(groups.Count, k =>
        {
            using var part = branch.Part(groups[k].Outcome, 1 / Math.Sqrt(weights[groups[k].Outcome]));
            Descend(part, index, groups[k].Draws, shots);
        });
    }

    /// <summary>Sends shots through the fork at a step, or finishes them if the steps have ended.</summary>
    private void Descend(Branch branch, int index, ArraySegment<Draw> draws, Shot[] shots)
    {
        bool shared = draws.Count >= ShotsWorthSharing && branch.Data.Length <= LargestSharedState;
        if (index == plan.Steps.Count)
        {
            Finish([.. branch.Record], draws, shots);
        }
        else if (plan.Steps[index] is ReadQuadrature reading)
        {
            var quantile = reading.Quantiles(branch);
            ForEach(draws.Count, shared, k =>
            {
                double value = quantile(draws[k].Random.NextDouble());
                if (index + 1 == plan.Steps.Count)
                {
                    double[] record = [.. branch.Record];
                    record[reading.Writes[0]] = value;
                    Finish(record, draws.Slice(k, 1), shots);
                    return;
                }

                using var fork = reading.SplitAt(branch, value);
                Follow(fork, 0, draws.Slice(k, 1));
            });
        }
        else
        {
            using var fork = ((ForkStep)plan.Steps[index]).Split(branch);
            var groups = Choose(draws, fork.Weights);
            ForEach(groups.Count, shared, k => Follow(fork, groups[k].Outcome, groups[k].Draws));
        }

        void Follow(Fork fork, int outcome, ArraySegment<Draw> group)
        {
            if (index + 1 == plan.Steps.Count)
            {
                double[] record = [.. branch.Record];
                fork.Write(outcome, record);
                Finish(record, group, shots);
                return;
            }

            using var child = fork.Child(outcome, 1 / Math.Sqrt(fork.Weights[outcome]));
            Descend(child, plan.Advance(child, index + 1, plan.Steps.Count), group, shots);
        }
    }

    private void Finish(double[] record, ArraySegment<Draw> draws, Shot[] shots)
    {
        Shot? shot = null;
        foreach (var draw in draws)
        {
            foreach (int variable in undrawn)
            {
                (record[variable], shot) = (draw.Random.NextDouble() < 0.5 ? 0 : 1, null);
            }

            shots[draw.Place] = shot ??= new Shot(
                [.. Array.ConvertAll(plan.Outputs, output => output.Evaluate(record))],
                [.. Array.ConvertAll(plan.RawBits, bit => record[bit] != 0)]);
        }
    }

    /// <summary>A shot on its way: its place in the batch and its random numbers.</summary>
    private readonly record struct Draw(int Place, ShotRandom Random);
}
