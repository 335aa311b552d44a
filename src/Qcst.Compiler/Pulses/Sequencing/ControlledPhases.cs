using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>A qubit's next operation that needs its pulses played, if any, and the product of its gates before that.</summary>
internal readonly record struct QubitUse(QubitMatrix Between, Operation? Next);

/// <summary>Plays controlled phases.</summary>
internal sealed class ControlledPhases(Target target, PulseTimeline timeline, QubitSequencer qubits)
{
    /// <param name="pair">The two qubits.</param>
    /// <param name="theta">The phase of |11⟩.</param>
    /// <param name="condition">The bit that must be 1, if any.</param>
    /// <param name="nextUse">What each qubit does next.</param>
    public void Play(QubitTrack[] pair, double theta, string? condition, Func<QubitTrack, QubitUse> nextUse)
    {
        theta = Math.IEEERemainder(theta, Math.Tau);
        if (Math.Abs(theta) < NativeGates.Negligible)
        {
            return;
        }

        var channel = target.ControlledPhase(pair[0].Index, pair[1].Index)!;
        long start = qubits.Prepare(pair, timeline.Earliest(channel, 0, PhaseSum.Zero, condition));
        Array.ForEach(pair, qubit => qubits.EchoIdle(qubit, start));
        long end = start + EnvelopeFor(channel, theta).Length;
        var exposed = pair.Where(qubit => qubits.NeedsEcho(qubit, qubit.ExposureAt(end)) && !IsCovered(nextUse(qubit))).ToList();
        if (exposed.Count == 0)
        {
            Part(channel, pair, theta, condition, start);
            return;
        }

        Part(channel, pair, theta / 2, condition, start);
        foreach (var qubit in exposed)
        {
            // A late echo leaves time to spare, which the next rotation can wait out. An early one would need a second.
            double flank = qubits.FlankOf(qubit, nextUse(qubit).Between * qubit.Gate * NativeGates.X);
            double shortfall = EnvelopeFor(channel, theta / 2).Length + flank - qubit.Exposure;
            qubits.Flip(qubit, qubit.Free + (long)Math.Round(shortfall - (target.Timing.Granularity / 2)));
        }

        Part(channel, pair, theta / 2, condition, pair.Max(qubit => qubit.Free));
    }

    /// <summary>
    /// Whether the qubit keeps its level until an echoed displacement balances its exposure, or that level is known.
    /// </summary>
    private bool IsCovered(QubitUse use) => use.Between.KeepsLevels()
        && (use.Next?.Gate is Gate.Measure or Gate.Release
            || (use.Next?.Gate is Gate.Cd or Gate.Ecd && target.DirectDrive(use.Next) is null));

    private Envelope EnvelopeFor(Channel channel, double theta) =>
        Envelope.For(target, channel, Math.Abs(theta / target.Timing.Rate(channel.FullScaleHz)));

    /// <summary>Where a qubit is upside down, θ k₁k₂ becomes θ k₂ − θ k₁k₂.</summary>
    private void Part(Channel channel, QubitTrack[] pair, double theta, string? condition, long from)
    {
        var envelope = EnvelopeFor(channel, theta);
        long start = timeline.Playable(channel, from);
        double played = pair[0].OwesFlip == pair[1].OwesFlip ? theta : -theta;
        timeline.Play(start, channel, envelope, -played, condition);
        foreach (var (qubit, other) in new[] { (pair[0], pair[1]), (pair[1], pair[0]) })
        {
            qubit.Before += PhaseSum.When(condition, other.OwesFlip ? -played : 0);
            qubit.Advance(start + envelope.Length);
        }
    }
}
