using Qcst.Circuits;
using Qcst.Devices;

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

    public static StackLimits Of(ControlStack stack) => stack switch
    {
        ControlStack.Qua => new("qua", "QUA", Grid: 4, MinPulse: 16, MinWait: 16, MostOscillatorHz: 350e6)
        {
            FeedbackLatencyNs = 252,
            PhaseArithmeticNs = 16,
            LookupNs = 64,
            MaxLookupBits = 12,
            WaveformSamples = 65_000,
            Instructions = 16_384,
        },

        // A sequencer takes 4 ns to issue an instruction. A pulse needs up to four and a wait two,
        // so shorter ones would starve it.
        ControlStack.Qblox => new("qblox", "Qblox", Grid: 4, MinPulse: 16, MinWait: 8, MostOscillatorHz: 500e6)
        {
            FeedbackLatencyNs = 392,
            PhaseArithmeticNs = 16,
            MaxLookupBits = 2,
            WaveformSamples = 16_384,
            Instructions = 16_384,
        },
        _ => new("openpulse", "OpenPulse", Grid: 1, MinPulse: 0, MinWait: 0, MostOscillatorHz: null),
    };

    /// <summary>The finest grid that lies on both a target's and this stack's.</summary>
    public int CommonGrid(Timing timing) =>
        timing.Granularity * Grid / (int)BigInteger.GreatestCommonDivisor(timing.Granularity, Grid);

    /// <summary>The error for something that this stack cannot do.</summary>
    public QcstException Refusal(FormattableString cause, string remedy) =>
        new($"cannot export to {Title}: {FormattableString.Invariant(cause)}", remedy);
}
