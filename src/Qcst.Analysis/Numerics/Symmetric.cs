using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Qcst.Analysis;

/// <summary>
/// Real symmetric matrices, row by row, of which only the lower triangle is read. These are the error bars' hot loops.
/// </summary>
internal static class Symmetric
{
    /// <summary>The size of a matrix given to <see cref="AddOuterProducts"/> is a multiple of this.</summary>
    public const int Tile = 2 * Lanes.Width;

    /// <summary>Adds vvᵀ for each of the vectors, which lie end to end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void AddOuterProducts(Span<double> matrix, int size, ReadOnlySpan<double> vectors)
    {
        fixed (double* sums = matrix[..(size * size)], first = vectors)
        {
            double* end = first + vectors.Length;
            for (int row = 0; row < size; row += 4)
            {
                for (int column = 0; column <= row; column += Tile)
                {
                    Vector512<double> a0 = default, a1 = default, a2 = default, a3 = default;
                    Vector512<double> b0 = default, b1 = default, b2 = default, b3 = default;
                    for (double* v = first; v < end; v += size)
                    {
                        Vector512<double> a = Vector512.Load(v + column), b = Vector512.Load(v + column + Lanes.Width);
                        Accumulate(ref a0, ref b0, a, b, v[row]);
                        Accumulate(ref a1, ref b1, a, b, v[row + 1]);
                        Accumulate(ref a2, ref b2, a, b, v[row + 2]);
                        Accumulate(ref a3, ref b3, a, b, v[row + 3]);
                    }

                    double* corner = sums + ((long)row * size) + column;
                    Store(corner, a0, b0);
                    Store(corner + size, a1, b1);
                    Store(corner + (2 * size), a2, b2);
                    Store(corner + (3 * size), a3, b3);
                }
            }
        }
    }

    /// <summary>Replaces the lower triangle by its Cholesky factor. False if the matrix is not positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryFactor(Span<double> matrix, int size)
    {
        for (int i = 0; i < size; i++)
        {
            var row = matrix.Slice(i * size, i + 1);
            for (int j = 0; j < i; j++)
            {
                row[j] = (row[j] - Lanes.Dot(row[..j], matrix.Slice(j * size, j))) / matrix[(j * size) + j];
            }

            row[i] = Math.Sqrt(row[i] - Lanes.Dot(row[..i], row[..i]));
            if (!(row[i] > 0))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// The columns of the inverse of a Cholesky factor. The dot product of two is an entry of the matrix's inverse.
    /// </summary>
    public static double[][] InvertFactor(double[] factor, int size)
    {
        double[][] columns = new double[size][];
        Parallel.For(0, size, Lanes.CallersThreads, j =>
        {
            double[] column = columns[j] = new double[size];
            for (int i = j; i < size; i++)
            {
                double known = Lanes.Dot(factor.AsSpan((i * size) + j, i - j), column.AsSpan(j, i - j));
                column[i] = ((i == j ? 1 : 0) - known) / factor[(i * size) + i];
            }
        });
        return columns;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(
        ref Vector512<double> sumA, ref Vector512<double> sumB, Vector512<double> a, Vector512<double> b, double scale)
    {
        var factor = Vector512.Create(scale);
        sumA = Lanes.Fma(factor, a, sumA);
        sumB = Lanes.Fma(factor, b, sumB);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Store(double* target, Vector512<double> a, Vector512<double> b)
    {
        (Vector512.Load(target) + a).Store(target);
        (Vector512.Load(target + Lanes.Width) + b).Store(target + Lanes.Width);
    }
}
