namespace Qcst.Analysis;

/// <summary>The elements of a fitted state with their errors and intervals.</summary>
internal static class ElementIntervals
{
    // Where a population is this uncertain, the likelihood is far from a parabola over the range that matters.
    private const double LooseError = 0.05;
    private const int MostProfiled = 4;

    /// <param name="state">The state to report.</param>
    /// <param name="fit">A fit on as many levels or more.</param>
    /// <param name="errors">Its error bars.</param>
    /// <param name="intervals">Its other fits.</param>
    public static ImmutableArray<ImmutableArray<ComplexEstimate>> Of(
        DensityMatrix state, StateFit fit, ErrorBars errors, FigureIntervals intervals)
    {
        int[] order = [.. Enumerable.Range(0, state.Levels).Select(usual => state.Basis.OwnIndex(usual, state.Levels))];
        var loose = order.Select(n => (Level: n, Error: errors.Element(state.Matrix[n, n], n, n).Re.StandardError))
            .Where(population => population.Error > LooseError)
            .OrderByDescending(population => population.Error).Take(MostProfiled);

        // Each of these fits the data well enough to lie within every interval, however far away it is.
        List<SplitMatrix> plausible =
        [
            .. from population in loose
               from side in (int[])[-1, 1]
               let function = StateFunctions.Population(population.Level, fit.Levels)
               select intervals.Profile.Farthest(function, side).Rho,
        ];
        var simplest = plausible.Count > 0 ? intervals.Simplest.Errors : null;
        return [.. order.Select(m => order.Select(n => Element(m, n)).ToImmutableArray())];

        ComplexEstimate Element(int m, int n)
        {
            var own = errors.Element(state.Matrix[m, n], m, n);
            if (simplest?.Element(state.Matrix[m, n], m, n) is not { } other)
            {
                return own;
            }

            var re = Holding(own.Re, [other.Re.Low, other.Re.High, .. plausible.Select(rho => rho[m, n].Real)]);
            var im = Holding(own.Im, [other.Im.Low, other.Im.High, .. plausible.Select(rho => rho[m, n].Imaginary)]);
            return new(re, m == n ? default : im);
        }
    }

    private static Estimate Holding(Estimate estimate, double[] values) =>
        estimate with { Low = Math.Min(estimate.Low, values.Min()), High = Math.Max(estimate.High, values.Max()) };
}
