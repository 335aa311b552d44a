using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Draws shots. Each has random numbers of its own, so it does not matter which others it is run with. Without decoherence,
/// shots share one state for as long as they have drawn the same results. The results and the noise draw from separate streams,
/// so a seed gives the same shot with and without noise wherever no fault happens, and such runs can be subtracted.
/// </summary>
internal sealed class ShotWalk(Branching rules)
{
    private readonly Timeline timeline = rules.Timeline;

    /// <summary>The results of a range of shots, lazily and in order.</summary>
    /// <param name="starts">The terms of the input. Their weights are their chances.</param>
    /// <param name="shots">How many.</param>
    /// <param name="seed">Fixes them.</param>
    /// <param name="toEnd">Whether the final state matters, and not only the bits.</param>
    /// <param name="result">Makes the result of the shots that end in one branch.</param>
    public IEnumerable<T> Run<T>(List<PulseBranch> starts, long shots, long seed, bool toEnd, Func<PulseBranch, T> result)
    {
        int together = timeline.Device.Decoheres ? 1 : 8192, batches = Environment.ProcessorCount * (together == 1 ? 128 : 1);
        for (long done = 0; done < shots; done += (long)together * batches)
        {
            long first = done;
            var results = Workers.Map((int)Math.Min(batches, ((shots - first - 1) / together) + 1), true, batch =>
            {
                long start = first + ((long)batch * together);
                return Batch(starts, [.. Enumerable.Range(0, (int)Math.Min(together, shots - start))
                    .Select(k => new Streams(seed, start + k))], toEnd, result);
            });
            foreach (var item in results.SelectMany(batch => batch))
            {
                yield return item;
            }
        }
    }

    public Shot ShotOf(PulseBranch branch) => new([.. timeline.Outputs(branch.Controller.Bits)], [.. branch.Controller.Bits]);

    private T[] Batch<T>(List<PulseBranch> starts, Streams[] streams, bool toEnd, Func<PulseBranch, T> result)
    {
        var steps = toEnd ? timeline.Steps : timeline.OutcomeSteps;
        var results = new T[streams.Length];
        var pending = new Stack<(PulseBranch Branch, int Index, int[] Shots)>();
        void Share(List<PulseBranch> children, SplitStep? split, int index, IEnumerable<int> shots)
        {
            double[] weights = [.. children.Select(child => child.State.Weight)];
            (int Child, bool Misread) Draw(int shot)
            {
                int child = Pick(weights, streams[shot].Results);
                return (child, split is not null && streams[shot].Noise.NextDouble() < rules.Misreading(children[child], split));
            }

            foreach (var group in shots.GroupBy(Draw))
            {
                var child = children[group.Key.Child].WithChance(1 / weights[group.Key.Child]);
                pending.Push((group.Key.Misread ? child.Misread(split!.Bit) : child, index, [.. group]));
            }
        }

        Share(starts, null, 0, Enumerable.Range(0, streams.Length));
        while (pending.TryPop(out var item))
        {
            var (branch, index, shots) = item;
            for (; index < steps.Length && steps[index] is not SplitStep; index++)
            {
                branch = rules.Advance(toEnd ? branch : rules.Retire(branch, index), steps[index], streams[shots[0]].Noise);
            }

            if (steps.ElementAtOrDefault(index) is SplitStep split)
            {
                Share(Branching.Split(branch, split), split, index + 1, shots);
                continue;
            }

            var value = result(branch);
            Array.ForEach(shots, shot => results[shot] = value);
        }

        return results;
    }

    private static int Pick(double[] weights, ShotRandom random)
    {
        double left = random.NextDouble() * weights.Sum();
        int index = 0;
        while (index < weights.Length - 1 && (left -= weights[index]) >= 0)
        {
            index++;
        }

        return index;
    }

    private readonly struct Streams(long seed, long shot)
    {
        public ShotRandom Results { get; } = new(seed, shot);

        public ShotRandom Noise { get; } = new(seed, ~shot);
    }
}
