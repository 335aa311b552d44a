using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>
/// Plays the gates on qubits, and the echoes that keep a qubit in superposition from entangling with its modes.
/// </summary>
internal sealed class QubitSequencer(Target target, PulseTimeline timeline)
{
    /// <summary>The photons that an input state is taken to hold, in judging whether exposure matters.</summary>
    private const double InputPhotons = 4;

    /// <summary>A conditional phase that costs as much fidelity as an echo's own leakage.</summary>
    private const double HarmlessPhase = 3e-3;

    /// <summary>
    /// Exposure longer than this many flips is echoed where it arises, which is quicker than waiting it out afterwards.
    /// </summary>
    private const int LongIdleFlips = 4;

    public QubitPulse FlipOf(QubitTrack qubit, double extraShift = 0) => PulsesOf(qubit).Flip(qubit.StarkShift + extraShift);

    /// <summary>The exposure that playing a gate adds to the stretch before it.</summary>
    public double FlankOf(QubitTrack qubit, QubitMatrix gate) => gate.KeepsLevels() ? 0 : PulseFor(qubit, gate).Flank;

    /// <param name="qubit">The qubit.</param>
    /// <param name="gate">The gate.</param>
    /// <param name="condition">The bit that must be 1, if any.</param>
    /// <param name="flip">The pulse for a conditional flip, if not the usual one.</param>
    public void Apply(QubitTrack qubit, QubitMatrix gate, string? condition, QubitPulse? flip = null)
    {
        if (condition is null)
        {
            if (!gate.KeepsLevels() && !qubit.After.IsConstant)
            {
                Prepare([qubit]);
            }

            qubit.Apply(gate);
        }
        else if (gate.IsPhase())
        {
            qubit.Apply(PhaseSum.When(condition, (gate.M11 / gate.M00).Phase));
        }
        else
        {
            PlayConditional(qubit, gate, condition, flip);
        }
    }

    /// <summary>
    /// Plays what the qubits owe, flips apart, just in time for a gate that cannot start before <paramref name="from"/>.
    /// </summary>
    /// <returns>When that gate can start.</returns>
    public long Prepare(IReadOnlyList<QubitTrack> qubits, long from = 0)
    {
        long Ready() => qubits.Select(ReadyAt).Append(Math.Max(from, timeline.Floor)).Max();
        foreach (var qubit in qubits.Where(qubit => qubit.OwesRotation).OrderByDescending(qubit => qubit.IsEntangling))
        {
            PlayRotation(qubit, Ready());
        }

        return Ready();
    }

    /// <summary>Plays all that a qubit owes, but for phases.</summary>
    public void Align(QubitTrack qubit)
    {
        Prepare([qubit]);
        if (qubit.OwesFlip)
        {
            Flip(qubit, timeline.Floor);
        }
    }

    public void Measure(QubitTrack qubit, string bit)
    {
        Align(qubit);
        qubit.Settle();

        // The readout's turn of a mode has to fall between that mode's gates, where a frame can take it up.
        long start = qubit.ReadoutTurns.Select(turned => turned.Mode.Free).Append(qubit.Free).Append(timeline.Floor).Max();
        foreach (var (mode, turn) in qubit.ReadoutTurns)
        {
            mode.Drift(PhaseSum.When(bit, turn.Excited - turn.Ground) + turn.Ground);
            mode.Free = start;
        }

        qubit.Advance(timeline.Measure(start, qubit.Index, bit));
        qubit.Level = new KnownLevel(bit, Inverted: false);
        qubit.Settle();
    }

    public void Release(QubitTrack qubit)
    {
        Align(qubit);
        qubit.Level = new KnownLevel(null, Inverted: false);
        qubit.Settle();
    }

    /// <summary>Plays an X that the circuit does not have, as soon as it can from a time on.</summary>
    public void Flip(QubitTrack qubit, long from)
    {
        var pulse = FlipOf(qubit);
        long start = timeline.Playable(qubit.Drive!, Math.Max(from, qubit.Free));
        timeline.Play(start, qubit.Drive!, pulse);
        qubit.Flipped(start, pulse.Length);
    }

    /// <summary>
    /// Whether this much exposure does more harm than an echo would. A broad flip does less harm than a plain one.
    /// </summary>
    public bool NeedsEcho(QubitTrack qubit, double exposure)
    {
        if (!Matters(qubit, exposure))
        {
            return false;
        }

        var plain = PulsesOf(qubit).Flip();
        return exposure > (FlipOf(qubit) == plain ? plain.Length : plain.Length / 4);
    }

    /// <summary>Echoes a long idle before a gate at this time, without delaying the gate.</summary>
    public void EchoIdle(QubitTrack qubit, long until)
    {
        double exposure = qubit.ExposureAt(until);
        if (Matters(qubit, exposure) && FlipOf(qubit).Length is var length && exposure > LongIdleFlips * length)
        {
            long start = timeline.Playable(qubit.Drive!, Math.Max(qubit.Free, until - (long)((exposure + length) / 2)));
            if (start + length <= until)
            {
                Flip(qubit, start);
            }
        }
    }

