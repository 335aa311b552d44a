using System.Runtime.CompilerServices;
using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>Ideal samples: E = |α⟩⟨α|/π, or the projector on q cos φ + p sin φ = x.</summary>
internal sealed record SampleMeasurement(int Levels, SamplePoints Points) : Measurement(Levels, Points.Weights)
{
    // No state that tomography can hold gives a sample this far out, and much farther its probability would underflow.
    private const double FarthestSample = 20;

    private readonly double[] recurrence = Points.Recurrence(Levels);

    // Level n reaches out to |α|² = n + 1 or x² = 2n + 1, and the farthest sample lies beyond that.
    public override double AmpleLevels => (Points.Farthest * Points.Farthest / (Points.Quadrature ? 2 : 1)) + 4;

    public static SampleMeasurement Husimi(ImmutableArray<double> re, ImmutableArray<double> im, double[] weights) =>
        Checked(quadrature: false, weights, row =>
        {
            double radius = double.Hypot(re[row], im[row]);
            return (radius, radius == 0 ? 1 : new Complex(re[row], im[row]) / radius);
        });

    public static SampleMeasurement Quadratures(ImmutableArray<double> angles, ImmutableArray<double> x, double[] weights) =>
        Checked(quadrature: true, weights, row => (x[row], Phasor.Of(angles[row])));

    public override Measurement On(int levels) => new SampleMeasurement(levels, Points);

    public override Measurement Thinned(int outcomes)
    {
        // Multiples of the golden ratio fall in step with no scan of angles or bins.
        double ratio = (Math.Sqrt(5) - 1) / 2;
        return Points.Count <= 2 * outcomes
            ? this
            : new SampleMeasurement(
                Levels, new SamplePoints(Points.Quadrature, outcomes, k => Points[(int)(k * ratio % 1 * Points.Count)]));
    }

