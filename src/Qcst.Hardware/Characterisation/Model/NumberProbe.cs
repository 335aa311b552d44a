using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// The model of a hold that ends in a Ramsey fringe of the qubit, which sees only the photon number. It is summed over Fock
/// levels, each of which detunes the two pulses too, so it serves any χ.
/// </summary>
internal static class NumberProbe
{
    // Far beyond any plan. Only a wild step of the fit asks for more, and is then rejected for its misfit.
    private const int MostLevels = 1000;

    /// <summary>Enough levels for a coherent state, with a tail under 1e-6, and for a few thermal photons.</summary>
    public static int LevelsFor(double photons, double thermal = 0) =>
        (int)Math.Min(MostLevels, photons + (5.3 * Math.Sqrt(Math.Abs(photons) * (1 + (2 * thermal)))) + 6 + (14 * thermal));

    /// <summary>
    /// The chance of reading 1 in each of some shots. They differ in the phase of the pulse back, or without one in that of the
    /// last pulse.
    /// </summary>
    public static double[] ReadsOne(HoldLayout[] shots, DeviceFigures figures)
    {
        var hold = shots[0];

        // Loss commutes with the pulse back once that is scaled too. Photons count until the middle of the fringe.
        double lossNs = hold.FirstTurn.Time + (hold.ProbeNs / 2) - hold.EndTime;
        var cavity = new HeldCavity(figures, hold, lossNs);
        double thermal = Math.Abs(cavity[0].Thermal.Real);
        int levels = LevelsFor(cavity.Photons, thermal);
        if (hold.Back is null)
        {
            var (steady, fringe) = Responses(hold, figures, levels);
            var weights = cavity.Diagonal(0, levels);
            double offset = weights.Zip(steady, (weight, value) => weight.Real * value).Sum();
            var swing = weights.Zip(fringe, (weight, value) => weight.Real * value).Aggregate(Complex.Add);
            return [.. shots.Select(shot =>
                hold.ReadsOne(figures, cavity, 1 - offset - (swing * Phasor.Of(shot.LastTurn.Phase)).Real))];
        }

        double reach =
            hold.Displacement(hold.Back, figures).Magnitude * Math.Exp(-figures[Quantity.Loss, hold.Pair.Mode] * lossNs / 2);
        int rows = LevelsFor(Math.Pow(Math.Sqrt(Math.Abs(cavity.Photons)) + reach, 2), thermal);
        double[] observable = Observable(hold, figures, reach, rows, levels);
        Complex[] harmonics =
        [
            .. Enumerable.Range(0, levels).Select(m => cavity.Diagonal(m, levels)
                .Select((element, n) => element * observable[(n * levels) + n + m]).Aggregate(Complex.Add)),
        ];
        return [.. shots.Select(shot =>
            hold.ReadsOne(figures, cavity, 1 - Sum(harmonics, hold.Displacement(shot.Back, figures).Phase)))];
    }

    private static double Sum(Complex[] harmonics, double direction)
    {
        Complex step = Phasor.Of(-direction), sum = 0;
        for (int m = harmonics.Length - 1; m > 0; m--)
        {
            sum = (sum + harmonics[m]) * step;
        }

        return harmonics[0].Real + (2 * sum.Real);
    }

    /// <summary>The upper triangle of D† f(n) D for a real displacement, where f is the chance of ending in |0⟩.</summary>
    private static double[] Observable(HoldLayout hold, DeviceFigures figures, double reach, int rows, int levels)
    {
        var (steady, fringe) = Responses(hold, figures, rows);
        var (displacement, last) = (Fock.Displacement(reach, rows, levels), Phasor.Of(hold.LastTurn.Phase));
        double[] observable = new double[levels * levels], row = new double[levels];
        for (int n = 0; n < rows; n++)
        {
            for (int k = 0; k < levels; k++)
            {
                row[k] = displacement[(n * levels) + k].Real;
            }

            double ground = steady[n] + (fringe[n] * last).Real;
            for (int first = 0; first < levels; first++)
            {
                double factor = ground * row[first];
                for (int second = first; second < levels; second++)
                {
                    observable[(first * levels) + second] += factor * row[second];
                }
            }
        }

        return observable;
    }

    /// <summary>
    /// With n photons the qubit ends in |0⟩ with chance steady + Re(fringe · e^{iφ}), φ being the last pulse's phase.
    /// </summary>
    private static (double[] Steady, Complex[] Fringe) Responses(HoldLayout hold, DeviceFigures figures, int levels)
    {
        var (qubit, time) = (hold.Pair.Qubit, hold.ProbeNs);
        var start = QubitDensity.Mixed(hold.ProbedExcited(figures));
        var kept = hold.OtherModesFactor(figures) * Math.Exp(-figures.Decoherence(qubit) * time)
            * DeviceFigures.Contrast(figures[Quantity.QubitDrift, qubit] * time * time);
        double fromGround = figures.Relaxed(qubit, 0, time), fromExcited = figures.Relaxed(qubit, 1, time);
        var (steady, fringe) = (new double[levels], new Complex[levels]);
        for (int n = 0; n < levels; n++)
        {
            // Both pulses play one waveform.
            double detuning = figures.QubitDetuning(hold.Pair, n);
            var gate = hold.FirstTurn.Response.At(figures[Quantity.QubitGain, qubit], detuning);
            var state = start.After(QubitResponse.Phased(gate, hold.FirstTurn.Phase));
            double excited = (state.Ground * fromGround) + (state.Excited * fromExcited);
            steady[n] = (gate.M00.Norm() * (1 - excited)) + (gate.M01.Norm() * excited);
            fringe[n] = 2 * gate.M01 * Complex.Conjugate(gate.M00) * state.Coherence * kept * Phasor.Of(-detuning * time);
        }

        return (steady, fringe);
    }
}
