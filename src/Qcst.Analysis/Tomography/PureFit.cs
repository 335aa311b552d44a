using Qcst.Circuits;

namespace Qcst.Analysis;

/// <summary>
/// The most likely pure state. This problem has many local optima, because a zero of the wavefunction cannot cross a sample.
/// A faint mixed background fills the zeros in, so each start is first fitted over one, which is then faded out.
/// </summary>
internal static class PureFit
{
    private const int SearchedOutcomes = 16_384;

    /// <param name="measurement">The data.</param>
    /// <param name="mixed">A mixed fit on any number of levels, which supplies the starts.</param>
    public static StateFit Run(Measurement measurement, StateFit mixed)
    {
        int levels = measurement.Levels;
        var rho = mixed.Rho.Resized(levels);
        var dephased = SplitMatrix.Of(levels, levels, (m, n) => m == n ? rho[m, m].Real + (0.01 / levels) : 0);
        var few = measurement.Thinned(SearchedOutcomes);
        var best = Starts(rho).Select(start => Fade(few, start, dephased, 0.1)).MaxBy(fit => fit.LogLikelihood)!;
        if (few.Shots < measurement.Shots)
        {
            best = Fade(measurement, best.Factor, dephased, 0.003);
        }

        return new Ascent(measurement, best.Factor).Settle(1e-4);
    }

    /// <summary>
    /// The leading eigenvector, and sums of all the eigenvectors with scattered phases: where the data leaves the mixed state
    /// undecided, the pure state is one of those.
    /// </summary>
    private static IEnumerable<SplitMatrix> Starts(SplitMatrix rho)
    {
        var factor = rho.Factor(value => Math.Max(value, 0) + 1e-12);
        double leading = Lanes.Dot(factor.Column(0), factor.Column(0)) / factor.SquaredNorm;
        yield return factor.Times(SplitMatrix.Of(rho.Rows, 1, (k, _) => k == 0 ? 1 : 0));
        for (int start = 0, count = leading > 0.9 ? 3 : 12; start < count; start++)
        {
            yield return factor.Times(SplitMatrix.Of(rho.Rows, 1, (k, _) => Phasor.Of(Math.Tau * (start + 0.3) * Math.Sqrt(k * (k + 1.0)))));
        }
    }

    private static StateFit Fade(Measurement measurement, SplitMatrix start, SplitMatrix background, double weight)
    {
        for (; weight * measurement.Shots > 3; weight /= 10)
        {
            start = new Ascent(measurement, start, background.Scaled(weight)).Settle(0.3).Factor;
        }

        return new Ascent(measurement, start).Settle(0.05);
    }
}