    /// <summary>
    /// The few samples that a state makes unlikely are all that holds its empty directions down. So half of the picks go by
    /// tr E/p, and the other half by weight alone.
    /// </summary>
    public override Measurement? Telling(SplitMatrix rho, int outcomes)
    {
        if (Points.Count / 4 < outcomes)
        {
            return null;
        }

        var identity = SplitMatrix.Of(Levels, Levels, (m, n) => m == n ? 1 : 0);
        double[] surprises = SampleKernel.Densities(Points, Bands(identity), recurrence);
        double[] densities = SampleKernel.Densities(Points, Bands(rho), recurrence);
        for (int k = 0; k < surprises.Length; k++)
        {
            surprises[k] *= Weights[k] / Math.Max(densities[k], LeastProbability);
        }

        var (random, surprise) = (new Random(1), surprises.Sum());
        double Chance(int k) => Math.Min(1, outcomes * ((surprises[k] / surprise) + (Weights[k] / Shots)) / 2);
        int[] picked = [.. Enumerable.Range(0, Points.Count).Where(k => random.NextDouble() < Chance(k))];
        double scale = Shots / picked.Sum(k => Weights[k] / Chance(k));
        return new SampleMeasurement(Levels, new SamplePoints(Points.Quadrature, picked.Length, k =>
            Points[picked[k]] with { Weight = scale * Weights[picked[k]] / Chance(picked[k]) }));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override (double LogLikelihood, SplitMatrix Gradient) Evaluate(SplitMatrix rho)
    {
        double[] bands = Bands(rho);

        // A run is worth a thread when it holds some 50 µs of work.
        double[] sums = Lanes.SumOverRuns(
            Weights.Length / SampleKernel.Block,
            shortestRun: Math.Max(64, 65536 / (bands.Length + 100)),
            mostRuns: 64,
            (start, end) => SampleKernel.Sum(Points, bands, recurrence, (start, end), LeastProbability));
        var gradient = new SplitMatrix(Levels, Levels);
        for (int d = 0, at = 0; d < Levels; d++)
        {
            for (int n = 0; n + d < Levels; n++, at += 2)
            {
                gradient[n, n + d] = new Complex(sums[at], -sums[at + 1]) / Shots;
                gradient[n + d, n] = new Complex(sums[at], sums[at + 1]) / Shots;
            }
        }

        return (sums[^1], gradient);
    }

    public override Func<int, SplitMatrix> Multiplier(SplitMatrix factor)
    {
        var (outcome, product) = (new SplitMatrix(Levels, 2), new SplitMatrix(Levels, factor.Columns));
        return index => Multiply(index, factor, outcome, product);
    }

    /// <summary>Asks whether the same state would explain the samples better if they were all scaled.</summary>
    public override IEnumerable<string> Misfits(SplitMatrix rho)
    {
        const double Step = 0.02;
        double wider = Stretched(rho, Step), narrower = Stretched(rho, -Step);
        double slope = (wider - narrower) / (2 * Step);
        double curvature = ((2 * Evaluate(rho).LogLikelihood) - wider - narrower) / (Step * Step);
        if (slope > ChiSquare.Alarm * Math.Sqrt(Math.Max(curvature, Shots / 10)))
        {
            yield return "The samples scatter less than those of any state can. "
                + "Check any efficiency, and the units: "
                + $"the vacuum has variance 1/2 in {(Points.Quadrature ? "x" : "re and im")}. --hbar and --scale convert others.";
        }
    }

    public override IEnumerable<FitPanel> Panels(SplitMatrix rho) =>
        [Points.Quadrature ? SampleBins.Quadratures(Points, rho) : SampleBins.Husimi(Points, rho)];

    /// <summary>The samples times a number.</summary>
    public SampleMeasurement Scaled(double scale) =>
        new(Levels, new SamplePoints(Points.Quadrature, Points.Count, k => Points[k] with { X = scale * Points.X[k] }));

    /// <summary>What the log likelihood of <see cref="Scaled"/> samples needs to be comparable with that of these.</summary>
    public double LogJacobian(double scale) => Shots * Math.Log(scale) * (Points.Quadrature ? 1 : 2);

    private static SampleMeasurement Checked(bool quadrature, double[] weights, Func<int, (double X, Complex Turn)> sample)
    {
        int[] rows = [.. Enumerable.Range(0, weights.Length).Where(row => weights[row] > 0)];
        var points = new SamplePoints(quadrature, rows.Length, k =>
        {
            var (x, turn) = sample(rows[k]);
            return Math.Abs(x) <= FarthestSample
                ? (x, turn, weights[rows[k]])
                : throw new QcstException(
                    Invariant(
                        $"a sample lies {Math.Abs(x):G4} from the origin, beyond any state of {Tomography.MostLevels} levels"),
                    "Check the units, in which the vacuum has variance 1/2. For a bright state, subtract its mean first.")
                { Place = Invariant($"shot {rows[k] + 1}") };
        });
        return new SampleMeasurement(1, points);
    }

    /// <summary>A matrix by its diagonals, as <see cref="SampleKernel"/> takes it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Bands(SplitMatrix rho)
    {
        double[] bands = new double[Levels * (Levels + 1)];
        for (int d = 0, at = 0; d < Levels; d++)
        {
            for (int n = 0; n + d < Levels; n++, at += 2)
            {
                var value = rho[n, n + d] * (d == 0 ? 1 : 2);
                (bands[at], bands[at + 1]) = (value.Real, value.Imaginary);
            }
        }

        return bands;
    }

    /// <summary>The log likelihood of the samples times e^s, with the Jacobian that makes it comparable.</summary>
    private double Stretched(SplitMatrix rho, double s) =>
        Scaled(Math.Exp(s)).Evaluate(rho).LogLikelihood + LogJacobian(Math.Exp(s));

    /// <summary>v(v†A), with <paramref name="outcome"/> as room for v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SplitMatrix Multiply(int index, SplitMatrix factor, SplitMatrix outcome, SplitMatrix product)
    {
        var (x, turn, _) = Points[index];
        var (previous, current, phase) = (0.0, Points.First[index], Complex.One);
        for (int n = 0; n < Levels; n++, phase *= turn)
        {
            outcome[n, 0] = phase * current;
            (previous, current) = (current, (recurrence[2 * n] * x * current) + (recurrence[(2 * n) + 1] * previous));
        }

        return outcome.Project(factor, product);
    }
}
