using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Draws shots. They share one state for as long as they have drawn the same results and met no jump, but each has random numbers
/// of its own, so it does not matter which others it is run with. The results and the noise draw from separate streams, so a seed
/// gives the same shot with and without noise wherever no fault happens, and such runs can be subtracted.
/// </summary>
/// <param name="rules">What the steps do.</param>
/// <param name="toEnd">Whether the final state matters, and not only the bits.</param>
/// <param name="family">
/// How many consecutive shots share the modes' jitter while they share a state. Each is still a true trajectory, so means are
/// unbiased, but only families are independent.
/// </param>
internal sealed class ShotWalk(Branching rules, bool toEnd = false, int family = 1)
{
    private const int LargestBatch = 8192, LargestNoisyBatch = 512, FamiliesForEachCore = 128;

    private readonly Timeline timeline = rules.Timeline;
    private readonly TimelineStep[] steps = toEnd ? rules.Timeline.Steps : rules.Timeline.OutcomeSteps;

    /// <summary>The results of a range of shots, lazily and in order.</summary>
    /// <param name="starts">The terms of the input. Their weights are their chances.</param>
    /// <param name="shots">How many.</param>
    /// <param name="seed">Fixes them.</param>
    /// <param name="result">Makes the result of the shots that end in one branch.</param>
    public IEnumerable<T> Run<T>(List<PulseBranch> starts, long shots, long seed, Func<PulseBranch, T> result)
    {
        int cores = Environment.ProcessorCount;
        var (together, batches) = timeline.Device.Jitters ? (family, cores * Math.Max(FamiliesForEachCore / family, 16))
            : timeline.Device.Decoheres ? ((int)Math.Clamp(shots / (2 * cores), 1, LargestNoisyBatch), 4 * cores)
            : (LargestBatch, cores);
        for (long done = 0; done < shots; done += (long)together * batches)
        {
            long first = done;
            var results = Workers.MapOutermost((int)Math.Min(batches, ((shots - first - 1) / together) + 1), batch =>
            {
                long start = first + ((long)batch * together);
                var ends = new T[Math.Min(together, shots - start)];
                Walk([.. Divide(starts, null, 0, [.. ends.Select((_, k) => new Member(k, seed, start + k))])], group =>
                {
                    var value = result(toEnd ? rules.Settled(group.Branch) : group.Branch);
                    Array.ForEach(group.Members, member => ends[member.Place] = value);
                });
                return ends;
            });
            foreach (var item in results.SelectMany(batch => batch))
            {
                yield return item;
            }
        }
    }

    public Shot ShotOf(PulseBranch branch) => new([.. timeline.Outputs(branch.Controller.Bits)], [.. branch.Controller.Bits]);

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

    private void Walk(Group[] groups, Action<Group> arrive)
    {
        var pending = new Stack<Group>(groups);
        while (pending.TryPop(out var group))
        {
            var (branch, index, members) = group;
            if (index == steps.Length)
            {
                arrive(group);
            }
            else if (steps[index] is SplitStep split)
            {
                Divide(Branching.Split(branch, split), split, index + 1, members).ForEach(pending.Push);
            }
            else
            {
                branch = toEnd ? branch : rules.Retire(branch, index);
                if ((timeline.Device.Decoheres && steps[index] is Stretch stretch
                    ? Survivors(group with { Branch = branch }, stretch, arrive)
                    : new Group(rules.Advance(branch, steps[index]), index + 1, members)) is { } next)
                {
                    pending.Push(next);
                }
            }
        }
    }

    /// <summary>Those of a group that go on together after a noisy stretch. The others are taken to their ends at once.</summary>
    private Group? Survivors(Group group, Stretch stretch, Action<Group> arrive)
    {
        var jumps = rules.Jumps(group.Branch, stretch, group.Members[0].Noise);
        var jittered = group.Branch with { Controller = group.Branch.Controller.Jittered(timeline.Device, jumps.Jitters) };
        Group Ending(RowState end, Member[] members) => new(rules.After(jittered, end), group.Index + 1, members);
        if (group.Members is [var alone])
        {
            return Ending(jumps.Draw(alone.Noise) ?? jumps.WithoutJumps(), group.Members);
        }

        List<Member> survivors = [];
        foreach (var member in group.Members)
        {
            if (jumps.Draw(member.Noise) is { } end)
            {
                Walk([Ending(end, [member])], arrive);
            }
            else
            {
                survivors.Add(member);
            }
        }

        return survivors.Count == 0 ? null : Ending(jumps.WithoutJumps(), [.. survivors]);
    }

    /// <summary>Lets each member draw one of some branches, and whether the split that made them is misread.</summary>
    private List<Group> Divide(List<PulseBranch> children, SplitStep? split, int index, Member[] members)
    {
        double[] weights = [.. children.Select(child => child.State.Weight)];
        (int Child, bool Misread) Draw(Member member)
        {
            int child = Pick(weights, member.Results);
            return (child, split is not null && member.Noise.NextDouble() < rules.Misreading(children[child], split));
        }

        Group Following((int Child, bool Misread) drawn, Member[] those)
        {
            var child = children[drawn.Child].WithChance(1 / weights[drawn.Child]);
            return new Group(drawn.Misread ? child.Misread(split!.Bit) : child, index, those);
        }

        return members is [var alone]
            ? [Following(Draw(alone), members)]
            : [.. members.GroupBy(Draw).Select(those => Following(those.Key, [.. those]))];
    }

    /// <summary>The shots that are in one branch before a step.</summary>
    private readonly record struct Group(PulseBranch Branch, int Index, Member[] Members);

    /// <summary>A shot's place in its batch, and its random numbers.</summary>
    private sealed class Member(int place, long seed, long shot)
    {
        public int Place => place;

        public ShotRandom Results { get; } = new(seed, shot);

        public ShotRandom Noise { get; } = new(seed, ~shot);
    }
}
