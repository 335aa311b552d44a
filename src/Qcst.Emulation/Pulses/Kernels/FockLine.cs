using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// A thread's workspace for the Fock amplitudes of one mode. No operator is truncated: the line grows as far as the result
/// reaches, and only then is a negligible tail cut off and counted.
/// </summary>
internal sealed unsafe class FockLine
{
    /// <summary>The most levels that a mode may need in its displaced frame.</summary>
    public const int MostLevels = 16384;

    /// <summary>
    /// From a level's real part to its imaginary part. The slack holds zeros at both ends and staggers the cache sets.
    /// </summary>
    public const int Plane = MostLevels + (9 * Pad);

    private const int Pad = Simd.MostLanes;

    // A Taylor series of larger norm would lose digits to cancellation.
    private const double LargestExponent = 5;

    private static readonly double[] Tables = LineKernels.MakeTables();

    private readonly double[] memory = GC.AllocateArray<double>((6 * Plane) + (2 * Pad), pinned: true);
    private readonly List<double> bessel = [];
    private double cut, besselArgument;

    private FockLine() => Values = Aligned(memory) + Pad;

    [field: ThreadStatic]
    public static FockLine OfThisThread => field ??= new FockLine();

    public int Length { get; private set; }

    /// <summary>The weight cut off since <see cref="Load"/>.</summary>
    public double Lost { get; private set; }

    private double* Values { get; }

