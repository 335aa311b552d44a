using MathNet.Numerics.LinearAlgebra;

namespace Qcst.Hardware;

/// <summary>
/// Shares a plan's shots among its trials. Some go evenly to every setting, which keeps each rung of a ladder sound whatever the
/// device turns out to be. The rest minimise a weighted sum of the logarithms of the figures' variances on the expected device.
/// </summary>
internal static class ShotShares
{
    // Enough for each rung of a ladder to fix the next.
    private const double SoundShots = 320;

    private const double RarestOutcome = 0.002, SlopeStep = 1e-8;
    private const int Passes = 40;

    /// <summary>Each trial's share. They sum to 1.</summary>
    public static double[] Of(TrialModel[] trials, Expectation expected, long shots)
    {
        var space = new UnknownSpace(trials, expected);
        var information = Array.ConvertAll(trials, trial => Information(trial, space, expected.Figures));
        double settings = trials.Sum(trial => trial.Trial.Phases.Length);
        double evenShare = Math.Clamp(SoundShots * settings / shots, 0.4, 0.9);
        double[] even = [.. trials.Select(trial => evenShare * trial.Trial.Phases.Length / settings)];
        double[] free = [.. trials.Select(_ => (1 - evenShare) / trials.Length)];
        for (int pass = 0; pass < Passes; pass++)
        {
            var total = CreateMatrix.DenseIdentity<double>(space.Count);
            foreach (var (k, rows) in information.Index())
            {
                rows.AddCurvature(total, shots * (even[k] + free[k]));
            }

            // The objective falls by the trace of a trial's information times this matrix, for each shot that the trial gains.
            var covariance = UnknownSpace.Inverse(total);
            double[] weights = [.. space.Unknowns.Select((unknown, j) => Importance(unknown.Quantity) / covariance[j, j])];
            var gains = covariance * CreateMatrix.DiagonalOfDiagonalArray(weights) * covariance;
            free = [.. free.Select((share, k) => share * Math.Sqrt(Math.Max(0, information[k].TraceWith(gains))))];
            double sum = free.Sum();
            free = Array.ConvertAll(free, share => share * (1 - evenShare) / sum);
        }

        return [.. even.Zip(free, (first, second) => first + second)];
    }

    /// <summary>
    /// The figures that pulses are made from matter most, and the state in which shots start goes into no target.
    /// </summary>
    private static double Importance(Quantity quantity) => quantity switch
    {
        Quantity.StartExcited or Quantity.StartPhotons => 0,
        Quantity.QubitDrift or Quantity.ModeDrift or Quantity.Blur => 0.3,
        Quantity.ModeGain or Quantity.GroundTurn or Quantity.ExcitedTurn => 2,
        _ => 1,
    };

    /// <summary>For one shot, at a phase picked at random.</summary>
    private static TrialSlopes Information(TrialModel trial, UnknownSpace space, DeviceFigures figures)
    {
        double[] chances = trial.Chances(figures);
        double[] weights = [.. chances.Select(chance => 1 / (Math.Max(chance, RarestOutcome) * trial.Trial.Phases.Length))];
        return new(trial, space, figures, chances, weights, _ => SlopeStep);
    }
}
