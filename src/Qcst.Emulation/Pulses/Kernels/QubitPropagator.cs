using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>The propagator of a driven qubit, for each of many detunings at once.</summary>
internal static unsafe class QubitPropagator
{
    /// <summary>⟨to|U|from⟩ for each detuning, at index 3 · to + from.</summary>
    public static Complex[][] Of(QubitRates qubit, ReadOnlySpan<Complex> drive, ReadOnlySpan<double> detunings)
    {
        var elements = new Complex[9][];
        for (int k = 0; k < elements.Length; k++)
        {
            elements[k] = new Complex[detunings.Length];
        }

        double* lanes = stackalloc double[Simd.MostLanes];
        for (int start = 0; start < detunings.Length; start += Simd.MostLanes)
        {
            int count = Math.Min(Simd.MostLanes, detunings.Length - start);
            new Span<double>(lanes, Simd.MostLanes).Clear();
            detunings.Slice(start, count).CopyTo(new Span<double>(lanes, count));
            var kernel = new Kernel(qubit, drive, lanes, elements, start, count);
            Simd.Run(ref kernel);
        }

        return elements;
    }

    private readonly ref struct Kernel(
        QubitRates qubit, ReadOnlySpan<Complex> drive, double* detunings, Complex[][] elements, int start, int count)
        : ISimdKernel
    {
        private readonly ReadOnlySpan<Complex> drive = drive;

        public void Run<T>()
            where T : struct, ILanes<T>
        {
            double bound = 0;
            for (int lane = 0; lane < count; lane++)
            {
                bound = Math.Max(bound, 2 * Math.Abs(detunings[lane]));
            }

            bound += Math.Abs(qubit.Anharmonicity) + qubit.JumpRate(0) + qubit.JumpRate(2);
            for (int lane = 0; lane < count; lane += T.Count)
            {
                for (int from = 0; from < qubit.Levels; from++)
                {
                    Propagate<T>(lane, from, bound);
                }
            }
        }

        /// <summary>Sums the Taylor series of each sample's constant Hamiltonian, in pieces of norm 2 at most.</summary>
        [MethodImpl(Simd.Kernel)]
        private void Propagate<T>(int lane, int from, double undrivenBound)
            where T : struct, ILanes<T>
        {
            T minusDetuning = T.All(0) - T.Load(detunings + lane), ladder = T.All(qubit.Levels == 3 ? Math.Sqrt(2) : 0);
            ComplexLanes<T> d0 = new(T.All(-qubit.JumpRate(0) / 2), T.All(0));
            ComplexLanes<T> d1 = new(T.All(-qubit.JumpRate(1) / 2), minusDetuning);
            ComplexLanes<T> d2 = new(T.All(-qubit.JumpRate(2) / 2), minusDetuning + minusDetuning - T.All(qubit.Anharmonicity));
            ComplexLanes<T> v0 = ComplexLanes<T>.All(from == 0 ? 1 : 0), v1 = ComplexLanes<T>.All(from == 1 ? 1 : 0),
                v2 = ComplexLanes<T>.All(from == 2 ? 1 : 0);
            foreach (var sample in drive)
            {
                var up = ComplexLanes<T>.All(new Complex(sample.Imaginary / 2, -sample.Real / 2));
                var down = new ComplexLanes<T>(T.All(0) - up.Re, up.Im);
                ComplexLanes<T> upTwo = up * ladder, downTwo = down * ladder;
                double bound = undrivenBound + Math.Abs(sample.Real) + Math.Abs(sample.Imaginary);
                double pieces = Math.Ceiling(bound / 2);
                for (double piece = 0; piece < pieces; piece++)
                {
                    ComplexLanes<T> t0 = v0, t1 = v1, t2 = v2;
                    for (double order = 1, size = 1; size > 1e-13; order++)
                    {
                        double share = 1 / (order * pieces);
                        var n0 = (d0 * t0).PlusProduct(down, t1);
                        var n1 = (d1 * t1).PlusProduct(up, t0).PlusProduct(downTwo, t2);
                        t2 = (d2 * t2).PlusProduct(upTwo, t1) * T.All(share);
                        t1 = n1 * T.All(share);
                        t0 = n0 * T.All(share);
                        v0 += t0;
                        v1 += t1;
                        v2 += t2;
                        size *= bound * share;
                    }
                }
            }

            Store(v0, elements[from], lane);
            Store(v1, elements[3 + from], lane);
            Store(v2, elements[6 + from], lane);
        }

        private void Store<T>(ComplexLanes<T> values, Complex[] element, int lane)
            where T : struct, ILanes<T>
        {
            double* parts = stackalloc double[2 * T.Count];
            values.Store(parts, parts + T.Count);
            for (int k = 0; k < Math.Min(T.Count, count - lane); k++)
            {
                element[start + lane + k] = new Complex(parts[k], parts[T.Count + k]);
            }
        }
    }
}
