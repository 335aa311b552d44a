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
/// How many consecutive shots share one history of <see cref="Wandering"/>. Each is still a true trajectory, so means are
/// unbiased, but only families are independent.
/// </param>
internal sealed class ShotWalk(Branching rules, bool toEnd = false, int family = 1)
{
    private const int LargestBatch = 8192, LargestNoisyBatch = 512, LargestJitteredBatch = 128;

    private readonly Timeline timeline = rules.Timeline;
    private readonly TimelineStep[] steps = toEnd ? rules.Timeline.Steps : rules.Timeline.OutcomeSteps;
    private readonly Wandering wandering = new(rules.Timeline);

    /// <summary>The results of a range of shots, lazily and in order.</summary>
    /// <param name="starts">The terms of the input. Their weights are their chances.</param>
    /// <param name="shots">How many.</param>
    /// <param name="seed">Fixes them.</param>
    /// <param name="result">Makes the result of the shots that end in one branch.</param>
    public IEnumerable<T> Run<T>(List<PulseBranch> starts, long shots, long seed, Func<PulseBranch, T> result)
    {
        int cores = Environment.ProcessorCount;
        int largest = timeline.Device.Jitters ? LargestJitteredBatch
            : timeline.Device.Decoheres ? LargestNoisyBatch
            : LargestBatch;
        int together = family * (int)Math.Clamp(shots / (cores * family), 1, Math.Max(largest / family, 1));
        int batches = (timeline.Device.Decoheres ? 4 : 1) * cores;
        for (long done = 0; done < shots; done += (long)together * batches)
        {
            long first = done;
            var results = Workers.MapOutermost((int)Math.Min(batches, ((shots - first - 1) / together) + 1), batch =>
            {
                long start = first + ((long)batch * together);
                var ends = new T[Math.Min(together, shots - start)];
                Member[] members = [.. ends.Select((_, k) => new Member(k, seed, start + k, (start + k) / family))];
                Walk([.. Divide(starts, null, 0, members)], group =>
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
            bool wanders = (toEnd || index < timeline.LastReading) && wandering.ActsAt(index);
            bool relaxes = timeline.Device.Decoheres && branch.Controller.Held.Length > 0;
            if (members.Length > 1 && (relaxes || (wanders && members[0].History != members[^1].History)))
            {
                foreach (var those in members.GroupBy(member => relaxes ? member.Place : member.History.Family))
                {
                    pending.Push(group with { Members = [.. those] });
                }
            }
            else if (ModeToHold(group) is >= 0 and var mode)
            {
                var (weights, holding) = HeldModes.Count(branch, mode);
                foreach (var those in members.GroupBy(member => Pick(weights, member.Results)))
                {
                    pending.Push(new Group(holding(those.Key), index, [.. those]));
                }
            }
            else if (index < steps.Length && steps[index] is SplitStep split)
            {
                Divide(Branching.Split(branch, split), split, index + 1, members).ForEach(pending.Push);
            }
            else if (Step(wanders ? group with { Branch = wandering.CaughtUp(branch, index, members[0].History) } : group, arrive)
                is { } next)
            {
                pending.Push(next);
            }
        }
    }

    private int ModeToHold(Group group)
    {
        var state = group.Branch.State;
        for (int mode = 0; !toEnd && mode < timeline.HeldAt.Length; mode++)
        {
            if (timeline.HeldAt[mode] == group.Index && timeline.LastInfluence[mode] >= group.Index && !state.IsSpectator(mode))
            {
                return mode;
            }
        }

        return -1;
    }

    /// <summary>Takes a step that reads nothing, and returns those of the group that go on together.</summary>
    private Group? Step(Group group, Action<Group> arrive)
    {
        var (branch, index, members) = group;
        if (index == steps.Length)
        {
            arrive(group);
            return null;
        }

        branch = toEnd ? branch : rules.Retire(branch, index);
        return timeline.Device.Decoheres && steps[index] is Stretch stretch
            ? Survivors(group with { Branch = branch }, stretch, arrive)
            : new Group(rules.Advance(branch, steps[index]), index + 1, members);
    }

    /// <summary>Those of a group that go on together after a noisy stretch. The others are taken to their ends at once.</summary>
    private Group? Survivors(Group group, Stretch stretch, Action<Group> arrive)
    {
        var (branch, drives) = (group.Branch, new Drives(timeline.Device, stretch, group.Branch.Controller));
        var jittered = wandering.ActsAt(group.Index)
            ? branch with { Controller = wandering.Shake(drives, branch.Controller, group.Index, group.Members[0].History) }
            : branch;
        var jumps = rules.Jumps(branch.State, drives);
        Group Ending(RowState end, Member[] members) => new(
            HeldModes.Relaxed(rules.After(jittered, end), timeline.Device, stretch.Length, members[0].Noise),
            group.Index + 1,
            members);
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
            child = split is null ? child : child with { Chance = child.Chance * weights[drawn.Child] / weights.Sum() };
            return new Group(drawn.Misread ? child.Misread(split!.Bit) : child, index, those);
        }

        return members is [var alone]
            ? [Following(Draw(alone), members)]
            : [.. members.GroupBy(Draw).Select(those => Following(those.Key, [.. those]))];
    }

    /// <summary>The shots that are in one branch before a step.</summary>
    private readonly record struct Group(PulseBranch Branch, int Index, Member[] Members);

    /// <summary>A shot's place in its batch, and its random numbers.</summary>
    private sealed class Member(int place, long seed, long shot, long family)
    {
        public int Place => place;

        public ShotRandom Results { get; } = new(seed, shot);

        public ShotRandom Noise { get; } = new(seed, ~shot);

        public Wandering.History History => new(seed, family);
    }
}
