using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;

namespace Qcst.Analysis;

/// <summary>
/// A measurement behind a beam splitter that passes each photon with probability <paramref name="Efficiency"/>.
/// </summary>
internal sealed record LossyMeasurement(Measurement Ideal, double Efficiency) : Measurement(Ideal.Levels, Ideal.Weights)
{
    // kraus[k][n] = ⟨n|K_k|n + k⟩, for the loss of k photons.
    private readonly double[][] kraus =
    [
        .. Enumerable.Range(0, Ideal.Levels)
            .Select(k =>
                Enumerable.Range(0, Ideal.Levels - k).Select(n => Math.Sqrt(Binomial.PMF(Efficiency, n + k, n))).ToArray()),
    ];

    public override double Shots => Ideal.Shots;

    public override int MostLevels => Ideal.MostLevels;

    public override int DeterminedLevels => Ideal.DeterminedLevels;

    public override double AmpleLevels => Ideal.AmpleLevels / Efficiency;

    public static Measurement Behind(Measurement ideal, double efficiency) =>
        efficiency < 1 ? new LossyMeasurement(ideal, efficiency) : ideal;

    public SplitMatrix AfterLoss(SplitMatrix rho) => Channel(rho, adjoint: false);

    public override Measurement On(int levels) => new LossyMeasurement(Ideal.On(levels), Efficiency);

    public override Measurement WithContrast(double contrast) => new LossyMeasurement(Ideal.WithContrast(contrast), Efficiency);

    public override Measurement Thinned(int outcomes) => new LossyMeasurement(Ideal.Thinned(outcomes), Efficiency);

    public override Measurement? Telling(SplitMatrix rho, int outcomes) =>
        Ideal.Telling(AfterLoss(rho), outcomes) is { } few ? new LossyMeasurement(few, Efficiency) : null;

    public override IEnumerable<string> Misfits(SplitMatrix rho) => Ideal.Misfits(AfterLoss(rho));

    public override IEnumerable<FitPanel> Panels(SplitMatrix rho) => Ideal.Panels(AfterLoss(rho));

    public override Func<int, double, double> Stiffness(SplitMatrix rho) => Ideal.Stiffness(AfterLoss(rho));

    public override double? FittedContrast(SplitMatrix rho) => Ideal.FittedContrast(AfterLoss(rho));

    public override (double LogLikelihood, SplitMatrix Gradient) Evaluate(SplitMatrix rho)
    {
        var (logLikelihood, gradient) = Ideal.Evaluate(AfterLoss(rho));
        return (logLikelihood, Channel(gradient, adjoint: true));
    }

    /// <summary>Σ_k K_k† E K_k A, with every K_k A side by side in one wide factor.</summary>
    public override Func<int, SplitMatrix> Multiplier(SplitMatrix factor)
    {
        int rank = factor.Columns;
        var ideal = Ideal.Multiplier(SplitMatrix.Of(Levels, Levels * rank, (n, column) =>
            n + (column / rank) < Levels ? kraus[column / rank][n] * factor[n + (column / rank), column % rank] : 0));
        var product = new SplitMatrix(Levels, rank);
        return index => Gather(ideal(index), product);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SplitMatrix Gather(SplitMatrix wide, SplitMatrix product)
    {
        Array.Clear(product.Data);
        for (int column = 0; column < wide.Columns; column++)
        {
            var (k, target) = Math.DivRem(column, product.Columns);
            for (int n = 0; n + k < Levels; n++)
            {
                product[n + k, target] += kraus[k][n] * wide[n, column];
            }
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SplitMatrix Channel(SplitMatrix matrix, bool adjoint)
    {
        var result = new SplitMatrix(Levels, Levels);
        for (int k = 0; k < Levels; k++)
        {
            var (from, to) = adjoint ? (0, k) : (k, 0);
            for (int n = 0; n + k < Levels; n++)
            {
                for (int m = 0; m + k < Levels; m++)
                {
                    result[m + to, n + to] += kraus[k][m] * kraus[k][n] * matrix[m + from, n + from];
                }
            }
        }

        return result;
    }
}