    /// <summary>The first address in a pinned array that starts a cache line.</summary>
    public static double* Aligned(double[] pinned) => (double*)((Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0) + 63) & ~63);

    /// <summary>Takes some amplitudes that lie a stride apart. Each cut of the tail may lose the given weight.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Load(ReadOnlySpan<Complex> source, int stride, int count, double tail)
    {
        double* values = Values;
        for (int level = 0, at = 0, end = Checked(count); level < end; level++, at += stride)
        {
            values[level] = source[at].Real;
            values[level + Plane] = source[at].Imaginary;
        }

        (cut, Lost) = (tail, 0);
        Trim(count);
    }

    [MethodImpl(Simd.Kernel)]
    public void Store(Span<Complex> destination)
    {
        double* values = Values;
        destination = destination[..Length];
        for (int level = 0; level < destination.Length; level++)
        {
            destination[level] = new Complex(values[level], values[level + Plane]);
        }
    }

    /// <summary>Applies e^{i·angle·n}.</summary>
    public void Turn(double angle)
    {
        if (angle != 0)
        {
            var kernel = new LineKernels.Turn(Values, Aligned(Tables), Extend(Length), angle);
            Simd.Run(ref kernel);
        }
    }

    /// <summary>Applies an operator once.</summary>
    public void Multiply(in ModeOperator factor)
    {
        int extent = Extend(Length + 2);
        double* term = Values + (2 * Plane);
        Copy(Values, term, extent + Pad);
        Clear(Values, 0, extent);
        var kernel = new LineKernels.Term(
            factor, Aligned(Tables))
        { From = term, To = term + (2 * Plane), Sum = Values, Extent = extent, Scale = 1 };
        Simd.Run(ref kernel);
        Trim(extent);
    }

    /// <summary>Applies exp(generator), by its Taylor series.</summary>
    public void Exponentiate(in ModeOperator generator)
    {
        var kernel = new LineKernels.Term(generator, Aligned(Tables)) { Sum = Values };
        for (double left = 1; left > 0 && Length > 0;)
        {
            double bound = generator.Bound(Length + Pad), share = left / Math.Ceiling((left * bound / LargestExponent) + 1e-9);
            SumSeries(ref kernel, share, share * bound);
            left -= share;
        }
    }

    /// <summary>Applies D(α), as a Chebyshev series in the real operator a† − a between two turns.</summary>
    public void Displace(Complex alpha)
    {
        double distance = alpha.Magnitude;
        if (Length == 0 || distance < 1e-13)
        {
            return;
        }

        var (outermost, weight) = Outline();
        int reach = RoundUp(Checked((int)Math.Min(Math.Pow(outermost + distance, 2) + 1, int.MaxValue)));
        double radius = 2 * Math.Sqrt(reach);
        int terms = BesselTerms(radius * distance, Math.Sqrt(cut / weight) / 30);
        int extent = Math.Min(reach, RoundUp(Length + terms));
        Turn(-alpha.Phase);
        Extend(extent);
        double* current = Values + (2 * Plane), previous = current + (2 * Plane);
        Copy(Values, current, extent + Pad);
        Clear(previous, 0, extent + Pad);
        var kernel = new LineKernels.Chebyshev(
            Values, current, previous, Aligned(Tables), CollectionsMarshal.AsSpan(bessel)[..terms], radius, Length, extent);
        Simd.Run(ref kernel);
        Trim(extent);
        Turn(alpha.Phase);
    }

    private static int RoundUp(int count) => (count + Pad - 1) & -Pad;

    private static int Checked(int levels) => levels <= MostLevels ? levels : throw new QcstException(
        $"a mode needs more than the pulse engine's limit of {MostLevels} Fock levels",
        "Use smaller displacements or less squeezing.");

    private static void Clear(double* line, int from, int to)
    {
        new Span<double>(line + from, to - from).Clear();
        new Span<double>(line + Plane + from, to - from).Clear();
    }

    private static void Copy(double* from, double* to, int count)
    {
        new Span<double>(from, count).CopyTo(new Span<double>(to, count));
        new Span<double>(from + Plane, count).CopyTo(new Span<double>(to + Plane, count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double WeightAt(double* line, int level) =>
        (line[level] * line[level]) + (line[level + Plane] * line[level + Plane]);

    /// <summary>Pads the line with zeros to whole vectors, and one vector more for the neighbours of the last.</summary>
    private int Extend(int count)
    {
        int extent = RoundUp(Checked(count));
        Clear(Values, Length, extent + Pad);
        return extent;
    }

    /// <summary>
    /// The line's weight, and a radius in phase space outside which even a displaced copy has less than the cut. Beyond its
    /// classical edge, the weight of a displaced Fock state falls faster than e^{−2t²} with the distance t.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    private (double Radius, double Weight) Outline()
    {
        double* values = Values;
        double radius = 0, tail = 0, scale = 100 / (cut + 1e-300);
        for (int level = Length - 1; level >= 0; level--)
        {
            tail += WeightAt(values, level);
            if (level % Pad == 0)
            {
                long doublings = Math.Max((BitConverter.DoubleToInt64Bits(tail * scale) >> 52) - 1022, 0);
                radius = Math.Max(radius, Math.Sqrt(level + Pad) + Math.Sqrt(0.35 * doublings));
            }
        }

        return (radius, tail);
    }

    private void SumSeries(ref LineKernels.Term kernel, double share, double bound)
    {
        int extent = Extend(Length + 2);
        double* term = Values + (2 * Plane), next = term + (2 * Plane);
        Copy(Values, term, extent + Pad);
        Clear(next, extent, extent + Pad);
        for (int order = 1; ; order++)
        {
            (kernel.Extent, kernel.Scale) = (extent, share / order);
            kernel.From = term;
            kernel.To = next;
            Simd.Run(ref kernel);
            next = term;
            term = kernel.To;
            double ratio = bound / (order + 1);

            // What a series leaves out changes the weight at first order, unlike a cut tail, so it must be smaller.
            if (!(100 * kernel.Norm * ratio * ratio > cut))
            {
                break;
            }

            if ((WeightAt(term, extent - 1) + WeightAt(term, extent - 2)) * ratio * ratio > cut)
            {
                extent = Checked(extent + Pad);
                Clear(Values, extent - Pad, extent);
                Clear(term, extent, extent + Pad);
                Clear(next, extent, extent + Pad);
            }
        }

        Trim(extent);
    }

    private void Trim(int length)
    {
        double* values = Values;
        double tail = 0;
        while (length > 0 && tail + WeightAt(values, length - 1) <= cut)
        {
            tail += WeightAt(values, --length);
        }

        (Length, Lost) = (length, Lost + tail);
    }

    /// <summary>
    /// Fills <see cref="bessel"/> with J_k(z) by Miller's downward recurrence, and counts the terms that matter.
    /// </summary>
    private int BesselTerms(double z, double negligible)
    {
        if (z != besselArgument)
        {
            CollectionsMarshal.SetCount(bessel, (int)(z + (13 * Math.Cbrt(z))) + 8);
            var values = CollectionsMarshal.AsSpan(bessel);
            double above = 0, current = 1e-200, sum = 0, inverse = 2 / z;
            for (int k = values.Length - 1; k >= 0; k--)
            {
                values[k] = current;
                sum += k == 0 ? current : k % 2 == 0 ? 2 * current : 0;
                (above, current) = (current, (k * inverse * current) - above);
            }

            foreach (ref double value in values)
            {
                value *= 1 / sum;
            }

            besselArgument = z;
        }

        return Math.Max(2, bessel.FindLastIndex(value => Math.Abs(value) > negligible) + 1);
    }
}
