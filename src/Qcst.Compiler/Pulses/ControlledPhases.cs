using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Plays controlled phases.</summary>
internal sealed class ControlledPhases(Target target, PulseTimeline timeline, QubitSequencer qubits)
{
    /// <param name="pair">The two qubits.</param>
    /// <param name="theta">The phase of |11⟩.</param>
    /// <param name="condition">The bit that must be 1, if any.</param>
    /// <param name="isCoveredLater">Whether a qubit's next gate will deal with its exposure, so that it needs no echo here.</param>
    public void Play(QubitTrack[] pair, double theta, string? condition, Func<QubitTrack, bool> isCoveredLater)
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
        var exposed = pair.Where(qubit => qubits.NeedsEcho(qubit, qubit.ExposureAt(end)) && !isCoveredLater(qubit)).ToList();
        if (exposed.Count == 0)
        {
            Part(channel, pair, theta, condition, start);
            return;
        }

        Part(channel, pair, theta / 2, condition, start);
        exposed.ForEach(qubit => qubits.Flip(qubit, 0));
        Part(channel, pair, theta / 2, condition, pair.Max(qubit => qubit.Free));
    }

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
