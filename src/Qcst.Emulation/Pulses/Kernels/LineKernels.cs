using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>The vector loops of <see cref="FockLine"/>. They run along the levels, and read zeros just past both ends.</summary>
internal static unsafe class LineKernels
{
    private const int Plane = FockLine.Plane;

    /// <summary>Three planes, which hold n, √n and √(n(n−1)).</summary>
    public static double[] MakeTables()
    {
        double[] memory = GC.AllocateArray<double>((3 * Plane) + Simd.MostLanes, pinned: true);
        double* tables = FockLine.Aligned(memory);
        for (int n = 0; n < Plane; n++)
        {
            (tables[n], tables[Plane + n], tables[(2 * Plane) + n]) = (n, Math.Sqrt(n), Math.Sqrt(n * (n - 1.0)));
        }

        return memory;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexLanes<T> At<T>(double* line)
        where T : struct, ILanes<T> => ComplexLanes<T>.Load(line, line + Plane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexLanes<T> Affine<T>(ComplexLanes<T> constant, ComplexLanes<T> slope, T x)
        where T : struct, ILanes<T> => new(T.MultiplyAdd(slope.Re, x, constant.Re), T.MultiplyAdd(slope.Im, x, constant.Im));

    /// <summary>Multiplies level n by e^{i·angle·n}.</summary>
    public readonly struct Turn(double* line, double* tables, int extent, double angle) : ISimdKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            var factor = ComplexLanes<T>.HalfTurns(T.Load(tables) * T.All(angle / Math.PI));
            var step = ComplexLanes<T>.HalfTurns(T.All(T.Count * angle / Math.PI));
            for (double* at = line, end = line + extent; at < end; at += T.Count, factor *= step)
            {
                (At<T>(at) * factor).Store(at, at + Plane);
            }
        }
    }

    /// <summary>One term of a series: To = Scale · operator · From, which is also added to Sum.</summary>
    public struct Term(ModeOperator op, double* tables) : ISimdKernel
    {
        public double* From, To, Sum;
        public int Extent;
        public double Scale;

        /// <summary>Σ|To|² after a run.</summary>
        public double Norm;

        [MethodImpl(Simd.Kernel)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            var (constant, quartic) = (ComplexLanes<T>.All(op.Constant), ComplexLanes<T>.All(op.Quartic));
            var (raiseTwo, lowerTwo) = (ComplexLanes<T>.All(op.RaiseTwo), ComplexLanes<T>.All(op.LowerTwo));
            var (raiseCubic, lowerCubic) = (ComplexLanes<T>.All(op.RaiseCubic), ComplexLanes<T>.All(op.LowerCubic));
            ComplexLanes<T> number = ComplexLanes<T>.All(op.Number) - quartic, raise = ComplexLanes<T>.All(op.Raise) - raiseCubic;
            var lower = ComplexLanes<T>.All(op.Lower);
            T norm = T.All(0), scale = T.All(Scale);
            double* from = From, to = To, sum = Sum, levels = tables;
            for (nint k = 0, extent = Extent; k < extent; k += T.Count)
            {
                T n = T.Load(levels + k);
                double* root = levels + Plane + k, x = from + k;
                var near = (Affine(constant, Affine(number, quartic, n), n) * At<T>(x))
                    .PlusProduct(Affine(raise, raiseCubic, n), At<T>(x - 1) * T.Load(root))
                    .PlusProduct(Affine(lower, lowerCubic, n), At<T>(x + 1) * T.Load(root + 1));
                var far = (raiseTwo * (At<T>(x - 2) * T.Load(root + Plane)))
                    .PlusProduct(lowerTwo, At<T>(x + 2) * T.Load(root + Plane + 2));
                var value = (near + far) * scale;
                value.Store(to + k, to + k + Plane);
                (At<T>(sum + k) + value).Store(sum + k, sum + k + Plane);
                norm += value.Norm();
            }

            Norm = norm.Sum();
        }
    }

    /// <summary>
    /// exp(zA)ψ = J₀(z)φ₀ + 2 Σ J_k(z)φ_k for the antisymmetric A = (a† − a)/radius, where φ₀ = ψ, φ₁ = Aψ and
    /// φ_{k+1} = 2Aφ_k + φ_{k−1}. At the start both <c>sum</c> and <c>first</c> hold ψ, and <c>second</c> is zero.
    /// </summary>
    public readonly ref struct Chebyshev(
        double* sum, double* first, double* second, double* tables,
        ReadOnlySpan<double> bessel, double radius, int length, int extent) : ISimdKernel
    {
        private readonly ReadOnlySpan<double> bessel = bessel;

        [MethodImpl(Simd.Kernel)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            double* current = first, other = second, roots = tables + Plane, total = sum;
            for (int k = 0; k < length; k += T.Count)
            {
                (At<T>(total + k) * T.All(bessel[0])).Store(total + k, total + k + Plane);
            }

            for (int order = 1; order < bessel.Length; order++)
            {
                T scale = T.All((order == 1 ? 1 : 2) / radius), weight = T.All(2 * bessel[order]);
                for (nint k = 0, end = Math.Min(extent, length + order); k < end; k += T.Count)
                {
                    T below = T.Load(roots + k) * scale, above = T.Load(roots + k + 1) * scale;
                    Advance(current + k, other + k, total + k, below, above, weight);
                    Advance(current + k + Plane, other + k + Plane, total + k + Plane, below, above, weight);
                }

                double* next = other;
                other = current;
                current = next;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Advance<T>(double* current, double* other, double* total, T below, T above, T weight)
            where T : struct, ILanes<T>
        {
            T next = T.MultiplySubtract(above, T.Load(current + 1), T.MultiplyAdd(below, T.Load(current - 1), T.Load(other)));
            next.Store(other);
            T.MultiplyAdd(weight, next, T.Load(total)).Store(total);
        }
    }
}
