using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Qcst.Analysis.Lanes;
using Lane = System.Runtime.Intrinsics.Vector512<double>;

namespace Qcst.Analysis;

/// <summary>
/// The likelihood's hot loop, for outcomes with ⟨n|outcome⟩ = f_n e^{inφ} and real f_n. Each diagonal of ρ shares one phase,
/// which takes a quarter of the arithmetic of a matrix product, and f is recomputed in cache rather than stored.
/// </summary>
internal static unsafe class SampleKernel
{
    /// <summary>Samples are handled four vectors at a time.</summary>
    public const int Block = 4 * Width;

    /// <summary>The sums over some blocks: R in the order of <paramref name="bands"/>, then the log likelihood.</summary>
    /// <param name="points">The samples.</param>
    /// <param name="bands">Re and Im of ρ[n, n + d] for each d and then each n, doubled when d is not 0.</param>
    /// <param name="recurrence">a_n and b_n of f_{n+1} = a_n x f_n + b_n f_{n−1}, one pair a level.</param>
    /// <param name="blocks">Which blocks.</param>
    /// <param name="least">The floor of a probability.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Sum(
        SamplePoints points, double[] bands, double[] recurrence, (int Start, int End) blocks, double least)
    {
        int levels = recurrence.Length / 2, vectors = bands.Length + (4 * levels) + 4;
        double[] scratch = ArrayPool<double>.Shared.Rent((vectors + 1) * Width), result = new double[bands.Length + 1];
        Array.Clear(scratch, 0, (vectors + 1) * Width);
        fixed (double* memory = scratch, rho = bands, x = points.X, first = points.First, weights = points.Weights)
        fixed (double* cos = points.Cos, sin = points.Sin)
        {
            Lane* sums = (Lane*)(((nuint)memory + 63) & ~(nuint)63), f = sums + bands.Length, p = f + (4 * levels);
            var total = Lane.Zero;
            for (int at = blocks.Start * Block; at < blocks.End * Block; at += Block)
            {
                Recur(f, (Lane*)(x + at), (Lane*)(first + at), recurrence);
                Probabilities(p, f, levels, rho + bands.Length, (Lane*)(cos + at), (Lane*)(sin + at));
                for (int v = 0; v < 4; v++)
                {
                    Lane weight = ((Lane*)(weights + at))[v], probability = Vector512.MaxNative(p[v], Vector512.Create(least));
                    total = Fma(weight, Vector512.Log(probability), total);
                    p[v] = weight / probability;
                }

                AddGradient(sums, f, levels, p, (Lane*)(cos + at), (Lane*)(sin + at));
            }

            for (int k = 0; k < bands.Length; k++)
            {
                result[k] = Vector512.Sum(sums[k]);
            }

            result[^1] = Vector512.Sum(total);
        }

        ArrayPool<double>.Shared.Return(scratch);
        return result;
    }

    /// <summary>tr(ρE) for each sample. The arguments are those of <see cref="Sum"/>.</summary>
    public static double[] Densities(SamplePoints points, double[] bands, double[] recurrence)
    {
        int levels = recurrence.Length / 2;
        double[] densities = new double[points.X.Length];
        fixed (double* f = new double[levels * Block], p = densities, rho = bands, x = points.X, first = points.First)
        fixed (double* cos = points.Cos, sin = points.Sin)
        {
            for (int at = 0; at < densities.Length; at += Block)
            {
                Recur((Lane*)f, (Lane*)(x + at), (Lane*)(first + at), recurrence);
                Probabilities((Lane*)(p + at), (Lane*)f, levels, rho + bands.Length, (Lane*)(cos + at), (Lane*)(sin + at));
            }
        }

        return densities;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Recur(Lane* f, Lane* x, Lane* first, double[] recurrence)
    {
        for (int v = 0; v < 4; v++)
        {
            Lane previous = Lane.Zero, current = first[v], at = x[v];
            for (int n = 0; 2 * n < recurrence.Length; n++)
            {
                f[(4 * n) + v] = current;
                (previous, current) = (current, Fma(at * recurrence[2 * n], current, previous * recurrence[(2 * n) + 1]));
            }
        }
    }

    /// <summary>p = Re Σ_d e^{idφ} Σ_n f_n f_{n+d} ρ[n, n + d], by Horner's rule from the last diagonal back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Probabilities(Lane* p, Lane* f, int levels, double* rho, Lane* cos, Lane* sin)
    {
        Lane re0 = default, re1 = default, re2 = default, re3 = default;
        Lane im0 = default, im1 = default, im2 = default, im3 = default;
        for (int d = levels - 1; d >= 0; d--)
        {
            Turn(ref re0, ref im0, cos[0], sin[0]);
            Turn(ref re1, ref im1, cos[1], sin[1]);
            Turn(ref re2, ref im2, cos[2], sin[2]);
            Turn(ref re3, ref im3, cos[3], sin[3]);
            for (Lane* high = f + (4 * (levels - 1)), low = high - (4 * d); low >= f; low -= 4, high -= 4)
            {
                rho -= 2;
                Lane a = Vector512.Create(rho[0]), b = Vector512.Create(rho[1]);
                Accumulate(ref re0, ref im0, low[0] * high[0], a, b);
                Accumulate(ref re1, ref im1, low[1] * high[1], a, b);
                Accumulate(ref re2, ref im2, low[2] * high[2], a, b);
                Accumulate(ref re3, ref im3, low[3] * high[3], a, b);
            }
        }

        p[0] = re0;
        p[1] = re1;
        p[2] = re2;
        p[3] = re3;
    }

    /// <summary>R[n + d, n] += (w/p) f_n f_{n+d} e^{idφ}.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddGradient(Lane* sums, Lane* f, int levels, Lane* ratio, Lane* cos, Lane* sin)
    {
        Lane re0 = ratio[0], re1 = ratio[1], re2 = ratio[2], re3 = ratio[3];
        Lane im0 = default, im1 = default, im2 = default, im3 = default;
        Lane* end = f + (4 * levels);
        for (int d = 0; d < levels; d++)
        {
            for (Lane* low = f, high = f + (4 * d); high < end; low += 4, high += 4, sums += 2)
            {
                Lane a = sums[0], b = sums[1];
                Accumulate(ref a, ref b, low[0] * high[0], re0, im0);
                Accumulate(ref a, ref b, low[1] * high[1], re1, im1);
                Accumulate(ref a, ref b, low[2] * high[2], re2, im2);
                Accumulate(ref a, ref b, low[3] * high[3], re3, im3);
                sums[0] = a;
                sums[1] = b;
            }

            Turn(ref re0, ref im0, cos[0], sin[0]);
            Turn(ref re1, ref im1, cos[1], sin[1]);
            Turn(ref re2, ref im2, cos[2], sin[2]);
            Turn(ref re3, ref im3, cos[3], sin[3]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(ref Lane re, ref Lane im, Lane scale, Lane a, Lane b)
    {
        re = Fma(scale, a, re);
        im = Fma(scale, b, im);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Turn(ref Lane re, ref Lane im, Lane cos, Lane sin)
    {
        var turned = (re * cos) - (im * sin);
        im = Fma(re, sin, im * cos);
        re = turned;
    }
}
