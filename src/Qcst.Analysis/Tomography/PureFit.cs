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

        // Few samples leave more optima that compete, and make each start cheaper.
        int effort = Math.Clamp(4096 / few.Weights.Length, 1, 4);
        var best = Starts(rho, effort).Select((start, k) => Fade(few, start, dephased, k % 2 == 0 ? 0.1 : 0.03))
            .MaxBy(fit => fit.LogLikelihood)!;
        if (few.Shots < measurement.Shots)
        {
            best = Fade(measurement, best.Factor, dephased, 0.003);
        }

        return Near(measurement, best);
    }

    /// <summary>The optimum nearest to a pure fit that has as many levels or fewer.</summary>
    public static StateFit Near(Measurement measurement, StateFit fit) =>
        new Ascent(measurement, SplitMatrix.Of(measurement.Levels, 1, (n, _) => n < fit.Levels ? fit.Factor[n, 0] : 0))
            .Settle(1e-4);

    /// <summary>
    /// The leading eigenvector, and sums of all the eigenvectors with scattered phases: where the data leaves the mixed state
    /// undecided, the pure state is one of those. Every third start keeps only the populations, in case the mixed state misleads.
    /// </summary>
    private static IEnumerable<SplitMatrix> Starts(SplitMatrix rho, int effort)
    {
        var factor = rho.Factor(floor: 1e-12);
        double leading = Lanes.Dot(factor.Column(0), factor.Column(0)) / factor.SquaredNorm;
        yield return factor.Times(SplitMatrix.Of(rho.Rows, 1, (k, _) => k == 0 ? 1 : 0));
        for (int start = 0, count = effort * (leading > 0.9 ? 3 : 12); start < count; start++)
        {
            var phases = SplitMatrix.Of(rho.Rows, 1, (k, _) => Phasor.Of(Math.Tau * (start + 0.3) * Math.Sqrt(k * (k + 1.0))));
            yield return start % 3 < 2
                ? factor.Times(phases)
                : SplitMatrix.Of(rho.Rows, 1, (n, _) => phases[n, 0] * Math.Sqrt(rho[n, n].Real + 1e-12));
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
