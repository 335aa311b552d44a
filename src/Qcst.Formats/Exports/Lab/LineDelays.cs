using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>
/// Takes the lines' delays out. A schedule's times are times of arrival, and no line can be sent before time 0, so the lines
/// that arrive sooner are held back.
/// </summary>
internal sealed class LineDelays
{
    private const double NotableNs = 1;

    private readonly Dictionary<string, long> shifts = [];

    public LineDelays(Scan scan, Target target, LabSetup lab)
    {
        var timing = lab.Tighten(target);

        // A qubit's line has the most conditional pulses, so it is the one that stays on the grid.
        double anchorNs = target.Channels.FirstOrDefault(channel => channel.Kind == ChannelKind.Qubit)?.DelayNs ?? 0;
        var early = new Dictionary<string, long>();
        foreach (var channel in target.Channels.Where(_ => target.Channels.Any(other => other.DelayNs != 0)))
        {
            double wanted = (channel.DelayNs - anchorNs) / lab.SampleNs;
            int step = MustKeepToGrid(scan, channel) ? timing.Granularity : 1;
            long taken = early[lab.Channels[channel.Name].Id] = step * (long)Math.Round(wanted / step);
            if (Math.Abs(wanted - taken) * lab.SampleNs is > NotableNs and var leftNs)
            {
                Warnings.Add(FormattableString.Invariant(
                    $"The {lab.Limits.Title} export can move {Quoted.Text(channel.Name)} only in steps of {lab.Time(step)}, ")
                    + FormattableString.Invariant($"which leaves {leftNs:0.0} ns of its delay_ns."));
            }
        }

        // A readout may be late, but must not start before the qubit's last pulse has arrived.
        foreach (var readout in lab.Readouts.Values)
        {
            early[readout.Id] = timing.Granularity * (long)Math.Floor(-anchorNs / lab.SampleNs / timing.Granularity);
        }

        if (early.Values.Any(samples => samples != 0))
        {
            // The extra wait keeps every line's first wait long enough to play.
            long common = timing.OnGrid(Math.Max(0, early.Values.Max()) + timing.MinWait);
            shifts = early.ToDictionary(line => line.Key, line => common - line.Value);
        }
    }

    public List<string> Warnings { get; } = [];

    /// <summary>How many samples later than the schedule says a line is sent.</summary>
    public long Of(LabLine line) => shifts.GetValueOrDefault(line.Id);

    /// <summary>A pulse is moved off the grid by padding it, which cannot be done beside a conditional pulse or a slot.</summary>
    private static bool MustKeepToGrid(Scan scan, Channel channel) =>
        scan.Settings.SelectMany(setting => setting.Schedule.Instructions).Any(instruction => instruction switch
        {
            Play play => play.Channel == channel.Name && !play.Conditions.IsEmpty,
            Slot slot => channel.Kind == ChannelKind.Mode && slot.Modes.Contains(channel.Mode!),
            _ => false,
        });
}
