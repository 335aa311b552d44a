using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Qcst.Analysis;

/// <summary>Ideal samples of the joint Q function of two modes: E = |α, β⟩⟨α, β|/π².</summary>
/// <param name="Levels">The size of the matrices.</param>
/// <param name="First">The samples of the first mode.</param>
/// <param name="Second">Those of the second, in the same order.</param>
internal sealed record JointMeasurement(int Levels, SampleMeasurement First, SampleMeasurement Second)
    : Measurement(Levels, First.Weights)
{
    private const int Block = SampleKernel.Block;

    private readonly (int First, int Second)[] photons = [.. Enumerable.Range(0, Levels).Select(FockBasis.TwoModes.Photons)];

    public override FockBasis Basis => FockBasis.TwoModes;

    public override int MostLevels => (int)Math.Sqrt(Tomography.MostLevels);

    /// <summary>Levels are dear here, so this is only a start: three deviations above the brighter mode's mean.</summary>
    public override double AmpleLevels => Math.Max(PhotonReach(First.Points), PhotonReach(Second.Points)) + 2.5;

    // Each ket is held as a real vector, padded for the outer products.
    private int Stride => ((2 * Levels) + Symmetric.Tile - 1) / Symmetric.Tile * Symmetric.Tile;

    public override Measurement On(int levels) => new JointMeasurement(levels, First, Second);

    public override Measurement Thinned(int outcomes) =>
        new JointMeasurement(Levels, (SampleMeasurement)First.Thinned(outcomes), (SampleMeasurement)Second.Thinned(outcomes));

    public override (double LogLikelihood, SplitMatrix Gradient) Evaluate(SplitMatrix rho)
    {
        // The lower triangle of the real form of ρ, doubled off the diagonal.
        var entries =
            from i in Enumerable.Range(0, 2 * Levels)
            from j in Enumerable.Range(0, i + 1)
            select rho.RealEntry(i, j) * (i == j ? 1 : 2);
        double[] triangle = [.. entries];
        double[] sums =
            Lanes.SumOverRuns(Weights.Length / Block, shortestRun: 32, mostRuns: 16, (start, end) => Sum(triangle, start, end));
        int stride = Stride;
        double Entry(int i, int j) => sums[(Math.Max(i, j) * stride) + Math.Min(i, j)] / Shots;
        return (sums[^1], SplitMatrix.Of(Levels, Levels, (m, n) =>
            new Complex(Entry(m, n) + Entry(Levels + m, Levels + n), Entry(Levels + m, n) - Entry(m, Levels + n))));
    }

    public override Func<int, SplitMatrix> Multiplier(SplitMatrix factor)
    {
        var (outcome, product) = (new SplitMatrix(Levels, 2), new SplitMatrix(Levels, factor.Columns));
        return index =>
        {
            Ket(index, outcome.Column(0));
            return outcome.Project(factor, product);
        };
    }

    public override IEnumerable<string> Misfits(SplitMatrix rho) =>
        Marginals(rho).SelectMany(mode => mode.Samples.Misfits(mode.Rho)).Distinct();

    public override IEnumerable<FitPanel> Panels(SplitMatrix rho) => Marginals(rho).SelectMany((mode, k) =>
        mode.Samples.Panels(mode.Rho).Select(panel => panel with { Quantity = $"{panel.Quantity} of mode {k + 1}" }));

    /// <summary>⟨n⟩ plus three times its deviation. Over Q, |α|² has the mean ⟨n⟩ + 1 and the variance var n + ⟨n⟩ + 1.</summary>
    private static double PhotonReach(SamplePoints points)
    {
        double Moment(int power) => points.X.Zip(points.Weights, (x, w) => w * Math.Pow(x, power)).Sum() / points.Weights.Sum();
        double mean = Moment(2);
        return Math.Max(0, mean - 1) + (3 * Math.Sqrt(Math.Max(0, Moment(4) - (mean * mean) - mean)));
    }

    /// <summary>vᵀSv for a block of kets, of which each row of <paramref name="across"/> holds one component.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Probabilities(double[] triangle, double[] across, Span<double> probabilities)
    {
        var v = MemoryMarshal.Cast<double, Vector512<double>>(across.AsSpan());
        var p = MemoryMarshal.Cast<double, Vector512<double>>(probabilities);
        p.Clear();
        for (int i = 0, at = 0; i < v.Length; i += 4)
        {
            Vector512<double> a = default, b = default, c = default, d = default;
            for (int j = 0; j <= i; j += 4)
            {
                var entry = Vector512.Create(triangle[at++]);
                (a, b) = (Lanes.Fma(entry, v[j], a), Lanes.Fma(entry, v[j + 1], b));
                (c, d) = (Lanes.Fma(entry, v[j + 2], c), Lanes.Fma(entry, v[j + 3], d));
            }

            (p[0], p[1]) = (Lanes.Fma(a, v[i], p[0]), Lanes.Fma(b, v[i + 1], p[1]));
            (p[2], p[3]) = (Lanes.Fma(c, v[i + 2], p[2]), Lanes.Fma(d, v[i + 3], p[3]));
        }
    }

    private IEnumerable<(Measurement Samples, SplitMatrix Rho)> Marginals(SplitMatrix rho)
    {
        var state = new DensityMatrix(rho, Basis);
        return new[] { First, Second }.Select(
            (samples, mode) => (samples.On(Basis.LevelsOf(Levels)), state.Marginal(mode).Matrix));
    }

    /// <summary>Σ (w/p) vvᵀ over some blocks, then their log likelihood.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Sum(double[] triangle, int start, int end)
    {
        int stride = Stride, height = 2 * Levels;
        double[] sum = new double[(stride * stride) + 1], kets = new double[Block * stride], across = new double[Block * height];
        Span<double> probabilities = stackalloc double[Block];
        for (int first = start * Block; first < end * Block; first += Block)
        {
            for (int k = 0; k < Block; k++)
            {
                Ket(first + k, kets.AsSpan(k * stride, height));
                for (int i = 0; i < height; i++)
                {
                    across[(i * Block) + k] = kets[(k * stride) + i];
                }
            }

            Probabilities(triangle, across, probabilities);
            for (int k = 0; k < Block; k++)
            {
                double probability = Math.Max(probabilities[k], LeastProbability), weight = Weights[first + k];
                var ket = kets.AsSpan(k * stride, stride);
                Lanes.Scale(ket, Math.Sqrt(weight / probability));
                sum[^1] += weight * Math.Log(probability);
            }

            Symmetric.AddOuterProducts(sum, stride, kets);
        }

        return sum;
    }

    /// <summary>⟨m, n|α, β⟩/π, as its real parts and then its imaginary ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Ket(int sample, Span<double> ket)
    {
        int each = Basis.LevelsOf(Levels);
        Span<Complex> first = stackalloc Complex[each], second = stackalloc Complex[each];
        var (one, other) = (First.Points[sample], Second.Points[sample]);
        (first[0], second[0]) = (First.Points.First[sample], Second.Points.First[sample]);
        for (int n = 1; n < each; n++)
        {
            double shrink = 1 / Math.Sqrt(n);
            (first[n], second[n]) = (first[n - 1] * one.Turn * (one.X * shrink), second[n - 1] * other.Turn * (other.X * shrink));
        }

        for (int k = 0; k < photons.Length; k++)
        {
            var amplitude = first[photons[k].First] * second[photons[k].Second];
            (ket[k], ket[photons.Length + k]) = (amplitude.Real, amplitude.Imaginary);
        }
    }
}
