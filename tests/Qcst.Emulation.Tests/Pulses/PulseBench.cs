using Qcst.Devices;

namespace Qcst.Emulation.Tests;

/// <summary>
/// Small devices and schedules written by hand. Qubits are q0, q1, ... and modes m0, m1, ...; a sample lasts 1 ns.
/// </summary>
internal static class PulseBench
{
    /// <summary>At this full scale a signal of 1 turns a qubit by 0.1 rad a sample, or displaces a mode by 0.1.</summary>
    public const double FullScaleHz = 0.1e9 / (2 * Math.PI);

    public static TargetQubit Qubit(
        int index, double? anharmonicityHz = null, Coherence coherence = default, Readout? readout = null) =>
        new($"q{index}", 6e9, anharmonicityHz, readout ?? new Readout(0), coherence);

    public static TargetMode Mode(int index, double kerrHz = 0, Coherence coherence = default) =>
        new($"m{index}", 5e9, kerrHz, null, coherence);

    /// <summary>
    /// A device with every channel: "q0", "m0", "q0.m0" for a longitudinal drive and "q0.q1" for a controlled phase.
    /// </summary>
    public static Target Device(TargetQubit[] qubits, TargetMode[] modes, params DispersiveCoupling[] couplings)
    {
        static Channel Line(ChannelKind kind, string[] on, string? mode) =>
            new(string.Join('.', on.Append(mode).OfType<string>()), kind, [.. on], mode, FullScaleHz, 4);
        return new Target("bench", new Timing(1, 1, 1, 0), [.. modes], [.. qubits], [.. couplings],
        [
            .. qubits.Select(qubit => Line(ChannelKind.Qubit, [qubit.Name], null)),
            .. modes.Select(mode => Line(ChannelKind.Mode, [], mode.Name)),
            .. qubits.SelectMany(qubit => modes.Select(mode => Line(ChannelKind.Longitudinal, [qubit.Name], mode.Name))),
            .. qubits.SelectMany((a, k) =>
                qubits.Skip(k + 1).Select(b => Line(ChannelKind.ControlledPhase, [a.Name, b.Name], null))),
        ]);
    }

    public static Branching Rules(Schedule schedule, Target target, NoiseSources noise = NoiseSources.None) =>
        new(new Timeline(schedule, target, noise, ImmutableDictionary<string, Operation>.Empty), null);

    public static double Chance(this Distribution distribution, params double[] values) =>
        distribution.Outcomes.Where(outcome => outcome.Values.Zip(values).All(pair => Math.Abs(pair.First - pair.Second) < 1e-5))
            .Sum(o => o.Probability);

    /// <summary>The probabilities that a measurement gives a state of one mode.</summary>
    public static Distribution On(this Povm povm, PureState state) =>
        new(povm.Outputs, [.. povm.Elements.Select(element => new Outcome(
        element.Values,
        state.Amplitudes.SelectMany(
        (bra, m) => state.Amplitudes.Select((ket, n) => Complex.Conjugate(bra) * element.Matrix[(m * povm.Levels) + n] * ket))
            .Sum(term => term.Real)))]);

    /// <summary>⟨a⟩ of the first mode, which must be the only one with more than one level.</summary>
    public static Complex MeanAmplitude(this JointState state) =>
        state.Amplitudes.Select((amplitude, index) => index % state.ModeSize is > 0 and var n
        ? Math.Sqrt(n) * Complex.Conjugate(state.Amplitudes[index - 1]) * amplitude : 0).Aggregate(state.Offsets[0], Complex.Add);

    /// <summary>⟨n⟩ of that mode.</summary>
    public static double Photons(this JointState state) =>
        state.Amplitudes.Select((amplitude, index) => index % state.ModeSize * amplitude.Norm()).Sum()
        + (2 * (Complex.Conjugate(state.Offsets[0]) * state.MeanAmplitude()).Real) - state.Offsets[0].Norm();

    /// <summary>The total variation distance.</summary>
    public static double DistanceTo(this Distribution a, Distribution b) => a.Outcomes
        .Concat(b.Outcomes.Select(outcome => outcome with { Probability = -outcome.Probability }))
        .GroupBy(outcome => OutcomeKey.Of(outcome.Values.AsSpan()), OutcomeKey.Comparer)
        .Sum(group => Math.Abs(group.Sum(outcome => outcome.Probability))) / 2;

    /// <summary>Checks each outcome's count against its binomial spread.</summary>
    public static void AssertDrawnFrom(Distribution exact, IEnumerable<Shot> shots)
    {
        var all = shots.ToList();
        var counts = all.CountBy(shot => OutcomeKey.Of(shot.Values.AsSpan()), OutcomeKey.Comparer)
            .ToDictionary(OutcomeKey.Comparer);
        foreach (var (values, p) in exact.Outcomes)
        {
            counts.Remove(OutcomeKey.Of(values.AsSpan()), out int count);
            Assert.Equal(p * all.Count, count, 1 + (4.5 * Math.Sqrt(p * Math.Max(1 - p, 0) * all.Count)));
        }

        Assert.Empty(counts);
    }
}

/// <summary>Writes a schedule one pulse after another. Every bit is an output, unless others are given.</summary>
internal sealed class PulseScript
{
    private readonly Dictionary<string, ImmutableArray<Complex>> waveforms = [];
    private readonly List<Instruction> instructions = [];

    public long Now { get; set; }

    public PulseScript Add(Instruction instruction)
    {
        instructions.Add(instruction);
        return this;
    }

    public PulseScript Play(
        string channel, IEnumerable<Complex> samples, double amplitude = 1, double phase = 0, string? condition = null)
    {
        string name = $"w{waveforms.Count}";
        waveforms[name] = [.. samples];
        return Add(new Play(Now, channel, name, amplitude, phase, condition)).Wait(waveforms[name].Length);
    }

    /// <summary>exp(−i(angle/2)(X cos axis + Y sin axis)) on two levels, in 32 samples.</summary>
    public PulseScript Turn(string qubit, double angle, double axis = 0, string? condition = null) =>
        Play(qubit, Enumerable.Repeat<Complex>(angle / 3.2, 32), phase: -axis, condition: condition);

    /// <summary>D(α) on a mode's channel, or CD(α) on a longitudinal one, if nothing else acts meanwhile.</summary>
    public PulseScript Displace(string channel, Complex alpha)
    {
        int length = (int)Math.Ceiling(10 * alpha.Magnitude) + 1;
        return Play(channel, Enumerable.Repeat(Complex.Conjugate(Complex.ImaginaryOne * alpha) * 10 / length, length));
    }

    public PulseScript Shift(string channel, Formula phase) => Add(new ShiftPhase(Now, channel, phase));

    public PulseScript Measure(string qubit, string bit) => Add(new Measure(Now, qubit, bit));

    public PulseScript Wait(long samples)
    {
        Now += samples;
        return this;
    }

    public Schedule Build(params string[] randomBits)
    {
        long end = instructions.OfType<Play>().Select(play => play.Time + waveforms[play.Waveform].Length).Append(Now).Max();
        var inOrder = instructions.OrderBy(instruction => instruction.Time);
        var schedule = new Schedule("bench", end, waveforms.ToImmutableSortedDictionary(), [.. inOrder])
        {
            RandomBits = [.. randomBits],
        };
        return schedule with { Outputs = [.. schedule.Bits.Select(bit => new Output(bit, Formula.Of(new Bit(bit))))] };
    }
}
