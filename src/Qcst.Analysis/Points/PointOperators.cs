using System.Buffers;
using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Analysis;

/// <summary>The observable that is measured at each point of phase space.</summary>
internal enum PointKind
{
    /// <summary>D(α)(−1)ⁿD(−α), whose mean is (π/2) W(α).</summary>
    Parity,

    /// <summary>The real or the imaginary part of D(β).</summary>
    Characteristic,

    /// <summary>|α⟩⟨α|, whose mean is π Q(α).</summary>
    Vacuum,
}

/// <summary>Where one observable is measured.</summary>
/// <param name="Place">α or β.</param>
/// <param name="Imaginary">For the characteristic function, whether the imaginary part is meant.</param>
internal readonly record struct PhasePoint(Complex Place, bool Imaginary = false);

/// <summary>
/// The observables O of all the points. Each has ⟨n + d|O|n⟩ = f_{n,d}(r) e^{idφ} c_d with real f, where c_d is 1, −i or 0.
/// Points at one radius share f, and a square grid has about ten points to a radius.
/// </summary>
internal sealed class PointOperators
{
    private readonly double[] radii;
    private readonly int[] ringOf;
    private readonly Lock growing = new();
    private Tables tables = new([], []);

    public PointOperators(PointKind kind, PhasePoint[] points)
    {
        (Kind, Points) = (kind, points);
        var rings = new Dictionary<double, int>();
        ringOf = Array.ConvertAll(points, point =>
        {
            double radius = Math.Round(point.Place.Magnitude, 9);
            return rings.TryAdd(radius, rings.Count) ? rings.Count - 1 : rings[radius];
        });
        radii = [.. rings.OrderBy(ring => ring.Value).Select(ring => ring.Key)];
    }

    public PointKind Kind { get; }

    public PhasePoint[] Points { get; }

    /// <summary>tr(ρO) at each point. Each diagonal of ρ gives one harmonic round each ring.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Means(SplitMatrix rho)
    {
        var ((radial, phases), width) = (TablesFor(rho.Rows), Width(rho.Rows));
        double[] re = new double[radii.Length], im = new double[radii.Length], harmonics = RentCleared(radii.Length * width);
        for (int d = 0; d < rho.Rows; d++)
        {
            Array.Clear(re);
            Array.Clear(im);
            for (int n = 0; n + d < rho.Rows; n++)
            {
                var element = rho[n + d, n] * (d == 0 ? 1 : 2);
                Lanes.Add(re, element.Real, radial[n + d][n]);
                Lanes.Add(im, element.Imaginary, radial[n + d][n]);
            }

            for (int ring = 0, at = 2 * d; ring < re.Length; ring++, at += width)
            {
                (harmonics[at], harmonics[at + 1]) = (re[ring], im[ring]);
            }
        }

        double[] means = new double[Points.Length];
        for (int k = 0; k < means.Length; k++)
        {
            means[k] = Lanes.Dot(harmonics.AsSpan(ringOf[k] * width, width), phases[k]);
        }

        ArrayPool<double>.Shared.Return(harmonics);
        return means;
    }

    /// <summary>Σ weight · O.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SplitMatrix Sum(double[] weights, int levels)
    {
        var ((radial, phases), width, sum) = (TablesFor(levels), Width(levels), new SplitMatrix(levels, levels));
        double[] re = new double[radii.Length], im = new double[radii.Length], harmonics = RentCleared(radii.Length * width);
        for (int k = 0; k < weights.Length; k++)
        {
            Lanes.Add(harmonics.AsSpan(ringOf[k] * width, width), weights[k], phases[k]);
        }

        for (int d = 0; d < levels; d++)
        {
            for (int ring = 0, at = 2 * d; ring < re.Length; ring++, at += width)
            {
                (re[ring], im[ring]) = (harmonics[at], harmonics[at + 1]);
            }

            for (int n = 0; n + d < levels; n++)
            {
                var element = new Complex(Lanes.Dot(re, radial[n + d][n]), Lanes.Dot(im, radial[n + d][n]));
                (sum[n, n + d], sum[n + d, n]) = (Complex.Conjugate(element), element);
            }
        }

        ArrayPool<double>.Shared.Return(harmonics);
        return sum;
    }

