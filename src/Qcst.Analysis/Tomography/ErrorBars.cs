using Qcst.Circuits;

namespace Qcst.Analysis;

/// <summary>
/// Errors of a fitted state from the likelihood's curvature in A, where ρ = AA†. Working in A keeps ρ positive, which is what
/// pins down the many directions about which the data alone says little.
/// </summary>
internal sealed class ErrorBars
{
    private readonly SplitMatrix rho, factor;
    private readonly int size;

    // The inverse of the curvature's Cholesky factor, a column for each real parameter.
    private readonly double[][] spread;

    public ErrorBars(Measurement measurement, StateFit fit)
    {
        rho = fit.Rho;
        var (values, vectors) = rho.Eigen();
        int rank = Math.Max(1, values.Count(value => value * measurement.Shots > 0.05));
        factor = SplitMatrix.Of(fit.Levels, rank, (n, k) => vectors[n, k] * Math.Sqrt(values[k]));
        size = (factor.Data.Length + Symmetric.Tile - 1) / Symmetric.Tile * Symmetric.Tile;
        MemoryBudget.Require(6 * 8.0 * size * size, "the error bars of this fit", "Use fewer levels.");
        double[] information = Lanes.SumOverRuns(
            measurement.Weights.Length, shortestRun: 1024, mostRuns: 4, (start, end) => Information(measurement, start, end));

        // Weight moved to where R is below 1 costs likelihood even though no shot lies there. A pure fit also has directions
        // where R is above 1, which flatten its peak; they are left out if they would flatten it away.
        var cost = SplitMatrix.Of(fit.Levels, fit.Levels, (m, n) => (m == n ? 1 : 0) - fit.R[m, n]);
        double[]? cholesky = Curvature(information, cost, measurement.Shots)
            ?? Curvature(information, cost.Factor(value => Math.Max(0, value)).TimesOwnAdjoint(), measurement.Shots);
        spread = cholesky is not null
            ? Symmetric.InvertFactor(cholesky, size)
            : throw new QcstException(
                "the fitted state all but rules out some shots, so it has no error bars", "Use more levels.");
    }

    /// <summary>The elements of a state of as many levels as the fit or fewer, each with the fit's error and interval.</summary>
    public ImmutableArray<ImmutableArray<ComplexEstimate>> Of(DensityMatrix state)
    {
        var levels = Enumerable.Range(0, state.Levels);
        return [.. levels.Select(m => levels.Select(n => Element(m, n)).ToImmutableArray())];

        ComplexEstimate Element(int m, int n) => m == n
            ? new(Part(state, n, n, 1).Within(0, Math.Max(1, state[n, n].Real)), default)
            : new(Part(state, m, n, 1), Part(state, m, n, -Complex.ImaginaryOne));
    }

    /// <summary>Re(c · ρ[m, n]).</summary>
    private Estimate Part(DensityMatrix state, int m, int n, Complex c)
    {
        double[] sum = new double[size];
        for (int k = 0; k < factor.Columns; k++)
        {
            Add(sum, m, k, Complex.Conjugate(c) * factor[n, k]);
            Add(sum, n, k, c * factor[m, k]);
        }

        double value = (c * state[m, n]).Real;
        var fitted = Estimate.Around((c * rho[m, n]).Real, Math.Sqrt(Lanes.Dot(sum, sum)));
        return new(value, fitted.StandardError, Math.Min(value, fitted.Low), Math.Max(value, fitted.High));
    }

    private void Add(double[] sum, int level, int column, Complex slope)
    {
        int at = (2 * factor.Rows * column) + level;
        Lanes.Add(sum, slope.Real, spread[at]);
        Lanes.Add(sum, slope.Imaginary, spread[at + factor.Rows]);
    }

    /// <summary>Σ w ggᵀ, where g = 2EA/p is an outcome's gradient of log p.</summary>
    private double[] Information(Measurement measurement, int start, int end)
    {
        const int Batch = 64;
        var multiply = measurement.Multiplier(factor);
        double[] sum = new double[size * size], scores = new double[Batch * size];
        for (int first = start; first < end; first += Batch)
        {
            Array.Clear(scores);
            for (int row = first; row < Math.Min(end, first + Batch); row++)
            {
                double[] product = multiply(row).Data;
                if (Lanes.Dot(product, factor.Data) is > 1e-290 and var probability)
                {
                    Lanes.Add(
                        scores.AsSpan((row - first) * size, product.Length),
                        2 * Math.Sqrt(measurement.Weights[row]) / probability,
                        product);
                }
            }

            Symmetric.AddOuterProducts(sum, size, scores);
        }

        return sum;
    }

    /// <summary>The Cholesky factor of the whole curvature, or null if it is not that of a peak.</summary>
    private double[]? Curvature(double[] information, SplitMatrix cost, double shots)
    {
        double[] curvature = [.. information];
        int height = 2 * factor.Rows;
        for (int i = 0; i < factor.Data.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                // The stiff term holds the trace at 1.
                curvature[(i * size) + j] += (1e4 * shots * factor.Data[i] * factor.Data[j])
                    + (i / height == j / height ? 2 * shots * cost.RealEntry(i % height, j % height) : 0);
            }
        }

        // No entry of A exceeds 1, which bounds the directions that nothing else does.
        for (int i = 0; i < size; i++)
        {
            curvature[(i * size) + i] += 4 + (1e-9 * shots);
        }

        return Symmetric.TryFactor(curvature, size) ? curvature : null;
    }
}
