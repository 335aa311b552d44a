using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>A time in which every drive is silent and waits for some measured bits.</summary>
/// <param name="Reads">The readouts, oldest first. The pause goes by the first one's bit.</param>
/// <param name="HoldEnd">When the waits end. The instrument's stall comes after that.</param>
/// <param name="End">When the lines are aligned again.</param>
internal sealed record QuaPause(ImmutableArray<ReadStep> Reads, long HoldEnd, long End);

/// <summary>
/// Finds where a shot can wait for its measured bits. QUA does not promise how long feedback takes, so all drives pause together.
/// </summary>
internal sealed class QuaPauses(ExportPlan plan, ShotPlan shot)
{
    private readonly List<LaneStep> driven = [.. shot.Timeline.Where(entry => entry.Lane.IsDrive).Select(entry => entry.Step)];
    private readonly List<ReadStep> reads = [.. shot.Timeline.Select(entry => entry.Step).OfType<ReadStep>()];

    private long Shortest => plan.Limits.MinWait;

    /// <summary>When a drive's step stops needing its element. A gate's hook does not fill the padding of its gap.</summary>
    public static long BusyUntil(LaneStep step) => step is GapStep { Slot: { } slot } ? step.Time + slot.Length : step.End;

    /// <summary>Whether no drive is busy strictly between two times, or across one time that is given twice.</summary>
    public bool IsSilent(long from, long to) =>
        !driven.Exists(step => step.Length > 0 && step.Time < to && BusyUntil(step) > from);

    public List<QuaPause> Find()
    {
        var pauses = new List<QuaPause>();
        foreach (var read in reads.OrderBy(read => read.End))
        {
            if (pauses is [.., var last] && last.End > Earliest(read) - Shortest && Place([.. last.Reads, read], 0) is { } both)
            {
                pauses[^1] = both;
            }
            else if (Place([read], pauses.LastOrDefault()?.End ?? 0) is { } own)
            {
                pauses.Add(own);
            }
            else if (FirstUse([read]) is { } use)
            {
                string bit = Quoted.Text(read.Bit);
                throw plan.Limits.Refusal(
                    $"the bit {bit} is needed at {plan.Lab.Time(use)}, and the drives are never all silent for its feedback",
                    $"{ExportPlan.Recompile} In a circuit, put a barrier after the measurement.");
            }
        }

        return pauses;
    }

    /// <summary>The soonest that a bit's waits may end: the stated latency, and time for the arithmetic.</summary>
    private long Earliest(ReadStep read) => OnClock(
        read.End + plan.Timing.Samples(plan.Limits.FeedbackLatencyNs + plan.Limits.PhaseArithmeticNs + plan.Limits.LookupNs));

    private static long OnClock(long time) => (time + QuaStack.CycleNs - 1) / QuaStack.CycleNs * QuaStack.CycleNs;

    private long? FirstUse(ImmutableArray<ReadStep> group) =>
        driven.Where(step => group.Any(read => step.Bits.Contains(read.Bit))).Min(step => (long?)step.Time);

    private QuaPause? Place(ImmutableArray<ReadStep> group, long notBefore)
    {
        long stall = plan.Limits.StallAfter(group[0].Bit), earliest = Math.Max(group.Max(Earliest), notBefore + Shortest);
        if (FirstUse(group) is not { } use)
        {
            // A bit that nothing reads gets the same code as any other, so that a calibration sees the experiment's timing.
            var pause = Pause(earliest);
            bool shotGoesOn = driven.Concat(reads).Any(step => step.Length > 0 && step.Time >= pause.End);
            bool interrupts =
                reads.Exists(read => read.Time < pause.End && read.End > pause.HoldEnd - Shortest && !group.Contains(read));
            return shotGoesOn && !interrupts && IsSilent(pause.HoldEnd - Shortest, pause.End) ? pause : null;
        }

        var later =
            driven.Where(step => step.Length > 0).Select(step => BusyUntil(step) + Shortest).Where(time => time > earliest);
        return later.Order().Prepend(earliest).Select(Pause)
            .FirstOrDefault(pause => pause.End <= use && IsSilent(pause.HoldEnd - Shortest, pause.End));

        // A readout or a gate's hook cannot be padded, so a wait before it that is too short to play goes into the pause.
        QuaPause Pause(long holdEnd)
        {
            long end = holdEnd + stall;
            long spare = reads.Concat<LaneStep>(driven.OfType<GapStep>().Where(gap => gap.Slot is not null))
                .Select(step => step.Time - end).FirstOrDefault(wait => wait > 0 && wait < Shortest);
            return new QuaPause(group, holdEnd + spare, end + spare);
        }
    }
}
