using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>A compiled folder as one wide picture: the pulses, then what they do beside the ideal.</summary>
internal static class Overview
{
    public static string Draw(CompiledFolder folder)
    {
        var (schedule, target) = (folder.Schedule, folder.Target);
        ScheduleRules.Require(schedule, target, Path.Combine(folder.Root, CompiledFolder.ScheduleName));
        long firstReadout = schedule.Instructions.OfType<Measure>().FirstOrDefault()?.Time ?? schedule.Duration;
        long opening = Math.Min(firstReadout + (firstReadout / 8), schedule.Duration / 4);
        var start = schedule with
        {
            Duration = opening,
            Instructions = [.. schedule.Instructions.Where(step => step.Time < opening)],
        };
        Chart[] pulses =
        [
            new PulseChart($"One shot on {target.Name} (readouts in grey)", schedule, target),
            new PulseChart("Its first pulses (I blue, Q orange)", start, target),
        ];
        return Picture.Columns([
            pulses,
            .. ResultPlates.Of(folder).Take(1).SelectMany(plate => plate.Charts.Take(2)).Select(chart => new[] { chart }),
        ]);
    }
}
