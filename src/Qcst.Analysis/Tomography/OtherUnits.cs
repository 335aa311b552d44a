using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>
/// Samples in units that make them too wide look like a very mixed state. They give themselves away when, shrunk by one of the
/// usual factors, they fit a nearly pure state as well, or any state better.
/// </summary>
internal static class OtherUnits
{
    // Widening by √2 halves the purity, so a purer fit than this has not been widened.
    private const double Mixed = 0.7, NearlyPure = 0.8;

    private const int SamplesTried = 4096;

    public static IEnumerable<string> Warnings(Measurement measurement, StateFit fit)
    {
        var (ideal, efficiency) = measurement is LossyMeasurement lossy ? (lossy.Ideal, lossy.Efficiency) : (measurement, 1);
        if (ideal is not SampleMeasurement || fit.Rho.SquaredNorm > Mixed)
        {
            yield break;
        }

        var samples = (SampleMeasurement)ideal.On(fit.Levels).Thinned(SamplesTried);
        double asGiven = MixedFit.Rough(LossyMeasurement.Behind(samples, efficiency), fit).LogLikelihood;
        foreach (int hbar in samples.Points.Quadrature ? [2] : (int[])[1, 2])
        {
            double scale = 1 / Math.Sqrt(samples.Points.Quadrature ? hbar : 2 * hbar);
            var shrunk = MixedFit.Rough(LossyMeasurement.Behind(samples.Scaled(scale), efficiency));
            double gain = shrunk.LogLikelihood + samples.LogJacobian(scale) - asGiven, purity = shrunk.Rho.SquaredNorm;

            // The wider state has more parameters to follow the noise with.
            double slack = 5 + (1.5 * fit.Levels);
            if (gain > slack || (gain > -slack && purity > NearlyPure))
            {
                yield return Invariant(
                    $"The samples may be in other units. Read as quadratures with ħ = {hbar}, they fit a state of ")
                    + Invariant($"purity {purity:F2} {(gain > slack ? "better" : "as well")}. ")
                    + Invariant($"Unless the state is really as mixed as {fit.Rho.SquaredNorm:F2}, give --hbar {hbar}.");
                yield break;
            }
        }
    }
}
