using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>Distances under noise from probabilities in which the faults are summed, where the engine can give those.</summary>
internal static class SummedFaults
{
    // This many branches take about as long as one noisy shot does.
    private const double BranchesForAShot = 25;

    // Faults within one round are taken to first order. That typically errs by less than this share of their effect.
    private const double MethodError = 0.03;

    /// <summary>The distance to the ideal and to the noiseless pulses, or null if shots must be drawn instead.</summary>
    public static (Sampled Total, Sampled Added)? Distances(
        PulseEmulator noisy, InputState input, int shots, long seed,
        Func<IEnumerable<Outcome>, Histogram> pool, Histogram noiseless, Histogram ideal)
    {
        if (noisy.Estimates(input, BranchesForAShot * shots, seed) is not { } estimates)
        {
            return null;
        }

        var each = Array.ConvertAll(estimates, estimate => pool(estimate.Outcomes));
        var mean = pool(estimates.SelectMany(estimate => estimate.Outcomes)
            .Select(outcome => outcome with { Probability = outcome.Probability / estimates.Length }));
        double method = (MethodError * mean.DistanceTo(noiseless)) + estimates.Min(estimate => estimate.EdgeWeight);
        Sampled To(Histogram reference)
        {
            // Sampling noise lengthens a distance, at worst in proportion to its size, which is √2 larger in each half.
            var (first, second, both) =
                (each[0].DistanceTo(reference), each[1].DistanceTo(reference), mean.DistanceTo(reference));
            double excess = (((first + second) / 2) - both) / (Math.Sqrt(2) - 1);
            return new Sampled(both, double.Hypot(double.Hypot((first - second) / 2, excess), method));
        }

        return (To(ideal), To(noiseless));
    }
}