    /// <summary>Finds a start with no exposure a flank later, by waiting or by an echo and a wait.</summary>
    /// <param name="qubit">The qubit.</param>
    /// <param name="earliest">The earliest start.</param>
    /// <param name="flank">In samples.</param>
    /// <param name="flankIfEchoed">What the flank becomes if the qubit is flipped.</param>
    /// <param name="silence">The samples that must pass between an echo and the start.</param>
    public long Balance(QubitTrack qubit, long earliest, double flank, Func<double>? flankIfEchoed = null, long silence = 0)
    {
        if (NeedsEcho(qubit, qubit.ExposureAt(earliest) + flank))
        {
            flank = flankIfEchoed?.Invoke() ?? flank;
            double unexposed = qubit.Free - qubit.Exposure, length = FlipOf(qubit).Length;
            Flip(qubit, (long)Math.Ceiling(Math.Max((unexposed + earliest + flank - length) / 2, unexposed + flank + silence)));
            earliest = Math.Max(earliest, qubit.Free);
        }

        double early = -(qubit.ExposureAt(earliest) + flank);
        int grid = target.Timing.Granularity;
        return Matters(qubit, early) ? earliest + (grid * (long)Math.Round(early / grid)) : earliest;
    }

    /// <summary>Whether exposure of this sign and size is worth any trouble.</summary>
    public static bool Matters(QubitTrack qubit, double exposure) => qubit.IsEntangling
        && exposure * qubit.Couplings.Sum(
            coupling => Math.Abs(coupling.Chi) * (coupling.Mode.Photons + InputPhotons)) > HarmlessPhase;

    private QubitPulses PulsesOf(QubitTrack qubit) => QubitPulses.Of(target, qubit.Index);

    private QubitPulse PulseFor(QubitTrack qubit, QubitMatrix gate) => PulsesOf(qubit).Rotation(gate.ToAngles().Theta);

    private long ReadyAt(QubitTrack qubit) =>
        qubit.OwesRotation ? PulseFor(qubit, qubit.Gate).Length + Earliest(qubit, qubit.Free) : qubit.Free;

    /// <summary>Phases before a pulse do nothing to a qubit at a known level, so it does not wait for them.</summary>
    private long Earliest(QubitTrack qubit, long from, string? condition = null) =>
        timeline.Earliest(qubit.Drive!, from, qubit.Level is null ? qubit.Before : PhaseSum.Zero, condition);

    private long Silence(QubitTrack qubit) => Math.Max(timeline.ComputeTime(qubit.Before), target.Timing.MinWait);

    private void PlayRotation(QubitTrack qubit, long endBy)
    {
        var pulse = PulseFor(qubit, qubit.Gate);
        long start = Earliest(qubit, qubit.Free);
        if (qubit.IsEntangling)
        {
            start = Earliest(
                qubit, Balance(qubit, start, pulse.Flank, () => FlankOf(qubit, qubit.Gate * NativeGates.X), Silence(qubit)));
            pulse = PulseFor(qubit, qubit.Gate);
        }
        else if (Earliest(qubit, endBy - pulse.Length) == endBy - pulse.Length)
        {
            start = endBy - pulse.Length;
        }

        var (_, phi, lambda) = qubit.Gate.ToAngles();
        Open(qubit, start, pulse.Flank, lambda - pulse.Lambda);
        timeline.Play(start, qubit.Drive!, pulse);
        qubit.Played(phi - pulse.Phi);
        qubit.StartStretch(start + pulse.Length, pulse.Flank, level: null);
    }

    private void PlayConditional(QubitTrack qubit, QubitMatrix gate, string condition, QubitPulse? flip)
    {
        Prepare([qubit]);
        var pulse = gate.IsFlip() ? flip ?? FlipOf(qubit) : PulseFor(qubit, gate);
        double flank = pulse.Length / 2.0;
        long start =
            Earliest(qubit, Balance(qubit, Earliest(qubit, qubit.Free, condition), flank, silence: Silence(qubit)), condition);

        // The device's qubit may be upside down, and stays so.
        var (_, phi, lambda) = (qubit.Gate * gate * qubit.Gate).ToAngles();
        bool phaseless = gate.IsFlip() && qubit.Level is not null;
        Open(qubit, start, flank, 0);
        timeline.Play(start, qubit.Drive!, pulse, phaseless ? 0 : lambda - pulse.Lambda, condition);
        qubit.Before = PhaseSum.When(condition, phaseless ? 0 : phi - pulse.Phi + lambda - pulse.Lambda);
        qubit.StartStretch(start + pulse.Length, flank, gate.IsFlip() ? qubit.Level?.Flipped(condition) : null);
    }

    /// <summary>Ends the qubit's stretch at a pulse, and brings its frame up to date for it.</summary>
    private void Open(QubitTrack qubit, long start, double flank, double phase)
    {
        qubit.Advance(start);
        qubit.EndStretch(flank);
        if (qubit.Level is null)
        {
            timeline.Shift(start, qubit.Drive!, qubit.Before + phase);
        }
    }
}
