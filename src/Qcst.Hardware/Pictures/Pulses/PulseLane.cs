using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>One line of a timeline: a channel, with the readouts of its qubit or the slots of its mode.</summary>
/// <param name="Name">The channel's name.</param>
/// <param name="Channel">The channel, or null if the schedule names one that the target lacks.</param>
/// <param name="Events">Each instruction with its length in samples.</param>
/// <param name="Peak">The largest |s| that it plays.</param>
internal sealed record PulseLane(
    string Name, Channel? Channel, ImmutableArray<(Instruction Instruction, long Length)> Events, double Peak)
{
    private static readonly ChannelKind?[] Order =
        [ChannelKind.Mode, ChannelKind.Longitudinal, ChannelKind.Qubit, null, ChannelKind.ControlledPhase];

    /// <summary>The lanes that are in use. The schedule need not be valid.</summary>
    public static ImmutableArray<PulseLane> Of(Schedule schedule, Target target)
    {
        string DriveOf(string element, ChannelKind kind) =>
            target.Channels.FirstOrDefault(channel =>
                channel.Kind == kind && (channel.Mode ?? channel.Qubits[0]) == element)?.Name ?? element;

        IEnumerable<(string Lane, long Length)> Places(Instruction instruction) => instruction switch
        {
            Play play => [(play.Channel, SamplesOf(schedule, play).Length)],
            ShiftPhase shift => [(shift.Channel, 0)],
            Measure measure => [(DriveOf(measure.Qubit, ChannelKind.Qubit), ReadoutLength(target, measure.Qubit))],
            Slot slot => slot.Modes.Select(mode => (DriveOf(mode, ChannelKind.Mode), slot.Length)),
            _ => [],
        };

        double PeakOf(Play play) =>
            Math.Abs(play.Amplitude) * SamplesOf(schedule, play).Select(sample => sample.Magnitude).DefaultIfEmpty().Max();

        return [.. schedule.Instructions
            .SelectMany(Places, (instruction, place) => (place.Lane, Event: (instruction, place.Length)))
            .GroupBy(item => item.Lane, item => item.Event)
            .Select(lane => new PulseLane(
                lane.Key,
                target.ChannelNamed(lane.Key),
                [.. lane],
                lane.Select(item => item.instruction).OfType<Play>().Select(PeakOf).DefaultIfEmpty().Max()))
            .OrderBy(lane => Array.IndexOf(Order, lane.Channel?.Kind))
            .ThenBy(lane => target.Channels.IndexOf(lane.Channel!))];
    }

    public static ImmutableArray<Complex> SamplesOf(Schedule schedule, Play play) =>
        schedule.Waveforms.GetValueOrDefault(play.Waveform, []);

    private static long ReadoutLength(Target target, string qubit) =>
        target.Timing.Samples(target.Qubits.FirstOrDefault(known => known.Name == qubit)?.Readout?.DurationNs ?? 0);
}
