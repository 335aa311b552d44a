namespace Qcst.Analysis;

/// <summary>
/// Q or quadrature samples in polar form, padded with weightless ones to whole blocks of <see cref="SampleKernel"/>.
/// </summary>
internal sealed class SamplePoints
{
    /// <param name="quadrature">Whether x is a quadrature's value rather than |α|.</param>
    /// <param name="count">The number of samples.</param>
    /// <param name="sample">Each sample: its x, e^{iφ} for its angle or the phase of α, and its weight.</param>
    public SamplePoints(bool quadrature, int count, Func<int, (double X, Complex Turn, double Weight)> sample)
    {
        int padded = (count + SampleKernel.Block - 1) / SampleKernel.Block * SampleKernel.Block;
        (Quadrature, Count) = (quadrature, count);
        (X, Cos, Sin, First, Weights) =
            (new double[padded], new double[padded], new double[padded], new double[padded], new double[padded]);
        double norm = Math.Pow(Math.PI, quadrature ? -0.25 : -0.5);
        for (int k = 0; k < count; k++)
        {
            var (x, turn, weight) = sample(k);
            (X[k], Cos[k], Sin[k], First[k], Weights[k]) = (x, turn.Real, turn.Imaginary, norm * Math.Exp(-x * x / 2), weight);
            Farthest = Math.Max(Farthest, Math.Abs(x));
        }
    }

    public bool Quadrature { get; }

    public int Count { get; }

    /// <summary>The largest |x|.</summary>
    public double Farthest { get; }

    public double[] X { get; }

    public double[] Cos { get; }

    public double[] Sin { get; }

    /// <summary>f_0, the overlap with the vacuum.</summary>
    public double[] First { get; }

    public double[] Weights { get; }

    public (double X, Complex Turn, double Weight) this[int index] =>
        (X[index], new Complex(Cos[index], Sin[index]), Weights[index]);

    /// <summary>a_n and b_n of f_{n+1} = a_n x f_n + b_n f_{n−1}: Hermite functions, or a coherent state's amplitudes.</summary>
    public double[] Recurrence(int levels)
    {
        double[] pairs = new double[2 * levels];
        for (int n = 0; n < levels; n++)
        {
            (pairs[2 * n], pairs[(2 * n) + 1]) = Quadrature
                ? (Math.Sqrt(2.0 / (n + 1)), -Math.Sqrt(n / (n + 1.0)))
                : (1 / Math.Sqrt(n + 1), 0);
        }

        return pairs;
    }
}
