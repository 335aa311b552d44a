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

        // Qblox has no tables: it takes one conditional step for each product of the bits, and half of those hold the newest bit.
        int products = 1 << (Limits.MaxLookupBits ?? 0);
        var (lookup, afterNewestBit) = Stack == ControlStack.Qblox
            ? ((products - 1) * Limits.PhaseArithmeticNs, Math.Max(1, products / 2) * Limits.PhaseArithmeticNs)
            : (Limits.LookupNs, Limits.PhaseArithmeticNs + Limits.LookupNs);
        double overhang = target.Qubits.Where(qubit => qubit.Readout is not null)
            .Select(qubit => (Readouts[qubit.Name].Readout!.Length * SampleNs) - qubit.Readout!.DurationNs).Append(0).Max();
        return timing with
        {
            Granularity = Limits.CommonGrid(timing),
            MinPulse = Math.Max(timing.MinPulse, Limits.MinPulse),
            MinWait = Math.Max(timing.MinWait, Limits.MinWait),
            FeedbackLatencyNs = Math.Max(timing.FeedbackLatencyNs, overhang + Limits.FeedbackLatencyNs + afterNewestBit),
            PhaseArithmeticNs = Math.Max(timing.PhaseArithmeticNs, Limits.PhaseArithmeticNs),
            LookupNs = Math.Max(timing.LookupNs, lookup),
            MaxLookupBits = new[] { timing.MaxLookupBits, Limits.MaxLookupBits }.Min(),
        };
    }
}
