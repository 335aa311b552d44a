using Qcst.Circuits;

namespace Qcst.Analysis;

/// <summary>
/// Errors of a fitted state from the likelihood's curvature in A, where ρ = AA†. Working in A keeps ρ positive, which is what
/// pins down the many directions about which the data alone says little.
/// </summary>
internal sealed class ErrorBars
{
    private readonly SplitMatrix factor;
    private readonly int size;

    // The inverse of the curvature's Cholesky factor, a column for each real parameter.
    private readonly double[][] spread;

    public ErrorBars(Measurement measurement, StateFit fit)
    {
        var (values, vectors) = fit.Rho.Eigen();
        int rank = Math.Max(1, values.Count(value => value * measurement.Shots > 0.05));
        factor = SplitMatrix.Of(fit.Levels, rank, (n, k) => vectors[n, k] * Math.Sqrt(values[k]));
        size = (factor.Data.Length + Symmetric.Tile - 1) / Symmetric.Tile * Symmetric.Tile;
        MemoryBudget.Require(6 * 8.0 * size * size, "the error bars of this fit", "Use fewer levels.");
        double[] curvature = Information(measurement);
        AddConstraints(curvature, fit.R, measurement.Shots);
        spread = Symmetric.TryFactor(curvature, size)
            ? Symmetric.InvertFactor(curvature, size)
            : throw new QcstException("the fitted state all but rules out some shots, so it has no error bars", "Use more levels.");
    }

    /// <summary>The standard error of Re(c · ρ[m, n]).</summary>
    public double Of(int m, int n, Complex c)
    {
        double[] sum = new double[size];
        for (int k = 0; k < factor.Columns; k++)
        {
            Add(sum, m, k, Complex.Conjugate(c) * factor[n, k]);
            Add(sum, n, k, c * factor[m, k]);
        }

        return Math.Sqrt(Lanes.Dot(sum, sum));
    }

    private void Add(double[] sum, int level, int column, Complex slope)
    {
        int at = (2 * factor.Rows * column) + level;
        Lanes.Add(sum, slope.Real, spread[at]);
        Lanes.Add(sum, slope.Imaginary, spread[at + factor.Rows]);
    }

    /// <summary>Σ w ggᵀ, where g = 2EA/p is an outcome's gradient of log p.</summary>
    private double[] Information(Measurement measurement) => Lanes.SumOverRuns(measurement.Weights.Length, 1024, mostRuns: 4, (start, end) =>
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
                    Lanes.Add(scores.AsSpan((row - first) * size, product.Length), 2 * Math.Sqrt(measurement.Weights[row]) / probability, product);
                }
            }

            Symmetric.AddOuterProducts(sum, size, scores);
        }

        return sum;
    });

    private void AddConstraints(double[] curvature, SplitMatrix r, double shots)
    {
        // Weight moved to where R is below 1 costs likelihood even though no shot lies there.
        var cost = r.Factor(value => 2 * shots * Math.Max(0, 1 - value)).TimesOwnAdjoint();
        int height = 2 * factor.Rows;
        for (int i = 0; i < factor.Data.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                // The stiff term holds the trace at 1.
                curvature[(i * size) + j] += (1e4 * shots * factor.Data[i] * factor.Data[j])
                    + (i / height == j / height ? cost.RealEntry(i % height, j % height) : 0);
            }
        }

        // No entry of A exceeds 1, which bounds the directions that nothing else does.
        for (int i = 0; i < size; i++)
        {
            curvature[(i * size) + i] += 4 + (1e-9 * shots);
        }
    }
}
