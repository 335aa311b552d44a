using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// The model of a Ramsey fringe with a displacement between its two pulses. The photons shift the qubit only from when they
/// arrive, so the fringe times the cavity's line against the qubit's.
/// </summary>
internal static class SkewProbe
{
    /// <summary>The chance of reading 1 in each of some shots that differ in the phase of the last pulse.</summary>
    public static double[] ReadsOne(ShotStep[][] shots, DeviceFigures figures, Pairing pair)
    {
        var (first, push, last) = ((QubitTurn)shots[0][0], (CavityPush)shots[0][1], (QubitTurn)shots[0][2]);
        double gain = figures[Quantity.QubitGain, pair.Qubit], detuning = figures[Quantity.QubitDetuning, pair.Qubit];
        double time = last.Time - first.Time, lit = last.Time - push.Time - figures[Quantity.Skew, pair.Mode];
        var state = QubitDensity.Mixed(figures[Quantity.StartExcited, pair.Qubit])
            .After(first.Gate(gain, detuning))
            .Waited(figures, pair.Qubit, time, detuning);

        double photons = (push.Displacement * figures[Quantity.ModeGain, pair.Mode]).Norm();
        double chi = figures[Quantity.Chi, pair.Coupling], loss = figures[Quantity.Loss, pair.Mode];
        var (slow, fast) = (figures.Frequency(pair, 0), figures.Frequency(pair, 1));
        var (reach0, reach1) = (push.Shape.Reach(slow), push.Shape.Reach(fast));
        int levels = NumberProbe.LevelsFor(photons);
        var (ground, excited) = (new Complex[levels], new Complex[levels]);
        Fock.Coherent(Math.Sqrt(photons) * reach0 * Math.Exp(-loss * lit / 2), ground);
        Fock.Coherent(Math.Sqrt(photons) * reach1 * Math.Exp(-loss * lit / 2), excited);

        // A lost photon tells how far the two levels had turned the cavity apart.
        var told = loss * lit * photons * ((Phasor.Of(-chi * lit / 2) * MathNet.Numerics.Trig.Sinc(chi * lit / Math.Tau)) - 1);
        var coherence = state.Coherence * Complex.Exp(told)
            * Phasor.Of(photons * (push.Shape.Curl(fast) - push.Shape.Curl(slow)))
            * DeviceFigures.Contrast(figures[Quantity.QubitDrift, pair.Qubit] * time * time);
        double shear = figures[Quantity.ChiPrime, pair.Coupling] * (lit - push.Shape.KerrShortfallNs), steady = 0;
        Complex fringe = 0;
        for (int n = 0; n < levels; n++)
        {
            var gate = last.Response.At(gain, figures.QubitDetuning(pair, n));
            var turn = Phasor.Of(-n * ((chi * lit) + (shear * (n - 1) / 2)));
            steady += (gate.M00.Norm() * state.Ground * ground[n].Norm()) + (gate.M01.Norm() * state.Excited * excited[n].Norm());
            fringe += 2 * gate.M01 * Complex.Conjugate(gate.M00) * coherence * turn * excited[n] * ground[n];
        }

        double Read(ShotStep[] shot)
        {
            double ends = 1 - steady - (fringe * Phasor.Of(((QubitTurn)shot[2]).Phase)).Real;
            return figures.ReadsOne(pair.Qubit, figures.Relaxed(pair.Qubit, ends, shot[3].Time - last.Time));
        }

        return [.. shots.Select(Read)];
    }
}