    /// <summary>A function for one thread that gives one point's O, in a matrix that it reuses.</summary>
    public Func<int, SplitMatrix> Matrices(int levels)
    {
        var (known, matrix) = (TablesFor(levels), new SplitMatrix(levels, levels));
        return point => Fill(matrix, known.Radial, known.Phases[point], ringOf[point]);
    }

    /// <summary>Room for two numbers a diagonal, in whole vectors.</summary>
    private static int Width(int levels) => ((2 * levels) + Lanes.Width - 1) / Lanes.Width * Lanes.Width;

    private static double[] RentCleared(int length)
    {
        double[] array = ArrayPool<double>.Shared.Rent(length);
        Array.Clear(array, 0, length);
        return array;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static SplitMatrix Fill(SplitMatrix matrix, double[][][] radial, double[] phases, int ring)
    {
        for (int m = 0; m < matrix.Rows; m++)
        {
            for (int n = 0; n <= m; n++)
            {
                var element = new Complex(phases[2 * (m - n)], phases[(2 * (m - n)) + 1]) * radial[m][n][ring];
                (matrix[n, m], matrix[m, n]) = (Complex.Conjugate(element), element);
            }
        }

        return matrix;
    }

    private Tables TablesFor(int levels)
    {
        lock (growing)
        {
            if (tables.Radial.Length < levels)
            {
                // A few spare levels save making the tables again for the error bars.
                int room = levels + 4;
                MemoryBudget.Require(
                    8.0 * room * ((room / 2.0 * radii.Length) + (4.0 * Points.Length)),
                    "a fit of these points",
                    "Use fewer levels or points.");
                tables = new(Radial(room), Array.ConvertAll(Points, point => Phases(point, room)));
            }

            return tables;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Phases(PhasePoint point, int levels)
    {
        double[] pairs = new double[Width(levels)];
        Complex turn = Phasor.Of(point.Place.Phase), phase = point.Imaginary ? -Complex.ImaginaryOne : 1;
        for (int d = 0; d < levels; d++, phase *= turn)
        {
            // (D + D†)/2 keeps the even diagonals of D, and (D − D†)/2i the odd ones.
            if (Kind != PointKind.Characteristic || point.Imaginary == (d % 2 == 1))
            {
                (pairs[2 * d], pairs[(2 * d) + 1]) = (phase.Real, phase.Imaginary);
            }
        }

        return pairs;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][][] Radial(int levels)
    {
        double[][][] radial =
            [.. Enumerable.Range(0, levels)
                .Select(m => Enumerable.Range(0, m + 1).Select(_ => new double[radii.Length]).ToArray())];
        for (int ring = 0; ring < radii.Length; ring++)
        {
            // The displaced parity is D(2α)(−1)ⁿ.
            var displacement = Fock.Displacement(
                radii[ring] * (Kind == PointKind.Parity ? 2 : 1), levels, Kind == PointKind.Vacuum ? 1 : levels);
            for (int m = 0; m < levels; m++)
            {
                for (int n = 0; n <= m; n++)
                {
                    radial[m][n][ring] = Kind switch
                    {
                        PointKind.Vacuum => displacement[m].Real * displacement[n].Real,
                        PointKind.Parity when n % 2 == 1 => -displacement[(m * levels) + n].Real,
                        _ => displacement[(m * levels) + n].Real,
                    };
                }
            }
        }

        return radial;
    }

    /// <summary>What the operators are made of. A fit on fewer levels reads the start of each table.</summary>
    /// <param name="Radial">f_{n,d} at [n + d][n][ring].</param>
    /// <param name="Phases">For each point, the real and imaginary part of e^{idφ} c_d for each d.</param>
    private sealed record Tables(double[][][] Radial, double[][] Phases);
}
