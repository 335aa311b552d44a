using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>What is played for a trial, aimed at where the target says that the cavity will be.</summary>
internal sealed class TrialSchedules(
    Target target, DeviceFigures expected, IReadOnlyDictionary<int, CavityLimits> limitsByCoupling)
{
    public ImmutableArray<Schedule> Of(Trial trial) => [.. trial.Phases.Select(phase => Of(trial, phase))];

    private Schedule Of(Trial trial, double phase)
    {
        var shot = new ShotBuilder(target, trial.Qubit);
        if (trial.Coupling is not { } coupling)
        {
            PlayQubit(shot, trial, phase);
            return shot.Finish();
        }

        var (pair, limits) = (Pairing.Of(target, coupling), limitsByCoupling[coupling]);
        if (trial.Experiment == ExperimentKind.Skew)
        {
            shot.HalfTurn();
            shot.Guard();
            shot.Displace(pair.Mode, limits.Envelope, _ => trial.Alpha);
            shot.Wait(ShotBuilder.GuardNs + trial.WaitNs);
            shot.HalfTurn(phase);
        }
        else
        {
            PlayHold(shot, trial, phase, pair, limits);
        }

        shot.Guard();
        return shot.Finish();
    }

    private static void PlayQubit(ShotBuilder shot, Trial trial, double phase)
    {
        if (trial.Experiment is ExperimentKind.Ramsey or ExperimentKind.Echo)
        {
            bool echoes = trial.Experiment == ExperimentKind.Echo;
            shot.HalfTurn();
            shot.Wait(echoes ? trial.WaitNs / 2 : trial.WaitNs);
            if (echoes)
            {
                shot.Flip();
                shot.Wait(trial.WaitNs / 2);
            }

            shot.HalfTurn(phase);
            shot.Guard();
            return;
        }

        if (!double.IsInteger(trial.HalfTurns))
        {
            shot.HalfTurn();
        }

        for (int flip = 1; flip <= trial.HalfTurns; flip++)
        {
            shot.Flip();
        }

        shot.Wait(ShotBuilder.GuardNs + trial.WaitNs);
        if (trial.Experiment is ExperimentKind.Readout or ExperimentKind.QubitHeating)
        {
            shot.Read(shot.CheckBit);
        }
    }

    private void PlayHold(ShotBuilder shot, Trial trial, double phase, Pairing pair, CavityLimits limits)
    {
        if (trial.Level == 1)
        {
            shot.Flip();
            shot.Guard();
        }

        double outAt = trial.Alpha == 0 ? 0 : shot.Displace(pair.Mode, limits.Envelope, _ => trial.Alpha);
        shot.Wait(trial.Readouts == 0 ? trial.WaitNs : ShotBuilder.GuardNs);
        for (int readout = 0; readout < trial.Readouts; readout++)
        {
            string bit = shot.Bit($"turn{readout}");
            double excitedTurn = expected.Frequency(pair, 1) * shot.Read(bit);
            shot.FeedForward(
                pair.Mode, bit, expected.ReadoutTurn(pair, 0), expected.ReadoutTurn(pair, 1) + excitedTurn, trial.Level);
        }

        double backAt = !trial.ComesBack ? 0 : shot.Displace(pair.Mode, limits.Envelope, time =>
            -trial.BackShare * Held(trial, pair, time - outAt) * Phasor.Of(trial.ProbeNs > 0 ? phase : 0));
        shot.Guard();
        shot.Read(shot.CheckBit);
        double probeAt = shot.HalfTurn();
        if (trial.ProbeNs > 0)
        {
            shot.Wait(trial.ProbeNs - limits.QubitPulseNs);
            shot.HalfTurn(trial.ComesBack ? 0 : phase);
            return;
        }

        // An error in the angle leaves the state beside the origin, at right angles to where it was held.
        double since = (expected.Frequency(pair, trial.Level) * (probeAt - backAt)) + expected.ReadoutTurn(pair, trial.Level);
        double direction = Held(trial, pair, backAt - outAt).Phase - since - (trial.IsRadial ? 0 : Math.PI / 2);
        PlayEchoedDisplacement(shot, pair, Complex.FromPolarCoordinates(trial.Beta, direction), probeAt);
        shot.HalfTurn(phase);
    }

    /// <summary>Where the target expects the state after a time.</summary>
    private Complex Held(Trial trial, Pairing pair, double time)
    {
        double lost = expected[Quantity.Loss, pair.Mode] * time, left = Math.Exp(-lost / 2);
        double meanPhotons = trial.Alpha * trial.Alpha * (1 - Math.Exp(-lost)) / lost;
        double rate = expected.Frequency(pair, trial.Level) + (expected.Shear(pair, trial.Level) * meanPhotons);

        // A few sizes serve all the waits.
        double size = trial.Alpha * Math.Max(Math.Round(left, 2), 0.01);
        return size * Phasor.Of((-rate * time) - (trial.Readouts * expected.ReadoutTurn(pair, trial.Level)));
    }

    /// <summary>
    /// Out and back, a flip, and out and back the other way. The qubit's phase reads the state along the way out.
    /// </summary>
    private void PlayEchoedDisplacement(ShotBuilder shot, Pairing pair, Complex beta, double start)
    {
        var limits = limitsByCoupling[pair.Coupling];
        double chi = expected[Quantity.Chi, pair.Coupling], exposure = beta.Magnitude / (2 * Math.Abs(chi));
        double away = Math.Max(exposure / limits.ProbeAlpha, limits.CavityPulseNs), alpha = exposure / away;
        foreach (int side in (int[])[1, -1])
        {
            // On average the two levels turn the cavity at χ/2.
            Complex Outwards(double time) => side * alpha * Phasor.Of(beta.Phase - (chi / 2 * (time - start)));
            shot.Guard();
            shot.Displace(pair.Mode, limits.Envelope, Outwards);
            shot.Wait(away - limits.CavityPulseNs);
            shot.Displace(pair.Mode, limits.Envelope, time => -Outwards(time));
            shot.Guard();
            if (side == 1)
            {
                shot.Flip();
            }
        }
    }
}
