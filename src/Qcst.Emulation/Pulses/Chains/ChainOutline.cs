using Qcst.Devices;

namespace Qcst.Emulation;

/// <summary>A step of a link, or the samples of a stretch that lie in it.</summary>
internal readonly record struct LinkPart(TimelineStep Step, long From, long To)
{
    public long Length => To - From;
}

/// <summary>The steps from one measurement, or one phase that reads bits, to the next.</summary>
/// <param name="Phases">The shifts of the qubit's frame that read bits. They come first.</param>
/// <param name="Parts">The other steps.</param>
/// <param name="Reading">The measurement that ends it, if one does.</param>
internal sealed record Passage(FrameShift[] Phases, LinkPart[] Parts, QubitReading? Reading);

/// <summary>What can be said of a schedule's <see cref="Chain"/> before any pulse is integrated.</summary>
internal sealed class ChainOutline
{
    private const int MostBits = 62, MostVariantBits = 4, MostPassages = 200;

    private ChainOutline(Timeline timeline, int qubit)
    {
        (Timeline, Qubit) = (timeline, qubit);
        List<FrameShift> phases = [];
        List<LinkPart> parts = [];
        void Close(QubitReading? reading)
        {
            Passages.Add(new Passage([.. phases], [.. parts], reading));
            (phases, parts) = ([], []);
        }

        foreach (var step in timeline.OutcomeSteps.Where(step => step is not CoinToss))
        {
            if (step is QubitReading reading)
            {
                Close(reading);
            }
            else if (step is FrameShift shift && shift.Channel == timeline.Device.QubitFrames[qubit] && BitsReadBy([step]) != 0)
            {
                // The shift commutes with everything but the qubit's own pulses.
                if (parts.Exists(part => DrivesQubit(part.Step)))
                {
                    Close(null);
                }

                phases.Add(shift);
            }
            else
            {
                parts.Add(new LinkPart(step, 0, (step as Stretch)?.Length ?? 0));
            }
        }
    }

    public Timeline Timeline { get; }

    /// <summary>The one qubit that is driven and read.</summary>
    public int Qubit { get; }

    /// <summary>Whether a record can come about in more than one way.</summary>
    public bool IsNoisy => Timeline.Device.Decoheres || Timeline.Device.Qubits[Qubit] is { Error0: > 0 } or { Error1: > 0 };

    public List<Passage> Passages { get; } = [];

    /// <summary>Null unless the schedule has a <see cref="LoneQubit"/>, and its pulses read few bits at a time.</summary>
    public static ChainOutline? For(Timeline timeline)
    {
        if (timeline.BitCount > MostBits || LoneQubit(timeline) is not { } qubit)
        {
            return null;
        }

        var outline = new ChainOutline(timeline, qubit);
        return outline.Passages.Count <= MostPassages && outline.Passages.TrueForAll(passage =>
            BitOperations.PopCount(outline.BitsReadBy(passage.Parts.Select(part => part.Step))) <= MostVariantBits)
            ? outline
            : null;
    }

    /// <summary>The qubit, if the schedule reads and drives only one, and at most one mode, each through one line.</summary>
    public static int? LoneQubit(Timeline timeline)
    {
        var (device, steps) = (timeline.Device, timeline.OutcomeSteps);
        if (timeline.LastReading < 0)
        {
            return null;
        }

        int qubit = ((QubitReading)steps[timeline.LastReading]).Qubit;
        bool IsPlain(int channel) => device.FrameOf(channel) == channel
            && device.Channels[channel] is { Kind: ChannelKind.Mode } or { Kind: ChannelKind.Qubit }
            && (device.Channels[channel].Qubit < 0 || device.Channels[channel].Qubit == qubit);
        bool isAlone = steps.OfType<Stretch>().SelectMany(stretch => stretch.Tones).All(tone => IsPlain(tone.Shape.Channel))
            && steps.OfType<QubitReading>().All(reading => reading.Qubit == qubit)
            && steps.SelectMany(timeline.ModesMovedBy).Distinct().Count() <= 1
            && !device.CoupledModes.Where((modes, other) => other != qubit && modes.Length > 0).Any();
        return isAlone ? qubit : null;
    }

    public ulong BitsReadBy(IEnumerable<TimelineStep> steps) =>
        steps.SelectMany(Timeline.BitsReadBy).Aggregate(0UL, (bits, bit) => bits | (1UL << bit));

    public bool DrivesQubit(TimelineStep step) => step is Stretch stretch
        && Array.Exists(stretch.Tones, tone => Timeline.Device.Channels[tone.Shape.Channel].Kind == ChannelKind.Qubit);

    public bool MovesMode(TimelineStep step) => Timeline.ModesMovedBy(step).Any();

    /// <summary>The fewest vectors that must be followed for exact results, if the second part starts from some dozens.</summary>
    public double FewestVectors(int width)
    {
        const double SmallestBasis = 24;
        ulong[] reads =
            [.. Passages.Select(passage => BitsReadBy(passage.Parts.Select(part => part.Step).Concat(passage.Phases)))];
        double fewest = width * Math.Pow(2, Timeline.BitCount);
        ulong written = 0;
        foreach (var (index, passage) in Passages.Index())
        {
            written |= reads[index] | (passage.Reading is { } reading ? 1UL << reading.Bit : 0);
            int before = BitOperations.PopCount(written);
            int live = BitOperations.PopCount(written & reads.Skip(index + 1).Aggregate(0UL, (all, some) => all | some));
            fewest = Math.Min(
                fewest, (width * Math.Pow(2, before)) + (SmallestBasis * Math.Pow(2, Timeline.BitCount - before + live)));
        }

        return fewest;
    }
}
