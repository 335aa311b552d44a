using System.Buffers;
using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>The propagator of an undriven mode, which is diagonal.</summary>
internal static unsafe class Precession
{
    private const int Block = Simd.MostLanes / 2;

    /// <summary>exp(−i·Energy(n) − decay·n) for each level, in an array rented from the shared pool.</summary>
    public static Complex[] RentFactors(Spectrum phases, double decay, int levels)
    {
        var factors = ArrayPool<Complex>.Shared.Rent(levels + Block);
        double fall = decay == 0 ? 1 : Math.Exp(-decay), square = fall * fall;
        double* start = stackalloc double[] { 0, 0, 1, 1, 2, 2, 3, 3, 1, 1, fall, fall, square, square, square * fall, square * fall, 0, 1, 0, 1, 0, 1, 0, 1 };
        fixed (Complex* first = factors)
        {
            var kernel = new Kernel((double*)first, levels, start, -1 / Math.PI * phases, square * square);
            Simd.Run(ref kernel);
        }

        return factors;
    }

    /// <summary>
    /// A recurrence from one block of levels to the next. For each double of the first block, <c>start</c> gives the level, then
    /// the size, then whether it is an imaginary part, which is the real part a quarter turn back.
    /// </summary>
    private readonly struct Kernel(double* factors, int levels, double* start, Spectrum halfTurns, double fall) : ISimdKernel
    {
        [MethodImpl(Simd.Kernel)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            T frequency = T.All(halfTurns.Frequency), kerr = T.All(halfTurns.Kerr);
            for (int lane = 0; lane < Simd.MostLanes; lane += T.Count)
            {
                T n = T.Load(start + lane), size = T.Load(start + Simd.MostLanes + lane),
                    part = T.Load(start + (2 * Simd.MostLanes) + lane);
                var factor = ComplexLanes<T>.HalfTurns(
                    (n * T.MultiplyAdd(kerr, (n - T.All(1)) * T.All(0.5), frequency)) - (part * T.All(0.5))) * size;
                var step = ComplexLanes<T>.HalfTurns(T.All(Block) * T.MultiplyAdd(kerr, n + T.All((Block - 1) / 2.0), frequency))
                    * T.All(fall);
                var bend = ComplexLanes<T>.HalfTurns(T.All(Block * Block) * kerr);
                for (double* at = factors + lane, end = factors + (2 * levels); at < end; at += Simd.MostLanes, factor *= step, step *= bend)
                {
                    factor.Re.Store(at);
                }
            }
        }
    }
}
