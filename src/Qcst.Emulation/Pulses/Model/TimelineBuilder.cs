using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Emulation;

/// <summary>
/// Cuts a schedule into steps that follow one another, wherever a play starts or ends or something happens at once.
/// </summary>
internal sealed class TimelineBuilder(
    Schedule schedule,
    Target target,
    DeviceRates device,
    IReadOnlyDictionary<string, int> bits,
    IReadOnlyDictionary<string, Operation> slots)
{
    // Bounds the buffers of a stretch, and the work that a quantum jump makes the engine repeat.
    private const int LongestDriven = 2048;

    // Inside a qubit's waveform, a silence of this many samples is worth a cut: the qubit is diagonal meanwhile.
    private const int ShortestSilence = 8;

    private readonly Dictionary<string, int> channels = target.Channels.Index().ToDictionary(c => c.Item.Name, c => c.Index);
    private readonly List<TimelineStep> steps = [];
    private readonly List<Sounding> sounding = [];
    private readonly HashSet<int> tossed = [];
    private long now;

    public TimelineStep[] Build()
    {
        foreach (var instruction in schedule.Instructions)
        {
            AdvanceTo(instruction.Time);
            Add(instruction);
        }

        AdvanceTo(schedule.Duration);
        Toss(schedule.RandomBits);
        return [.. steps];
    }

    private void Add(Instruction instruction)
    {
        switch (instruction)
        {
            case Play play:
                Toss(play.Conditions.Select(test => test.Bit));
                sounding.Add(new Sounding(play, channels[play.Channel], schedule.Waveforms[play.Waveform], GuardOf(play)));
                break;
            case ShiftPhase shift:
                Toss(shift.Phase.Variables);
                Add(new FrameShift(channels[shift.Channel], shift.Phase));
                break;
            case Measure measure:
                int qubit = target.QubitIndex(measure.Qubit);
                steps.Add(new QubitReading(qubit, bits[measure.Bit], device.Qubits[qubit].Kicks));
                break;
            case Slot slot:
                steps.Add(new SlotFill(slot.Time, SlotGates.For(slot, slots), [.. slot.Modes.Select(target.ModeIndex)]));
                break;
        }
    }

    /// <summary>
    /// A play keeps the phase that it started with, so a shift waits for the end of whichever sounds on its channel.
    /// </summary>
    private void Add(FrameShift shift)
    {
        var plays = sounding.FindAll(play => play.Channel == shift.Channel);
        plays.ForEach(play => play.After.Add(shift with { When = play.Guard }));
        if (plays.TrueForAll(play => play.Guard.Tests.Length > 0))
        {
            steps.Add(shift with { Unless = [.. plays.Select(play => play.Guard)] });
        }
    }

    private Guard GuardOf(Play play) => new([.. play.Conditions.Select(test => (bits[test.Bit], test.IsSet))]);

    /// <summary>A random bit is drawn when it is first read, so that the branches share all the work before that.</summary>
    private void Toss(IEnumerable<string> names) => steps.AddRange(
        names.Select(name => bits[name]).Where(bit => bit < schedule.RandomBits.Length && tossed.Add(bit))
        .Select(bit => new CoinToss(bit)));

    private void AdvanceTo(long time)
    {
        while (now < time)
        {
            long end = sounding.Select(NextChange).Append(time).Min();
            Append(new Stretch(end - now, [.. sounding.Select(play => ToneOf(play, (int)(end - now))).OfType<Tone>()]));
            now = end;
            steps.AddRange(sounding.Where(play => play.End == now).SelectMany(play => play.After));
            sounding.RemoveAll(play => play.End == now);
        }
    }

    /// <summary>
    /// Joins a stretch to the one before it, even across a short silence, if neither drives a qubit: longer steps are cheaper.
    /// </summary>
    private void Append(Stretch stretch)
    {
        bool Joinable(Stretch other) =>
            other.Tones.Length > 0
                && Array.TrueForAll(other.Tones, tone => device.Channels[tone.Shape.Channel].Kind != ChannelKind.Qubit);
        (long gap, int count) = steps is [.., Stretch { Tones: [] } silence] ? (silence.Length, 2) : (0, 1);
        if (Joinable(stretch) && steps.Count >= count && steps[^count] is Stretch earlier && Joinable(earlier)
            && earlier.Length + gap + stretch.Length <= LongestDriven)
        {
            int delay = (int)(earlier.Length + gap);
            stretch = new Stretch(
                delay + stretch.Length, [.. earlier.Tones, .. stretch.Tones.Select(tone => tone with { Delay = delay })]);
            steps.RemoveRange(steps.Count - count, count);
        }

        steps.Add(stretch);
    }

    private long NextChange(Sounding play)
    {
        var rest = play.Samples.AsSpan((int)(now - play.Play.Time), (int)Math.Min(play.End - now, LongestDriven));
        if (device.Channels[play.Channel].Kind != ChannelKind.Qubit)
        {
            return now + rest.Length;
        }

        int silence = rest.IndexOf(new Complex[ShortestSilence]);
        int change = silence == 0 ? rest.IndexOfAnyExcept(Complex.Zero) : silence;
        return now + (change < 0 ? rest.Length : change);
    }

    private Tone? ToneOf(Sounding sound, int length)
    {
        var play = sound.Play;
        int skip = (int)(now - play.Time);
        return play.Amplitude == 0 || !sound.Samples.AsSpan(skip, length).ContainsAnyExcept(Complex.Zero) ? null : new Tone(
            new ToneShape(sound.Channel, sound.Samples, skip, length, play.Amplitude),
            play.Phase + (device.Channels[sound.Channel].Detuning * (now + 0.5)),
            sound.Guard);
    }

    private sealed record Sounding(Play Play, int Channel, ImmutableArray<Complex> Samples, Guard Guard)
    {
        public long End => Play.Time + Samples.Length;

        public List<TimelineStep> After { get; } = [];
    }
}
