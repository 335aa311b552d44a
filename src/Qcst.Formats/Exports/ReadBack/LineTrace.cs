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
/// <param name="hertz">Its own frequency, until it is retuned.</param>
/// <param name="lab">Gives the sample period.</param>
internal sealed class LineTrace(string id, Wiring? wiring, double loHz, double hertz, LabSetup lab)
{
    private readonly List<Phase> phases = [new(0, Frame: 0, hertz, Since: 0, Gained: 0)];

    public string Id => id;

    public Wiring? Wiring => wiring;

    public double LoHz => loHz;

    public double Hertz => phases[^1].Hertz;

    public long Now { get; set; }

    public List<TracedPulse> Pulses { get; } = [];

    public List<TracedWindow> Windows { get; } = [];

    /// <summary>The frame's phase in turns, without what the oscillator has gained.</summary>
    public double Frame
    {
        get => phases[^1].Frame;
        set => phases.Add(phases[^1] with { Time = Now, Frame = value % 1 });
    }

    public bool IsPlaying => Pulses.Count > 0 && Pulses[^1].End > Now;

    public void ResetOscillator() => phases.Add(phases[^1] with { Time = Now, Since = Now, Gained = 0 });

    /// <summary>Unless the phase is kept, it becomes what the new frequency would have gained since the last reset.</summary>
    public void Retune(double newHertz, bool keepPhase) => phases.Add(keepPhase
        ? new Phase(Now, Frame, newHertz, Since: Now, Gained: TurnsAt(Now) - Frame)
        : phases[^1] with { Time = Now, Hertz = newHertz });

    /// <summary>The whole phase, in turns, at a time no later than now.</summary>
    public double TurnsAt(long time)
    {
        var then = phases[Math.Max(0, phases.FindLastIndex(phase => phase.Time <= time))];
        return then.Frame + then.Gained + lab.Turns(then.Hertz, time - then.Since);
    }

    /// <summary>Starts a pulse now. The clock is left for the caller to advance.</summary>
    public void Play(Complex[] samples, Complex gain)
    {
        if (IsPlaying || wiring is null)
        {
            throw Bench.Fault($"{Quoted.Text(id)} starts a pulse while it is busy, or has no output");
        }

        Pulses.Add(new TracedPulse(Now, samples, gain * Complex.FromPolarCoordinates(1, Math.Tau * TurnsAt(Now)), Hertz));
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
        phases.Add(last with { Time = 0, Since = last.Since - Now });
        Now = 0;
        Pulses.Clear();
        Windows.Clear();
    }

    /// <summary>From a time on: the frame, and an oscillator that had gained some turns at the time <c>Since</c>.</summary>
    private readonly record struct Phase(long Time, double Frame, double Hertz, long Since, double Gained);
}
