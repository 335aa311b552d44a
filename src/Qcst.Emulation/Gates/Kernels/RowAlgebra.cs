using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>Some vectors of one length, stored one after another.</summary>
internal readonly record struct RowBlock(Planes Start, int Count, int Length)
{
    public static RowBlock Of(Amplitudes data, int length) => new(data.Planes, data.Length / length, length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Planes Row(int index) => Start + (index * Length);
}

/// <summary>The matrix products that change a state's basis.</summary>
internal static class RowAlgebra
{
    /// <summary>Adds ⟨bra i|ket j⟩ to element i · kets + j. If the result is known to be Hermitian, half is mirrored.</summary>
    public static void AddProducts(RowBlock bras, RowBlock kets, Planes sums, bool hermitian = false)
    {
        int side = Math.Clamp((1 << 14) / bras.Length, 4, 64) & ~1, across = (kets.Count + side - 1) / side;
        var kernel = new ProductKernel(bras, kets, sums, side, hermitian);
        long cost = (long)Math.Min(side, bras.Count) * Math.Min(side, kets.Count) * bras.Length / 8;
        Chunks.Run(kernel, (bras.Count + side - 1) / side * across, cost, bras.Length);
    }

    /// <summary>⟨bra i|ket j⟩ at i · kets + j.</summary>
    public static Amplitudes Products(RowBlock bras, RowBlock kets, bool hermitian = false)
    {
        var sums = Amplitudes.Zeros((long)bras.Count * kets.Count);
        AddProducts(bras, kets, sums.Planes, hermitian);
        return sums;
    }

    /// <summary>Adds factor · Σ_k coefficients[i][k] · rows[k] to row i of the sums.</summary>
    public static void AddCombinations(
        RowBlock coefficients, RowBlock rows, Planes sums, double factor = 1, bool fromZero = false)
    {
        int width = Math.Min(rows.Length, 512), strips = (rows.Length + width - 1) / width;
        var kernel = new CombinationKernel(coefficients, rows, sums, factor, width, fromZero);
        Chunks.Run(kernel, coefficients.Count * strips, (long)width * (1 + (rows.Count / 8)), rows.Length);
    }

    /// <summary>Σ_k coefficients[i][k] · rows[k] as row i.</summary>
    public static Amplitudes Combinations(RowBlock coefficients, RowBlock rows)
    {
        var sums = new Amplitudes((long)coefficients.Count * rows.Length);
        AddCombinations(coefficients, rows, sums.Planes, fromZero: true);
        return sums;
    }

    /// <summary>The squared norm of each row.</summary>
    public static double[] Weights(RowBlock rows)
    {
        double[] weights = new double[rows.Count];
        Chunks.Run(new WeightKernel(rows, weights), rows.Count, rows.Length, rows.Length);
        return weights;
    }

    public static double Weight(Planes start, int length) => Weights(new RowBlock(start, 1, length))[0];

    /// <summary>Writes each row of the result: a multiple of one of the source's rows.</summary>
    public static void Gather(Planes source, RowBlock result, Func<int, (int Row, Complex Factor)> choose) =>
        Chunks.Run(new GatherKernel(source, result, choose), result.Count, result.Length, result.Length);

    private readonly struct ProductKernel(RowBlock bras, RowBlock kets, Planes sums, int side, bool hermitian) : IRangeKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<T>(int start, int end, ref Overhang overhang)
            where T : struct, ILanes<T>
        {
            for (int item = start; item < end; item++)
            {
                var (down, across) = Math.DivRem(item, (kets.Count + side - 1) / side);
                for (int i = down * side; i < Math.Min(bras.Count, (down + 1) * side); i += 2)
                {
                    int last = Math.Min(kets.Count, (across + 1) * side);
                    for (int j = Math.Max(across * side, hermitian ? i : 0); j < last; j += 2)
                    {
                        TwoByTwo<T>(i, j);
                    }
                }
            }
        }

        [MethodImpl(Simd.Kernel)]
        private void TwoByTwo<T>(int i, int j)
            where T : struct, ILanes<T>
        {
            Planes bra0 = bras.Row(i), bra1 = bras.Row(Math.Min(i + 1, bras.Count - 1));
            Planes ket0 = kets.Row(j), ket1 = kets.Row(Math.Min(j + 1, kets.Count - 1));
            ComplexLanes<T> s00 = default, s01 = default, s10 = default, s11 = default;
            for (nint k = 0, length = bras.Length; k < length; k += T.Count)
            {
                ComplexLanes<T> a0 = bra0.Load<T>(k), a1 = bra1.Load<T>(k), b0 = ket0.Load<T>(k), b1 = ket1.Load<T>(k);
                s00 = s00.PlusConjugateProduct(a0, b0);
                s01 = s01.PlusConjugateProduct(a0, b1);
                s10 = s10.PlusConjugateProduct(a1, b0);
                s11 = s11.PlusConjugateProduct(a1, b1);
            }

            Complex t00 = s00.Sum(), t01 = s01.Sum(), t10 = s10.Sum(), t11 = s11.Sum();
            bool mirror = hermitian && i != j;
            Add(i, j, t00, mirror);
            Add(i, j + 1, t01, mirror);
            Add(i + 1, j, t10, mirror);
            Add(i + 1, j + 1, t11, mirror);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Add(int i, int j, Complex value, bool mirror)
        {
            if (i < bras.Count && j < kets.Count)
            {
                sums[(i * kets.Count) + j] += value;
                if (mirror)
                {
                    sums[(j * kets.Count) + i] += Complex.Conjugate(value);
                }
            }
        }
    }

    private readonly struct CombinationKernel(
        RowBlock coefficients, RowBlock rows, Planes sums, double factor, int width, bool fromZero) : IRangeKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<T>(int start, int end, ref Overhang overhang)
            where T : struct, ILanes<T>
        {
            for (int item = start; item < end; item++)
            {
                var (strip, i) = Math.DivRem(item, coefficients.Count);
                Planes sum = sums + (i * rows.Length), weights = coefficients.Row(i);
                nint first = strip * width, last = Math.Min(rows.Length, first + width);
                for (nint k = first; fromZero && k < last; k += T.Count)
                {
                    sum.Store<T>(k, default);
                }

                for (int row = 0; row < rows.Count; row += 2)
                {
                    int next = Math.Min(row + 1, rows.Count - 1);
                    var c0 = ComplexLanes<T>.All(weights[row] * factor);
                    var c1 = ComplexLanes<T>.All(weights[next] * (factor * (next - row)));
                    Planes row0 = rows.Row(row), row1 = rows.Row(next);
                    for (nint k = first; k < last; k += T.Count)
                    {
                        sum.Store(k, sum.Load<T>(k).PlusProduct(c0, row0.Load<T>(k)).PlusProduct(c1, row1.Load<T>(k)));
                    }
                }
            }
        }
    }

    private readonly struct WeightKernel(RowBlock rows, double[] weights) : IRangeKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<T>(int start, int end, ref Overhang overhang)
            where T : struct, ILanes<T>
        {
            for (int item = start; item < end; item++)
            {
                var row = rows.Row(item);
                T sum = default;
                for (nint k = 0, length = rows.Length; k < length; k += T.Count)
                {
                    sum += row.Load<T>(k).Norm();
                }

                weights[item] = sum.Sum();
            }
        }
    }

    private readonly struct GatherKernel(Planes source, RowBlock result, Func<int, (int Row, Complex Factor)> choose)
        : IRangeKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<T>(int start, int end, ref Overhang overhang)
            where T : struct, ILanes<T>
        {
            for (int item = start; item < end; item++)
            {
                var (row, factor) = choose(item);
                Planes from = source + (row * result.Length), to = result.Row(item);
                var scale = ComplexLanes<T>.All(factor);
                for (nint k = 0, length = result.Length; k < length; k += T.Count)
                {
                    to.Store(k, from.Load<T>(k) * scale);
                }
            }
        }
    }
}
