using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>What a stack can play. The figures that can be set are those that a target's "lab" section may change.</summary>
/// <param name="Key">The stack's folder, and its key in the "lab" section.</param>
/// <param name="Title">Its name in messages.</param>
/// <param name="Grid">The clock period, in samples.</param>
/// <param name="MinPulse">The fewest samples in a pulse.</param>
/// <param name="MinWait">The fewest samples in a wait.</param>
/// <param name="MostOscillatorHz">The highest intermediate frequency, or null if frames are given at the carrier.</param>
internal sealed record StackLimits(string Key, string Title, int Grid, int MinPulse, int MinWait, double? MostOscillatorHz)
{
    /// <summary>One step of a 16-bit converter, as a fraction of its full output.</summary>
    public const double DacStep = 1.0 / (1 << 15);

    public const double LongestNs = 1e6;

    /// <summary>From the end of an integration window until its bit can steer a pulse.</summary>
    public double FeedbackLatencyNs { get; init; }

    /// <summary>The time to add one bit's term to a phase.</summary>
    public double PhaseArithmeticNs { get; init; }

    /// <summary>The time to read a table.</summary>
    public double LookupNs { get; init; }

    public int? MaxLookupBits { get; init; }

    /// <summary>The waveform memory of a line, with I and Q counted apart.</summary>
    public int WaveformSamples { get; init; } = int.MaxValue;

    /// <summary>The instruction memory of a line.</summary>
    public int Instructions { get; init; } = int.MaxValue;

    /// <summary>Whether this is hardware, with 1 ns samples and mixers, and not an interchange format.</summary>
    public bool IsInstrument => MostOscillatorHz is not null;

    /// <summary>Whether all drives wait together for a measured bit, so that none may be playing then.</summary>
    public bool PausesForFeedback { get; init; }

    /// <summary>How much longer than its waits a pause for feedback takes, unless it has a figure of its own.</summary>
    public long StallNs { get; init; }

    /// <summary>The same for the pause after each of these bits, as measured.</summary>
    public ImmutableDictionary<string, long> StallsNs { get; init; } = [];

    public long LongestStallNs => StallsNs.Values.Append(StallNs).Max();

    public long StallAfter(string bit) => StallsNs.GetValueOrDefault(bit, StallNs);

    /// <summary>These limits, with those that every stack's section may set.</summary>
    /// <param name="section">The stack's part of the "lab" section.</param>
    /// <param name="mostLookupBits">The highest that max_lookup_bits may be.</param>
    /// <param name="ownKeys">The further keys that this stack allows.</param>
    public StackLimits With(JsonField section, int mostLookupBits, params string[] ownKeys)
    {
        string[] keys =
        [
            "channels", "readouts", "feedback_latency_ns", "phase_arithmetic_ns", "max_lookup_bits", "waveform_samples",
            "instructions",
        ];
        section.Only([.. keys, .. ownKeys]);
        return this with
        {
            FeedbackLatencyNs = section.Optional("feedback_latency_ns")?.Number(0, LongestNs) ?? FeedbackLatencyNs,
            PhaseArithmeticNs = section.Optional("phase_arithmetic_ns")?.Number(0, LongestNs) ?? PhaseArithmeticNs,
            LookupNs = section.Optional("lookup_ns")?.Number(0, LongestNs) ?? LookupNs,
            MaxLookupBits = section.Optional("max_lookup_bits")?.Integer(0, mostLookupBits) ?? MaxLookupBits,
            WaveformSamples = section.Optional("waveform_samples")?.Integer(1, int.MaxValue) ?? WaveformSamples,
            Instructions = section.Optional("instructions")?.Integer(1, int.MaxValue) ?? Instructions,
        };
    }

    /// <summary>The finest grid that lies on both a target's and this stack's.</summary>
    public int CommonGrid(Timing timing) =>
        timing.Granularity * Grid / (int)BigInteger.GreatestCommonDivisor(timing.Granularity, Grid);

    /// <summary>The error for something that this stack cannot do.</summary>
    public QcstException Refusal(FormattableString cause, string remedy) =>
        new($"cannot export to {Title}: {FormattableString.Invariant(cause)}", remedy);
}
