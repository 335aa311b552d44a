using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// tr(ρ M(z)) for operators with M(r e^{iφ})_mn = e^{i(m−n)φ} M(r)_mn. It is a Fourier series in φ, whose coefficients are
/// tabulated in r as they are needed and interpolated.
/// </summary>
internal sealed class RadialSeries
{
    private const double Step = 0.02;
    private const int Nodes = 6;

    // Of the Lagrange polynomials on six evenly spaced nodes.
    private static readonly double[] Denominators = [-120, 24, -12, 12, -24, 120];

    private readonly Complex[] state;
    private readonly int levels;
    private readonly RadialOperator radial;
    private readonly Complex[]?[] table;

    // The values of m − n that ρ has are the multiples of stride from −band to band. Symmetric states have few.
    private readonly int band;
    private readonly int stride;

    /// <param name="state">ρ, row by row.</param>
    /// <param name="levels">Its size.</param>
    /// <param name="radial">M(r).</param>
    public RadialSeries(Complex[] state, int levels, RadialOperator radial)
    {
        (this.state, this.levels, Reach, this.radial) = (state, levels, radial.Reach, radial);
        table = new Complex[]?[(int)(Reach / Step) + Nodes + 1];
        var offsets = Enumerable.Range(0, state.Length)
            .Where(index => state[index] != 0)
            .Select(index => Math.Abs((index / levels) - (index % levels)));
        (band, stride) = (offsets.Max(), offsets.All(offset => offset % 2 == 0) ? 2 : 1);
    }

    public double Reach { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex At(Complex z)
    {
        double radius = Math.Sqrt(z.Norm());
        if (radius > Reach)
        {
            return 0;
        }

        int first = (int)(radius / Step);
        double place = (radius / Step) - first + 2;
        Span<Complex> coefficients = stackalloc Complex[Terms];
        for (int node = 0; node < Nodes; node++)
        {
            double weight = 1 / Denominators[node];
            for (int other = 0; other < Nodes; other++)
            {
                weight *= other == node ? 1 : place - other;
            }

            AddScaled(coefficients, weight, table[first + node] ??= Coefficients((first + node - 2) * Step));
        }

        // The two halves of the series run side by side, from the outside in.
        Complex turn = radius == 0 ? 1 : z / radius, above = 0, below = 0;
        turn = stride == 2 ? turn * turn : turn;
        for (int k = 0; k < Terms / 2; k++)
        {
            above = (above + coefficients[k]) * turn;
            below = (below + coefficients[Terms - 1 - k]) * Complex.Conjugate(turn);
        }

        return above + coefficients[Terms / 2] + below;
    }

    private int Terms => (2 * band / stride) + 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(Span<Complex> sum, double weight, ReadOnlySpan<Complex> terms)
    {
        var to = MemoryMarshal.Cast<Complex, double>(sum);
        var from = MemoryMarshal.Cast<Complex, double>(terms);
        int k = 0;
        for (; k + Vector<double>.Count <= to.Length; k += Vector<double>.Count)
        {
            (new Vector<double>(to[k..]) + (weight * new Vector<double>(from[k..]))).CopyTo(to[k..]);
        }

        for (; k < to.Length; k++)
        {
            to[k] += weight * from[k];
        }
    }

    /// <summary>From m − n = band down to −band.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex[] Coefficients(double radius)
    {
        var (fill, diagonal, coefficients) = (radial.At(radius), new double[levels], new Complex[Terms]);
        for (int offset = 0; offset <= band; offset += stride)
        {
            fill(offset, diagonal);
            Complex sum = 0;
            for (int n = 0; n + offset < levels; n++)
            {
                sum += state[(n * levels) + n + offset] * diagonal[n];
            }

            coefficients[(band + offset) / stride] = Complex.Conjugate(sum) * (offset % 2 == 0 ? 1 : radial.Mirror);
            coefficients[(band - offset) / stride] = sum;
        }

        return coefficients;
    }
}
