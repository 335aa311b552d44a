using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>Vectorised sums and products of spans of <see cref="Complex"/>. The first span sets the length.</summary>
internal static unsafe class ComplexSpans
{
    /// <summary>y += scale · x.</summary>
    public static void Add(Span<Complex> y, Complex scale, ReadOnlySpan<Complex> x) => Sum(y, y, scale, x);

    /// <summary>y = start + scale · x.</summary>
    public static void Sum(Span<Complex> y, ReadOnlySpan<Complex> start, Complex scale, ReadOnlySpan<Complex> x)
    {
        fixed (Complex* to = y, first = start[..y.Length], from = x[..y.Length])
        {
            var kernel = new AddKernel(to, first, scale, null, from, y.Length);
            Simd.Run(ref kernel);
        }
    }

    /// <summary>y += scale · factors · x, element by element.</summary>
    public static void Add(Span<Complex> y, Complex scale, ReadOnlySpan<Complex> factors, ReadOnlySpan<Complex> x)
    {
        fixed (Complex* to = y, by = factors[..y.Length], from = x[..y.Length])
        {
            var kernel = new AddKernel(to, to, scale, by, from, y.Length);
            Simd.Run(ref kernel);
        }
    }

    /// <summary>y = Σ scale · x[start..], in one pass.</summary>
    public static void Combine(Span<Complex> y, ReadOnlySpan<Complex> x, ReadOnlySpan<(int Start, Complex Scale)> terms)
    {
        fixed (Complex* to = y, from = x)
        {
            var kernel = new CombineKernel(to, from, terms, y.Length);
            Simd.Run(ref kernel);
        }
    }

    /// <summary>⟨bra|ket⟩.</summary>
    public static Complex Dot(ReadOnlySpan<Complex> bra, ReadOnlySpan<Complex> ket) => SumOfProducts(bra, ket, conjugate: true);

    /// <summary>Σ x·y, without conjugation.</summary>
    public static Complex Product(ReadOnlySpan<Complex> x, ReadOnlySpan<Complex> y) => SumOfProducts(x, y, conjugate: false);

    /// <summary>Σ|x|².</summary>
    public static double Norm(ReadOnlySpan<Complex> x) => Dot(x, x).Real;

    private static Complex SumOfProducts(ReadOnlySpan<Complex> x, ReadOnlySpan<Complex> y, bool conjugate)
    {
        fixed (Complex* left = x, right = y[..x.Length])
        {
            var kernel = new DotKernel(left, right, x.Length, conjugate);
            Simd.Run(ref kernel);
            return kernel.Sum;
        }
    }

    /// <summary>
    /// −1 in the lanes of real parts and +1 in those of imaginary parts, so that this times x.Exchange(1) is i·x.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Alternating<T>()
        where T : struct, ILanes<T>
    {
        ReadOnlySpan<double> signs = [-1, 1, -1, 1, -1, 1, -1, 1];
        fixed (double* first = signs)
        {
            return T.Load(first);
        }
    }

    private readonly struct AddKernel(Complex* y, Complex* start, Complex scale, Complex* factors, Complex* x, int length)
        : ISimdKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            int k = 0, step = T.Count / 2, whole = step > 0 ? length - step : -1;
            T signs = Alternating<T>(), re = T.All(scale.Real), im = T.All(scale.Imaginary) * signs;
            T odd = T.MultiplyAdd(signs, T.All(0.5), T.All(0.5));
            Complex* to = y, first = start, by = factors, from = x;
            for (; k <= whole; k += step)
            {
                T value = T.Load((double*)(from + k));
                if (by != null)
                {
                    T factor = T.Load((double*)(by + k)), imaginary = factor * odd, real = factor - imaginary;
                    value = T.MultiplyAdd(
                        real + real.Exchange(1), value, (imaginary - imaginary.Exchange(1)) * value.Exchange(1));
                }

                T.MultiplyAdd(im, value.Exchange(1), T.MultiplyAdd(re, value, T.Load((double*)(first + k))))
                    .Store((double*)(to + k));
            }

            for (; k < length; k++)
            {
                LeanComplex value = from[k];
                to[k] = first[k] + (Complex)((LeanComplex)scale * (by != null ? (LeanComplex)by[k] * value : value));
            }
        }
    }

    private readonly ref struct CombineKernel(
        Complex* y, Complex* x, ReadOnlySpan<(int Start, Complex Scale)> terms, int length) : ISimdKernel
    {
        private readonly ReadOnlySpan<(int Start, Complex Scale)> terms = terms;

        [MethodImpl(Simd.Kernel)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            int k = 0, whole = T.Count > 1 ? length - T.Count : -1;
            T signs = Alternating<T>();
            for (; k <= whole; k += T.Count)
            {
                // Two vectors at a time, with the real and imaginary parts of the scales summed apart.
                T re = T.All(0), im = re, reNext = re, imNext = re;
                foreach (ref readonly var term in terms)
                {
                    double* from = (double*)(x + term.Start + k);
                    T value = T.Load(from), next = T.Load(from + T.Count), real = T.All(term.Scale.Real),
                        imaginary = T.All(term.Scale.Imaginary);
                    re = T.MultiplyAdd(real, value, re);
                    im = T.MultiplyAdd(imaginary, value, im);
                    reNext = T.MultiplyAdd(real, next, reNext);
                    imNext = T.MultiplyAdd(imaginary, next, imNext);
                }

                T.MultiplyAdd(signs, im.Exchange(1), re).Store((double*)(y + k));
                T.MultiplyAdd(signs, imNext.Exchange(1), reNext).Store((double*)(y + k) + T.Count);
            }

            for (; k < length; k++)
            {
                LeanComplex sum = default;
                foreach (ref readonly var term in terms)
                {
                    sum += (LeanComplex)term.Scale * (LeanComplex)x[term.Start + k];
                }

                y[k] = sum;
            }
        }
    }

    private struct DotKernel(Complex* bra, Complex* ket, int length, bool conjugate) : ISimdKernel
    {
        public Complex Sum;

        [MethodImpl(Simd.Kernel)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            int k = 0, step = T.Count / 2, whole = step > 0 ? length - step : -1;
            T straight = T.All(0), crossed = straight, straightNext = straight, crossedNext = straight;
            Complex* left = bra, right = ket;
            for (; k <= whole; k += step)
            {
                T a = T.Load((double*)(left + k)), b = T.Load((double*)(right + k));

                // Two sums take turns, so that each has twice as long to be ready.
                T newStraight = T.MultiplyAdd(a, b, straight), newCrossed = T.MultiplyAdd(a.Exchange(1), b, crossed);
                straight = straightNext;
                crossed = crossedNext;
                straightNext = newStraight;
                crossedNext = newCrossed;
            }

            straight += straightNext;
            crossed += crossedNext;
            var sum = conjugate
                ? new Complex(straight.Sum(), (crossed * Alternating<T>()).Sum())
                : new Complex(-(straight * Alternating<T>()).Sum(), crossed.Sum());
            for (; k < length; k++)
            {
                sum += (Complex)(conjugate ? LeanComplex.Dot(left[k], right[k]) : (LeanComplex)left[k] * (LeanComplex)right[k]);
            }

            Sum = sum;
        }
    }
}
