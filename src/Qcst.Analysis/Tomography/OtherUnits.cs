using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>
/// Samples in units that make them too wide look like a very mixed state. They give themselves away when, shrunk by one of the
/// usual factors, they fit a nearly pure state as well, or any state better.
/// </summary>
internal static class OtherUnits
{
    // A pure state fitted from a thousand shots comes out purer than this. Widened by √2, no state does.
    private const double NearlyPure = 0.7;

    private const int SamplesTried = 4096;

    public static IEnumerable<string> Warnings(Measurement measurement, StateFit fit)
    {
        var (ideal, efficiency) = measurement is LossyMeasurement lossy ? (lossy.Ideal, lossy.Efficiency) : (measurement, 1);
        if (ideal is not SampleMeasurement || fit.Rho.SquaredNorm > NearlyPure)
        {
            yield break;
        }

        var samples = (SampleMeasurement)ideal.On(fit.Levels).Thinned(SamplesTried);
        double asGiven = MixedFit.Rough(LossyMeasurement.Behind(samples, efficiency), fit).LogLikelihood;
        foreach (int hbar in samples.Points.Quadrature ? [2] : (int[])[1, 2])
        {
            double scale = 1 / Math.Sqrt(samples.Points.Quadrature ? hbar : 2 * hbar);
            var shrunk = new LevelScan(LossyMeasurement.Behind(samples.Scaled(scale), efficiency), guess: null);
            double gain = shrunk.Ample.LogLikelihood + samples.LogJacobian(scale) - asGiven;
            double purity = shrunk.Suggested.Rho.SquaredNorm;

            // The wider state has more parameters to follow the noise with, which gains it about 1.5 a level.
            double slack = 5 + (2 * fit.Levels);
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
