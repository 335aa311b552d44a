using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>A target's "lab" section as it bears on one stack, with defaults and placeholders filled in.</summary>
/// <param name="Stack">The stack.</param>
/// <param name="Limits">What it can play.</param>
/// <param name="SampleNs">The target's sample period, in which all lengths here are counted.</param>
/// <param name="Channels">The line of each of the target's channels, by name.</param>
/// <param name="Readouts">The line of each qubit that can be measured, by name.</param>
internal sealed record LabSetup(
    ControlStack Stack,
    StackLimits Limits,
    double SampleNs,
    ImmutableDictionary<string, LabLine> Channels,
    ImmutableDictionary<string, LabLine> Readouts)
{
    public required int Shots { get; init; }

    /// <summary>The wait that opens each shot. The oscillators' phases are reset at its end.</summary>
    public required long Rest { get; init; }

    /// <summary>The time from that reset to the schedule's time 0, in which the lab prepares its input state.</summary>
    public required long Lead { get; init; }

    /// <summary>Starts the generator of random bits on a stack that has none of its own.</summary>
    public required uint Seed { get; init; }

    /// <summary>The channels' lines, then the readouts'.</summary>
    public IEnumerable<LabLine> Lines => Channels.Values.Concat(Readouts.Values).OrderBy(line => line.Id, StringComparer.Ordinal);

    /// <summary>The shots of a run: whole rounds, as many as the scan asks for, or else enough for the lab's count.</summary>
    public long ShotsOf(Scan scan) =>
        scan.ShotsPerRound * (scan.Rounds ?? ((Shots + scan.ShotsPerRound - 1) / scan.ShotsPerRound));

    /// <summary>The phase, in turns, that a frequency gains over some samples.</summary>
    public double Turns(double hertz, double samples) => hertz * SampleNs * 1e-9 * samples % 1;

    /// <summary>A number of samples as a time, for messages and comments.</summary>
    public string Time(long samples) => FormattableString.Invariant($"{samples * SampleNs} ns");

    /// <summary>The target's timing with this stack's limits added.</summary>
    public Timing Tighten(Target target)
    {
        var timing = target.Timing;
        if (Limits.IsInstrument && timing.SampleNs != 1)
        {
            throw Limits.Refusal(
                $"its sample period is 1 ns and the target's is {timing.SampleNs} ns", "Set timing.sample_ns to 1.");
        }

        var (lookup, afterNewestBit) = Stack.Arithmetic(Limits);
        double overhang = target.Qubits.Where(qubit => qubit.Readout is not null)
            .Select(qubit => (Readouts[qubit.Name].Readout!.Length * SampleNs) - qubit.Readout!.DurationNs).Append(0).Max();

        // A line that is sent early needs its bit early, and one that is moved off the grid loses a step of its silence.
        var delays = target.Channels.Select(channel => channel.DelayNs).Append(0).ToList();
        double rounding = delays.Exists(delay => delay != 0) ? Limits.CommonGrid(timing) * SampleNs : 0;
        double latency = overhang + Limits.FeedbackLatencyNs + afterNewestBit + Limits.LongestStallNs;
        return timing with
        {
            Granularity = Limits.CommonGrid(timing),
            MinPulse = Math.Max(timing.MinPulse, Limits.MinPulse),
            MinWait = Math.Max(timing.MinWait, Limits.MinWait),
            FeedbackLatencyNs = Math.Max(timing.FeedbackLatencyNs, latency + delays.Max() + (2 * rounding)),
            PhaseArithmeticNs = Math.Max(timing.PhaseArithmeticNs, Widened(Limits.PhaseArithmeticNs)),
            LookupNs = Math.Max(timing.LookupNs, Widened(lookup)),
            MaxLookupBits = new[] { timing.MaxLookupBits, Limits.MaxLookupBits }.Min(),

            // With one qubit, the gates wait for its bit anyway.
            PausesForFeedback = timing.PausesForFeedback || (Limits.PausesForFeedback && target.Qubits.Length > 1),
        };

        double Widened(double silenceNs) => silenceNs == 0 ? 0 : silenceNs + rounding;
    }
}
