namespace Qcst.Formats;

/// <summary>The part of a shot between two aligns.</summary>
/// <param name="End">When it ends.</param>
/// <param name="Steps">The steps that start in it, by time.</param>
/// <param name="Pause">The pause that it ends with, if any.</param>
internal sealed record QuaSection(long End, List<(Lane Lane, LaneStep Step)> Steps, QuaPause? Pause);

/// <summary>
/// Cuts a shot so that readouts, pauses, conditional pulses and gates under test fall between runs of plain pulses.
/// </summary>
internal static class QuaSections
{
    public static IEnumerable<QuaSection> Of(ExportPlan plan, ShotPlan shot)
    {
        var finder = new QuaPauses(plan, shot);
        var pauses = finder.Find().ToDictionary(pause => pause.End);
        var steps = shot.Timeline.ToList();
        var cuts = steps.SelectMany(entry => WantedCuts(entry.Step, steps))
            .Where(time => time > 0 && finder.IsSilent(time, time))
            .Where(time => !pauses.Values.Any(pause => time > pause.HoldEnd - plan.Limits.MinWait && time < pause.End))
            .Union(pauses.Keys).Append(shot.End).Distinct().Order();
        long start = 0;
        foreach (long end in cuts)
        {
            var own = steps.FindAll(entry => entry.Step.Time >= start && entry.Step.Time < end);
            yield return new QuaSection(end, own, pauses.GetValueOrDefault(end));
            start = end;
        }
    }

    private static long[] WantedCuts(LaneStep step, List<(Lane Lane, LaneStep Step)> all) => step switch
    {
        ReadStep => [step.Time],
        ToneStep { Conditions.IsEmpty: false } => WithOverlaps(step, all),
        GapStep { Slot: not null } => [step.Time, WithOverlaps(step, all)[1]],
        _ => [],
    };

    /// <summary>The start and end of a step, widened until no drive is busy across either.</summary>
    private static long[] WithOverlaps(LaneStep step, List<(Lane Lane, LaneStep Step)> all)
    {
        var driven = all.Where(entry => entry.Lane.IsDrive).Select(entry => entry.Step).ToList();
        var (start, end) = (step.Time, QuaPauses.BusyUntil(step));
        while (Across(start) is { } earlier)
        {
            start = earlier.Time;
        }

        while (Across(end) is { } later)
        {
            end = QuaPauses.BusyUntil(later);
        }

        return [start, end];

        LaneStep? Across(long time) => driven.Find(other => other.Time < time && QuaPauses.BusyUntil(other) > time);
    }
}
