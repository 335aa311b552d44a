using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>Vectorised sums and products of spans of <see cref="Complex"/>. The first span sets the length.</summary>
internal static unsafe class ComplexSpans
{
    /// <summary>y += scale · x.</summary>
    public static void Add(Span<Complex> y, Complex scale, ReadOnlySpan<Complex> x)
    {
        fixed (Complex* to = y, from = x[..y.Length])
        {
            var kernel = new AddKernel(to, scale, null, from, y.Length);
            Simd.Run(ref kernel);
        }
    }

    /// <summary>y += scale · factors · x, element by element.</summary>
    public static void Add(Span<Complex> y, Complex scale, ReadOnlySpan<Complex> factors, ReadOnlySpan<Complex> x)
    {
        fixed (Complex* to = y, by = factors[..y.Length], from = x[..y.Length])
        {
            var kernel = new AddKernel(to, scale, by, from, y.Length);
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

    /// <summary>−1 in the lanes of real parts and +1 in those of imaginary parts, so that this times x.Exchange(1) is i·x.</summary>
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

    private readonly struct AddKernel(Complex* y, Complex scale, Complex* factors, Complex* x, int length) : ISimdKernel
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            int k = 0, step = T.Count / 2, whole = step > 0 ? length - step : -1;
            T signs = Alternating<T>(), re = T.All(scale.Real), im = T.All(scale.Imaginary) * signs;
            T odd = T.MultiplyAdd(signs, T.All(0.5), T.All(0.5));
            Complex* to = y, by = factors, from = x;
            for (; k <= whole; k += step)
            {
                T value = T.Load((double*)(from + k));
                if (by != null)
                {
                    T factor = T.Load((double*)(by + k)), imaginary = factor * odd, real = factor - imaginary;
                    value = T.MultiplyAdd(real + real.Exchange(1), value, (imaginary - imaginary.Exchange(1)) * value.Exchange(1));
                }

                T.MultiplyAdd(im, value.Exchange(1), T.MultiplyAdd(re, value, T.Load((double*)(to + k)))).Store((double*)(to + k));
            }

            for (; k < length; k++)
            {
                to[k] += scale * (by != null ? by[k] * from[k] : from[k]);
            }
        }
    }

    private struct DotKernel(Complex* bra, Complex* ket, int length, bool conjugate) : ISimdKernel
    {
        public Complex Sum;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            int k = 0, step = T.Count / 2, whole = step > 0 ? length - step : -1;
            T straight = T.All(0), crossed = straight;
            Complex* left = bra, right = ket;
            for (; k <= whole; k += step)
            {
                T a = T.Load((double*)(left + k)), b = T.Load((double*)(right + k));
                (straight, crossed) = (T.MultiplyAdd(a, b, straight), T.MultiplyAdd(a.Exchange(1), b, crossed));
            }

            var sum = conjugate
                ? new Complex(straight.Sum(), (crossed * Alternating<T>()).Sum())
                : new Complex(-(straight * Alternating<T>()).Sum(), crossed.Sum());
            for (; k < length; k++)
            {
                sum += (conjugate ? Complex.Conjugate(left[k]) : left[k]) * right[k];
            }

            Sum = sum;
        }
    }
}
