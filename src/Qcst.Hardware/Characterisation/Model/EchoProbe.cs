using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// The model of a hold that ends in an echoed conditional displacement, which reads the cavity's characteristic function. The
/// qubit has a level before the echo and one after, so there are four paths; two of them only count if the flip is imperfect.
/// It needs the photons that are left to detune the qubit's pulses only a little.
/// </summary>
internal static class EchoProbe
{
    private const int Paths = 4;

    /// <summary>The chance of reading 1 in each of some shots that differ in the phase of the last pulse.</summary>
    public static double[] ReadsOne(HoldLayout[] shots, DeviceFigures figures)
    {
        var (hold, qubit) = (shots[0], shots[0].Pair.Qubit);
        var cavity = new HeldCavity(figures, hold, 0);
        double gain = figures[Quantity.QubitGain, qubit],
            detuning = figures.QubitDetuning(hold.Pair, PhotonsLeft(hold, cavity, figures));
        var echo = (QubitTurn)hold.Probe[hold.Probe.Length / 2];
        var start = QubitDensity.Mixed(hold.ProbedExcited(figures)).After(hold.FirstTurn.Gate(gain, detuning));
        var flip = echo.Gate(gain, detuning);

        // Path number 2·before + after. Its amplitude has the flip's element, the detuning and the chance of no jump.
        double early = echo.Time - hold.FirstTurn.Time, late = hold.LastTurn.Time - echo.Time;
        Complex Staying(int level, double time) =>
            Complex.Exp(-time * new Complex(figures.JumpRate(qubit, level) / 2, level * figures[Quantity.QubitDetuning, qubit]));
        Complex[] elements = [flip.M00, flip.M10, flip.M01, flip.M11];
        Complex[] amplitudes =
            [.. elements.Select((element, path) => element * Staying(path / 2, early) * Staying(path % 2, late))];
        CoherentPath[] paths =
            [.. Enumerable.Range(0, Paths).Select(path => Follow(hold, figures, cavity.Mean, path / 2, path % 2))];

        double[] populations = [0, 0];
        Complex coherence = 0;
        for (int ket = 0; ket < Paths; ket++)
        {
            populations[ket % 2] += (ket < 2 ? start.Ground : start.Excited) * amplitudes[ket].Norm();
            for (int bra = 0; bra < ket; bra++)
            {
                var (apartEarly, apartLate) = ((ket / 2) - (bra / 2), (ket % 2) - (bra % 2));
                var before = apartEarly == 1 ? start.Coherence : ket < 2 ? start.Ground : start.Excited;
                double apart = (apartEarly * early) + (Math.Abs(apartLate) * late),
                    unechoed = (apartEarly * early) + (apartLate * late);
                var term = before * amplitudes[ket] * Complex.Conjugate(amplitudes[bra])
                    * Math.Exp(-figures[Quantity.QubitDephasing, qubit] * apart)
                    * DeviceFigures.Contrast(figures[Quantity.QubitDrift, qubit] * unechoed * unechoed)
                    * paths[ket].Overlap(paths[bra]).MeanIn(cavity);
                populations[ket % 2] += apartLate == 0 ? 2 * term.Real : 0;
                coherence += apartLate == 1 ? term : apartLate == -1 ? Complex.Conjugate(term) : 0;
            }
        }

        // A jump inside the probe leaves no coherence, and either level alike.
        double jumped = (1 - populations.Sum()) / 2;
        var end = new QubitDensity(populations[0] + jumped, populations[1] + jumped, coherence);
        return [.. shots.Select(shot => hold.ReadsOne(figures, cavity, end.After(shot.LastTurn.Gate(gain, detuning)).Excited))];
    }

    /// <summary>The mean photon number after the pulse back.</summary>
    public static double PhotonsLeft(HoldLayout hold, HeldCavity cavity, DeviceFigures figures)
    {
        var back = hold.Displacement(hold.Back, figures);
        return cavity.Photons + back.Norm() + (2 * (Complex.Conjugate(back) * cavity.Mean).Real);
    }

    private static CoherentPath Follow(HoldLayout hold, DeviceFigures figures, Complex guide, int before, int after)
    {
        var path = new CoherentPath(figures, hold.Pair, guide);
        double skew = figures[Quantity.Skew, hold.Pair.Mode], now = hold.EndTime + skew, shortfall = 0;
        var (level, turns) = (hold.Level, 0);
        path.Displace(hold.Back!, level);
        path.Turn(figures.ReadoutTurn(hold.Pair, level));
        foreach (var step in hold.Probe)
        {
            var push = step as CavityPush;
            double time = step.Time + (push is null ? 0 : skew), nextShortfall = push?.Shape.KerrShortfallNs ?? 0;
            path.Wait(time - now, time - now - shortfall - nextShortfall, level);
            (now, shortfall) = (time, nextShortfall);
            if (push is null)
            {
                level = turns++ == 0 ? before : after;
            }
            else
            {
                path.Displace(push, level);
            }
        }

        return path;
    }
}
