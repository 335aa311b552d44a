using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// Samples played from a time. Sample n is multiplied by the factor, and by the frequency's phase over n + ½ samples.
/// </summary>
internal readonly record struct TracedPulse(long Start, Complex[] Samples, Complex Factor, double Hertz)
{
    public long End => Start + Samples.Length;
}

/// <summary>
/// An integration window, the oscillator's phase in turns as it opens, and the input and calibration that it used.
/// </summary>
internal sealed record TracedWindow(long Start, long Length, double Turns)
{
    public required Receiver Receiver { get; set; }
}

/// <summary>One oscillator of an instrument during a shot. Times count samples from the top of the shot loop.</summary>
/// <param name="id">The line that it serves.</param>
/// <param name="wiring">Its outputs, or null if it only listens.</param>
/// <param name="loHz">The frequency that it is mixed with.</param>
/// <param name="hertz">Its own frequency.</param>
/// <param name="lab">Gives the sample period.</param>
internal sealed class LineTrace(string id, Wiring? wiring, double loHz, double hertz, LabSetup lab)
{
    private readonly List<(long Time, double Turns, long ResetAt)> phases = [(0, 0, 0)];

    public string Id => id;

    public Wiring? Wiring => wiring;

    public double LoHz => loHz;

    public double Hertz => hertz;

    public long Now { get; set; }

    public List<TracedPulse> Pulses { get; } = [];

    public List<TracedWindow> Windows { get; } = [];

    /// <summary>The frame's phase in turns, without what the oscillator has gained.</summary>
    public double Frame
    {
        get => phases[^1].Turns;
        set => phases.Add((Now, value % 1, phases[^1].ResetAt));
    }

    public bool IsPlaying => Pulses.Count > 0 && Pulses[^1].End > Now;

    public void ResetOscillator() => phases.Add((Now, Frame, Now));

    /// <summary>The whole phase, in turns, at a time no later than now.</summary>
    public double TurnsAt(long time)
    {
        var (_, turns, resetAt) = phases[Math.Max(0, phases.FindLastIndex(phase => phase.Time <= time))];
        return turns + lab.Turns(hertz, time - resetAt);
    }

    /// <summary>Starts a pulse now. The clock is left for the caller to advance.</summary>
    public void Play(Complex[] samples, Complex gain)
    {
        if (IsPlaying || wiring is null)
        {
            throw Bench.Fault($"{Quoted.Text(id)} starts a pulse while it is busy, or has no output");
        }

        Pulses.Add(new TracedPulse(Now, samples, gain * Complex.FromPolarCoordinates(1, Math.Tau * TurnsAt(Now)), hertz));
    }

    public TracedWindow Listen(long start, long length, Receiver receiver)
    {
        Windows.Add(new TracedWindow(start, length, TurnsAt(start)) { Receiver = receiver });
        return Windows[^1];
    }

    /// <summary>
    /// Moves the clock's zero to now. The phase carries over, so a reset that is missing shows in the next shot.
    /// </summary>
    public void StartShot()
    {
        var last = phases[^1];
        phases.Clear();
        phases.Add((0, last.Turns, last.ResetAt - Now));
        Now = 0;
        Pulses.Clear();
        Windows.Clear();
    }
}
