using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Qcst.Analysis;

/// <summary>
/// Vector arithmetic in a fixed order, so that results do not depend on alignment. Where the processor has narrower
/// registers, the runtime splits each <see cref="Vector512{T}"/> across them.
/// </summary>
internal static class Lanes
{
    public const int Width = 8;

    /// <summary>Keeps parallel work on the caller's scheduler, so that a caller can limit its threads.</summary>
    public static ParallelOptions CallersThreads => new() { TaskScheduler = TaskScheduler.Current };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Fma(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Vector512.MultiplyAddEstimate(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var left = MemoryMarshal.Cast<double, Vector512<double>>(a);
        var right = MemoryMarshal.Cast<double, Vector512<double>>(b)[..left.Length];
        var lanes = Vector512<double>.Zero;
        for (int k = 0; k < left.Length; k++)
        {
            lanes = Fma(left[k], right[k], lanes);
        }

        double sum = Vector512.Sum(lanes);
        for (int k = left.Length * Width; k < a.Length; k++)
        {
            sum += a[k] * b[k];
        }

        return sum;
    }

    /// <summary>target += scale · source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> target, double scale, ReadOnlySpan<double> source)
    {
        var to = MemoryMarshal.Cast<double, Vector512<double>>(target);
        var from = MemoryMarshal.Cast<double, Vector512<double>>(source)[..to.Length];
        var factor = Vector512.Create(scale);
        for (int k = 0; k < to.Length; k++)
        {
            to[k] = Fma(factor, from[k], to[k]);
        }

        for (int k = to.Length * Width; k < target.Length; k++)
        {
            target[k] += scale * source[k];
        }
    }

    /// <summary>target *= scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> target, double scale)
    {
        var lanes = MemoryMarshal.Cast<double, Vector512<double>>(target);
        for (int k = 0; k < lanes.Length; k++)
        {
            lanes[k] *= scale;
        }

        for (int k = lanes.Length * Width; k < target.Length; k++)
        {
            target[k] *= scale;
        }
    }

    /// <summary>
    /// Adds up arrays that threads compute for runs of rows. The runs depend on the sizes alone and are summed in order,
    /// so the bits are the same for any number of threads.
    /// </summary>
    public static double[] SumOverRuns(int rows, int shortestRun, int mostRuns, Func<int, int, double[]> sumOfRun)
    {
        int runs = Math.Clamp(rows / shortestRun, 1, mostRuns);
        double[][] sums = new double[runs][];
        Parallel.For(0, runs, CallersThreads, run =>
            sums[run] = sumOfRun((int)((long)rows * run / runs), (int)((long)rows * (run + 1) / runs)));
        for (int run = 1; run < runs; run++)
        {
            Add(sums[0], 1, sums[run]);
        }

        return sums[0];
    }
}
