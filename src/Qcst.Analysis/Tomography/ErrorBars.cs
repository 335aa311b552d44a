using MathNet.Numerics.Distributions;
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
    private readonly double shots;
    private readonly SplitMatrix cost;

    // Whether the logarithm of the contrast is one more parameter, after those of A.
    private readonly bool fitsContrast;

    // The inverse of the curvature's Cholesky factor, a column for each real parameter.
    private readonly double[][] spread;

    public ErrorBars(Measurement measurement, StateFit fit)
    {
        rho = fit.Rho;
        var (values, vectors) = rho.Eigen();
        int rank = Math.Max(1, values.Count(value => value * measurement.Shots > 0.05));
        factor = SplitMatrix.Of(fit.Levels, rank, (n, k) => vectors[n, k] * Math.Sqrt(values[k]));
        (shots, fitsContrast) = (measurement.Shots, measurement.FittedContrast(rho) is not null);
        size = (factor.Data.Length + (fitsContrast ? 1 : 0) + Symmetric.Tile - 1) / Symmetric.Tile * Symmetric.Tile;
        MemoryBudget.Require(6 * 8.0 * size * size, "the error bars of this fit", "Use fewer levels.");
        double[] information = Lanes.SumOverRuns(
            measurement.Weights.Length, shortestRun: 1024, mostRuns: 4, (start, end) => Information(measurement, start, end));

        // Weight moved to where R is below 1 costs likelihood even though no shot lies there. A pure fit also has directions
        // where R is above 1, which flatten its peak; they are left out if they would flatten it away.
        cost = SplitMatrix.Of(fit.Levels, fit.Levels, (m, n) => (m == n ? 1 : 0) - fit.R[m, n]);
        double[]? cholesky = Curvature(information);
        if (cholesky is null)
        {
            cost = cost.Factor().TimesOwnAdjoint();
            cholesky = Curvature(information);
        }

        spread = cholesky is not null
            ? Symmetric.InvertFactor(cholesky, size)
            : throw new QcstException(
                "the fitted state all but rules out some shots, so it has no error bars", "Use more levels.");
    }

    /// <summary>The number of eigenvalues that are not as good as zero.</summary>
    public int Rank => factor.Columns;

    /// <summary>The standard error of a fitted contrast, as a share of it.</summary>
    public double ContrastError => fitsContrast ? Math.Sqrt(Covariance(factor.Data.Length, factor.Data.Length)) : 0;

    // No entry of A exceeds 1, which bounds the directions that nothing else does.
    private double Ridge => 4 + (1e-9 * shots);

    /// <summary>
    /// How many parameters the data moves: tr(curvature⁻¹ · information). Chance gains half as many units of log likelihood.
    /// </summary>
    public double Freedom()
    {
        int height = 2 * factor.Rows;
        double held = 1 + Enumerable.Range(0, size).Sum(i => Ridge * Covariance(i, i));
        for (int i = 0; i < factor.Data.Length; i++)
        {
            for (int j = i / height * height; j <= i; j++)
            {
                held += (i == j ? 2 : 4) * shots * cost.RealEntry(i % height, j % height) * Covariance(i, j);
            }
        }

        return size - held;
    }

    /// <summary>States that scatter about the fit as the fit does about the truth, in opposite pairs.</summary>
    public IEnumerable<SplitMatrix> Scattered(int pairs)
    {
        double[] normals = new double[size];
        var random = new Random(1);
        var (adjoint, weights) = (factor.Adjoint(), factor.Adjoint().Times(factor));
        for (int pair = 0; pair < pairs; pair++)
        {
            Normal.Samples(random, normals, 0, 1);
            double[] offsets = [.. spread.Take(factor.Data.Length).Select(row => Lanes.Dot(row, normals))];
            var step = new SplitMatrix(factor.Rows, Rank, offsets);

            // A step AX with X anti-Hermitian only turns the columns, so nothing bounds it. It is taken out.
            var overlap = adjoint.Times(step);
            var turn = SplitMatrix.Of(Rank, Rank, (j, k) =>
                (overlap[j, k] - Complex.Conjugate(overlap[k, j])) / (weights[j, j].Real + weights[k, k].Real));
            Lanes.Add(step.Data, -1, factor.Times(turn).Data);
            for (int sign = -1; sign <= 1; sign += 2)
            {
                var moved = step.Scaled(sign);
                Lanes.Add(moved.Data, 1, factor.Data);
                yield return moved.Scaled(1 / Math.Sqrt(moved.SquaredNorm)).TimesOwnAdjoint();
            }
        }
    }

    /// <summary>An element of a state of as many levels as the fit or fewer, with the fit's error and interval.</summary>
    public ComplexEstimate Element(Complex value, int m, int n) => m == n
        ? new(Part(value, n, n, 1).Within(0, Math.Max(1, value.Real)), default)
        : new(Part(value, m, n, 1), Part(value, m, n, -Complex.ImaginaryOne));

    private double Covariance(int i, int j) => Lanes.Dot(spread[i].AsSpan(i), spread[j].AsSpan(i));

    /// <summary>Re(c · ρ[m, n]).</summary>
    private Estimate Part(Complex element, int m, int n, Complex c)
    {
        double[] sum = new double[size];
        for (int k = 0; k < factor.Columns; k++)
        {
            Add(sum, m, k, Complex.Conjugate(c) * factor[n, k]);
            Add(sum, n, k, c * factor[m, k]);
        }

        double value = (c * element).Real;
        var fitted = Estimate.Around((c * rho[m, n]).Real, Math.Sqrt(Lanes.Dot(sum, sum)));
        return new(value, fitted.StandardError, Math.Min(value, fitted.Low), Math.Max(value, fitted.High));
    }

    private void Add(double[] sum, int level, int column, Complex slope)
    {
        int at = (2 * factor.Rows * column) + level;
        Lanes.Add(sum, slope.Real, spread[at]);
        Lanes.Add(sum, slope.Imaginary, spread[at + factor.Rows]);
    }

    /// <summary>Σ ggᵀ, where g is an outcome's stiffness times 2EA, the gradient of its p.</summary>
    private double[] Information(Measurement measurement, int start, int end)
    {
        const int Batch = 64;
        var (multiply, stiffness) = (measurement.Multiplier(factor), measurement.Stiffness(rho));
        double[] sum = new double[size * size], scores = new double[Batch * size];
        for (int first = start; first < end; first += Batch)
        {
            Array.Clear(scores);
            for (int row = first; row < Math.Min(end, first + Batch); row++)
            {
                double[] product = multiply(row).Data;
                double probability = Lanes.Dot(product, factor.Data), scale = stiffness(row, probability);
                var score = scores.AsSpan((row - first) * size, size);
                Lanes.Add(score[..product.Length], 2 * scale, product);
                if (fitsContrast)
                {
                    score[product.Length] = scale * probability;
                }
            }

            Symmetric.AddOuterProducts(sum, size, scores);
        }

        return sum;
    }

    /// <summary>The Cholesky factor of the whole curvature, or null if it is not that of a peak.</summary>
    private double[]? Curvature(double[] information)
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

        for (int i = 0; i < size; i++)
        {
            curvature[(i * size) + i] += Ridge;
        }

        return Symmetric.TryFactor(curvature, size) ? curvature : null;
    }
}
