using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>The instructions so far, and when the electronics will allow the next on each channel.</summary>
internal sealed class PulseTimeline(Target target)
{
    private readonly Timing timing = target.Timing;
    private readonly List<Instruction> instructions = [];
    private readonly Dictionary<string, long> silentFrom = [];
    private readonly Dictionary<string, long> usableFrom = [];
    private readonly Dictionary<string, ImmutableArray<Complex>> waveforms = [];
    private readonly Dictionary<Waveform, string> names = [];
    private readonly Dictionary<Envelope, Waveform> envelopes = [];

    /// <summary>No gate starts before this: the time of the last barrier.</summary>
    public long Floor { get; set; }

    /// <summary>When the preparation of the input ends, if there is one.</summary>
    public long? PreparedAt { get; set; }

    /// <summary>The first time, from this one on, that leaves the channel either no silence or a playable one.</summary>
    public long Playable(Channel channel, long from)
    {
        long silent = silentFrom.GetValueOrDefault(channel.Name), time = timing.OnGrid(Math.Max(from, silent));
        return time == silent ? time : Math.Max(time, Rested(channel));
    }

    /// <summary>The time from which every start on the channel is playable.</summary>
    public long Rested(Channel channel) => timing.OnGrid(silentFrom.GetValueOrDefault(channel.Name) + timing.MinWait);

    /// <summary>The first time, from this one on, for a gate that starts with a shift and a play, perhaps conditional.</summary>
    public long Earliest(Channel channel, long from, PhaseSum shift, string? condition = null)
    {
        long known = shift.Bits.Concat(condition is null ? [] : [condition]).Select(bit => usableFrom.GetValueOrDefault(bit))
            .DefaultIfEmpty().Max();
        long computed = silentFrom.GetValueOrDefault(channel.Name) + ComputeTime(shift);
        return Playable(channel, Math.Max(Math.Max(from, Floor), Math.Max(known, computed)));
    }

    /// <summary>The first time, from this one on, that every one of several rules leaves as it is.</summary>
    public static long Agreed(long from, IReadOnlyCollection<Func<long, long>> rules)
    {
        long time = rules.Aggregate(from, (earliest, rule) => rule(earliest));
        return time == from ? time : Agreed(time, rules);
    }

    /// <summary>The silence that a channel needs before this shift.</summary>
    public long ComputeTime(PhaseSum shift) =>
        timing.Samples((shift.Linear.Count * timing.PhaseArithmeticNs) + (shift.Tables.Length * timing.LookupNs));

    public void Shift(long time, Channel channel, PhaseSum phase)
    {
        if (phase.Tables.FirstOrDefault(table => table.Bits.Length > timing.MaxLookupBits) is { } wide)
        {
            string need = $"a phase on {Quoted.Text(channel.Name)} needs a table of {wide.Bits.Length} bits";
            throw target.Refusal(
                "timing.max_lookup_bits",
                $"{need}, and the limit is {timing.MaxLookupBits}",
                "Use a construction whose phases are linear in the bits, or other electronics.");
        }

        instructions.AddRange(phase.ToFormulas().Select(formula => new ShiftPhase(time, channel.Name, formula)));
    }

    public void Play(long time, Channel channel, QubitPulse pulse, double phase = 0, string? condition = null)
    {
        phase = Math.IEEERemainder(phase, Math.Tau);
        Play(new Play(time, channel.Name, NameOf(pulse.Waveform), pulse.Amplitude, phase, condition));
    }

    /// <summary>
    /// Plays an envelope so that the channel's ε, in radians a sample, integrates to <paramref name="integral"/>.
    /// </summary>
    public void Play(long time, Channel channel, Envelope envelope, Complex integral, string? condition)
    {
        if (!envelopes.TryGetValue(envelope, out var waveform))
        {
            envelopes[envelope] = waveform = envelope.ToWaveform();
        }

        var signal = Complex.Conjugate(integral) / (timing.Rate(channel.FullScaleHz) * envelope.Area);
        var (amplitude, phase) = signal.Imaginary == 0 ? (signal.Real, 0) : (signal.Magnitude, signal.Phase);
        Play(new Play(time, channel.Name, NameOf(waveform), amplitude, phase, condition));
    }

    /// <summary>Plays samples as they are, if every one of some bits has its value.</summary>
    public void Play(long time, Channel channel, Waveform waveform, BitValue[] tests) => Play(tests is [{ IsSet: true } only]
        ? new Play(time, channel.Name, NameOf(waveform), Condition: only.Bit)
        : new Play(time, channel.Name, NameOf(waveform)) { When = [.. tests] });

    /// <returns>When the qubit is free again.</returns>
    public long Measure(long time, int qubit, string bit)
    {
        var (name, readout) = (target.Qubits[qubit].Name, target.Qubits[qubit].Readout);
        long end = time + timing.Samples(readout?.DurationNs ?? throw target.Refusal(
            $"qubits[{qubit}].readout", $"qubit {Quoted.Text(name)} is measured but has no readout", "Describe its readout."));
        instructions.Add(new Measure(time, name, bit));
        usableFrom[bit] = end + timing.Samples(timing.FeedbackLatencyNs);
        return timing.OnGrid(end);
    }

    public void Add(Slot slot) => instructions.Add(slot);

    public Schedule ToSchedule(long duration) => new(
        target.Name,
        duration,
        waveforms.ToImmutableSortedDictionary(StringComparer.Ordinal),
        [.. instructions.OrderBy(instruction => instruction.Time)])
    {
        PreparedAt = PreparedAt,
    };

    private void Play(Play play)
    {
        instructions.Add(play);
        silentFrom[play.Channel] = play.Time + waveforms[play.Waveform].Length;
    }

    /// <summary>The waveform's stem, with a number if other samples have taken it. Equal samples share a name.</summary>
    private string NameOf(Waveform waveform)
    {
        if (!names.TryGetValue(waveform, out string? name))
        {
            names[waveform] = name = Enumerable.Range(1, waveforms.Count + 1)
                .Select(number => number == 1 ? waveform.Stem : $"{waveform.Stem}_{number}")
                .First(option => waveforms.TryAdd(option, waveform.Samples) || waveforms[option].SequenceEqual(waveform.Samples));
        }

        return name;
    }
}
