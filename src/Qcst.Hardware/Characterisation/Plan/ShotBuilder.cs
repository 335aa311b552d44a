using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Lays out one shot of a plan, one thing after another. Its times are in nanoseconds.</summary>
internal sealed class ShotBuilder(Target target, int qubit)
{
    /// <summary>
    /// The silence between pulses on different lines, so that a skew that is not yet known cannot overlap them.
    /// </summary>
    public const double GuardNs = 32;

    private readonly Timing timing = target.Timing;
    private readonly QubitPulses pulses = QubitPulses.Of(target, qubit);
    private readonly List<Instruction> instructions = [];
    private readonly Dictionary<string, ImmutableArray<Complex>> waveforms = [];
    private readonly Dictionary<string, long> silentFrom = [];
    private long now;
    private double cavityFrame;

    public double NowNs => now * timing.SampleNs;

    /// <summary>The bit that checks the qubit's level before a probe, or the first of two readouts.</summary>
    public string CheckBit => Bit("check");

    /// <summary>Bits of one role share a name in all settings, since a stack has few that it can feed forward.</summary>
    public string Bit(string role) => target.Qubits.Length == 1 ? role : $"{role}_{qubit}";

    public void Wait(double nanoseconds) => now = timing.OnGrid(now + timing.Samples(Math.Max(0, nanoseconds)));

    public void Guard() => Wait(GuardNs);

    /// <returns>The pulse's centre.</returns>
    public double HalfTurn(double phase = 0) => Turn(pulses.Rotation(Math.PI / 2), "x90", phase);

    /// <returns>The pulse's centre.</returns>
    public double Flip() => Turn(pulses.Flip(), "x180", 0);

    /// <summary>Displaces a cavity, in the frame that it had at the start of the shot.</summary>
    /// <param name="mode">The cavity.</param>
    /// <param name="envelope">The pulse's shape.</param>
    /// <param name="displacementAt">The displacement, given the time of the pulse's centre.</param>
    /// <returns>That time.</returns>
    public double Displace(int mode, Envelope envelope, Func<double, Complex> displacementAt)
    {
        var channel = target.ModeDrive(mode)!;
        double centre = Start(channel, envelope.Length);

        // dα/dt = −iε, and ε is the conjugate of the signal.
        var signal =
            Complex.Conjugate(Complex.ImaginaryOne * displacementAt(centre)) / (timing.Rate(channel.FullScaleHz) * envelope.Area);

        // Equal amplitudes must be equal to the last digit, for a stack that stores each.
        Play(channel, $"push_{mode}", envelope.ToWaveform().Samples, Math.Round(signal.Magnitude, 9), signal.Phase - cavityFrame);
        return centre;
    }

    /// <summary>Measures, and waits until the bit could be used, as a program does in the middle of a shot.</summary>
    /// <returns>How long that took.</returns>
    public double Read(string bit)
    {
        double start = NowNs;
        instructions.Add(new Measure(now, target.Qubits[qubit].Name, bit));
        Wait(target.Qubits[qubit].Readout!.DurationNs + Math.Max(timing.FeedbackLatencyNs, timing.PhaseArithmeticNs));
        return NowNs - start;
    }

    /// <summary>Turns a cavity's frame by one of two angles, as a bit decides. Later pulses expect it to read a level.</summary>
    public void FeedForward(int mode, string bit, double ifGround, double ifExcited, int level)
    {
        var angle = new Formula(ifGround) { Linear = [new Term(bit, Math.IEEERemainder(ifExcited - ifGround, Math.Tau))] };
        instructions.Add(new ShiftPhase(now, target.ModeDrive(mode)!.Name, angle));
        cavityFrame += level == 0 ? ifGround : ifExcited;
    }

    /// <summary>Ends the shot with its last readout.</summary>
    public Schedule Finish()
    {
        instructions.Add(new Measure(now, target.Qubits[qubit].Name, Bit("result")));
        Wait(target.Qubits[qubit].Readout!.DurationNs);
        return new(target.Name, now, waveforms.ToImmutableSortedDictionary(StringComparer.Ordinal), [.. instructions]);
    }

    private double Turn(QubitPulse pulse, string stem, double phase)
    {
        var channel = target.QubitDrive(qubit)!;
        double centre = Start(channel, pulse.Length);
        Play(channel, $"{stem}_{qubit}", pulse.Waveform.Samples, pulse.Amplitude, phase);
        return centre;
    }

    /// <summary>Moves on to a time at which the channel can play, and gives the centre of a pulse that starts then.</summary>
    private double Start(Channel channel, int length)
    {
        long silent = silentFrom.GetValueOrDefault(channel.Name);
        now = now == silent ? now : Math.Max(now, timing.OnGrid(silent + timing.MinWait));
        return (now + (length / 2.0)) * timing.SampleNs;
    }

    private void Play(Channel channel, string name, ImmutableArray<Complex> samples, double amplitude, double phase)
    {
        waveforms[name] = samples;
        instructions.Add(new Play(now, channel.Name, name, amplitude, Math.IEEERemainder(phase, Math.Tau)));
        silentFrom[channel.Name] = now += samples.Length;
    }
}
