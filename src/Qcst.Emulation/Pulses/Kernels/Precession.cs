using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>The propagator of an undriven mode, which is diagonal.</summary>
internal static unsafe class Precession
{
    private const int Block = Simd.MostLanes / 2;

    // The rows of a state mostly take turns between a few spectra.
    private const int Remembered = 4;

    [ThreadStatic]
    private static Table[]? tables;

    [ThreadStatic]
    private static int oldest;

    /// <summary>exp(−i·Energy(n) − decay·n) for each level. It holds until this thread's next call.</summary>
    public static ReadOnlySpan<Complex> Factors(Spectrum phases, double decay, int levels)
    {
        foreach (ref readonly var known in (tables ??= new Table[Remembered]).AsSpan())
        {
            if (known.Levels >= levels && known.Phases == phases && known.Decay == decay && known.Lanes == Simd.Lanes)
            {
                return known.Factors;
            }
        }

        ref var table = ref tables[oldest = (oldest + 1) % Remembered];
        levels += levels / 8;
        var room = table.Factors?.Length >= levels + Block ? table.Factors : new Complex[2 * (levels + Block)];
        table = new(phases, decay, levels, Simd.Lanes, room);
        Fill(table.Factors, phases, decay, levels);
        return table.Factors;
    }

    private static void Fill(Complex[] factors, Spectrum phases, double decay, int levels)
    {
        double fall = decay == 0 ? 1 : Math.Exp(-decay), square = fall * fall;
        double* start = stackalloc double[]
        {
            0, 0, 1, 1, 2, 2, 3, 3,
            1, 1, fall, fall, square, square, square * fall, square * fall,
            0, 1, 0, 1, 0, 1, 0, 1,
        };
        fixed (Complex* first = factors)
        {
            var kernel = new Kernel((double*)first, levels, start, -1 / Math.PI * phases, square * square);
            Simd.Run(ref kernel);
        }
    }

    private readonly record struct Table(Spectrum Phases, double Decay, int Levels, int Lanes, Complex[] Factors);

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
                double* end = factors + (2 * levels);
                for (double* at = factors + lane; at < end; at += Simd.MostLanes, factor *= step, step *= bend)
                {
                    factor.Re.Store(at);
                }
            }
        }
    }
}
