using Qcst.Devices;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>A compiled folder as one wide picture: the pulses, then what they do beside the ideal.</summary>
internal static class Overview
{
    private const double PulseWidth = 500;

    public static string Draw(CompiledFolder folder)
    {
        var (schedule, target) = (folder.Schedule, folder.Target);
        ScheduleRules.Require(schedule, target, Path.Combine(folder.Root, CompiledFolder.ScheduleName));
        long firstReadout = schedule.Instructions.OfType<Measure>().FirstOrDefault()?.Time ?? schedule.Duration;
        long opening = Math.Min(firstReadout + (firstReadout / 8), schedule.Duration / 8);
        Chart[] pulses =
        [
            new PulseChart($"One shot on {target.Name} (readouts in grey)", schedule, target, schedule.Duration) { Width = PulseWidth },
            new PulseChart("Its first pulses (I blue, Q orange)", schedule, target, opening) { Width = PulseWidth },
        ];
        return Picture.Columns([pulses, .. ResultPlates.Of(folder).Take(1).SelectMany(plate => plate.Charts.Take(2)).Select(chart => new[] { chart })]);
    }
}
