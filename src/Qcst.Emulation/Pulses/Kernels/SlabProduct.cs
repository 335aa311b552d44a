using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>The product of two <see cref="Slab"/>s, in blocks that suit the caches and the vector registers.</summary>
internal static unsafe class SlabProduct
{
    private const int Together = 6, RowBlock = 32 * Together, Depth = 160;

    /// <summary>sum += left · right.</summary>
    public static void Add(Slab left, Slab right, Slab sum) => Add(left, [], right, sum, 0);

    /// <summary>
    /// The same for some rows of the left matrix, or for all if none is listed, into consecutive rows of the sum.
    /// </summary>
    public static void Add(Slab left, ReadOnlySpan<int> rows, Slab right, Slab sum, int firstRow)
    {
        int count = rows.IsEmpty ? left.Rows : rows.Length;
        if (left.Columns != right.Rows || right.Columns != sum.Columns || firstRow + count > sum.Rows)
        {
            throw new ArgumentException("The matrices do not fit each other.", nameof(sum));
        }

        fixed (double* a = left.Data, b = right.Data, c = sum.Data)
        {
            var kernel = new Kernel(a, left.Stride, rows, count, b, right, c + (2L * firstRow * sum.Stride));
            Simd.Run(ref kernel);
        }
    }

    private readonly ref struct Kernel(
        double* a, int aStride, ReadOnlySpan<int> rows, int count, double* b, Slab right, double* c)
        : ISimdKernel
    {
        private readonly ReadOnlySpan<int> rows = rows;

        [SkipLocalsInit]
        [MethodImpl(Simd.Kernel)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            double* memory = stackalloc double[(2 * Depth * Simd.MostLanes) + Simd.MostLanes];
            double* panel = (double*)(((nint)memory + 63) & ~63);
            double** starts = stackalloc double*[RowBlock];
            nint stride = right.Stride;
            for (int first = 0; first < count; first += RowBlock)
            {
                int height = Math.Min(RowBlock, count - first);
                for (int front = 0; front < right.Rows; front += Depth)
                {
                    // Rows past the end repeat the last, and are not stored.
                    for (int k = 0; k < Math.Min(RowBlock, height + Together); k++)
                    {
                        int row = first + Math.Min(k, height - 1);
                        starts[k] = a + (2L * (rows.IsEmpty ? row : rows[row]) * aStride) + front;
                    }

                    int depth = Math.Min(Depth, right.Rows - front);
                    for (int column = 0; column < right.Columns; column += T.Count)
                    {
                        for (int k = 0; k < 2 * depth; k++)
                        {
                            T.Load(b + (((2 * front) + k) * stride) + column).Store(panel + (k * T.Count));
                        }

                        for (int k = 0; k < height; k += Together)
                        {
                            Tile<T>(
                                starts + k, aStride, panel, depth, c + (2 * (first + k) * stride) + column, stride, height - k);
                        }
                    }
                }
            }
        }

        [MethodImpl(Simd.Kernel)]
        private static void Tile<T>(double** starts, nint across, double* panel, int depth, double* sum, nint stride, int rows)
            where T : struct, ILanes<T>
        {
            double* a0 = starts[0], a1 = starts[1], a2 = starts[2], a3 = starts[3], a4 = starts[4], a5 = starts[5];
            ComplexLanes<T> s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default;
            for (nint re = 0, im = across; re < depth; re++, im++, panel += 2 * T.Count)
            {
                var factor = ComplexLanes<T>.Load(panel, panel + T.Count);
                s0 = s0.PlusProduct(new(T.All(a0[re]), T.All(a0[im])), factor);
                s1 = s1.PlusProduct(new(T.All(a1[re]), T.All(a1[im])), factor);
                s2 = s2.PlusProduct(new(T.All(a2[re]), T.All(a2[im])), factor);
                s3 = s3.PlusProduct(new(T.All(a3[re]), T.All(a3[im])), factor);
                s4 = s4.PlusProduct(new(T.All(a4[re]), T.All(a4[im])), factor);
                s5 = s5.PlusProduct(new(T.All(a5[re]), T.All(a5[im])), factor);
            }

            Store(s0, 0, rows, sum, stride);
            Store(s1, 1, rows, sum, stride);
            Store(s2, 2, rows, sum, stride);
            Store(s3, 3, rows, sum, stride);
            Store(s4, 4, rows, sum, stride);
            Store(s5, 5, rows, sum, stride);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Store<T>(ComplexLanes<T> value, int row, int rows, double* sum, nint stride)
            where T : struct, ILanes<T>
        {
            if (row < rows)
            {
                double* at = sum + (2 * row * stride);
                (T.Load(at) + value.Re).Store(at);
                (T.Load(at + stride) + value.Im).Store(at + stride);
            }
        }
    }
}
