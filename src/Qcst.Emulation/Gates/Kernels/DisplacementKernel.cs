using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>D(±α)·e^{±iφ}, with the minus signs on the rows whose index has the bit <paramref name="Mask"/>.</summary>
internal readonly record struct RowDisplacement(int Mask, Complex Alpha, double Phase = 0);

/// <summary>
/// Applies a run of conditional displacements to the innermost axis as one displacement a row: a phase, a Fourier transform and
/// a phase. It knows each row's shift, so it finds exactly the points that would wrap round, however far they jump, and drops
/// them.
/// </summary>
internal readonly unsafe struct DisplacementKernel(
    Planes data, Grid grid, bool momentum, double limit, int rowsInBlock, RowDisplacement[] terms) : IRangeKernel
{
    /// <summary>The one displacement and phase that the terms come to, for a value of the qubits.</summary>
    [MethodImpl(Simd.Kernel)]
    public static (Complex Alpha, double Phase) Compose(RowDisplacement[] terms, int block)
    {
        double re = 0, im = 0, phase = 0;
        foreach (ref readonly var term in terms.AsSpan())
        {
            double sign = 1 - (2 * BitOperations.PopCount((uint)(block & term.Mask)));
            phase += sign * (term.Phase + (term.Alpha.Imaginary * re) - (term.Alpha.Real * im));
            re += sign * term.Alpha.Real;
            im += sign * term.Alpha.Imaginary;
        }

        return (new Complex(re, im), phase);
    }

    [MethodImpl(Simd.Kernel)]
    public void Run<T>(int start, int end, ref Overhang overhang)
        where T : struct, ILanes<T>
    {
        double edge = grid.HalfWidth, scale = 1 / Math.Sqrt(grid.Points), sign = momentum ? -1 : 1;
        using PlaneWave before = new(grid), after = new(grid);
        for (int item = start; item < end; item++)
        {
            var row = data + (item * grid.Points);
            var (alpha, phase) = Compose(terms, item / rowsInBlock);

            // The shift is along the coordinate that the row is stored in, and the kick along the other.
            double shift = Math.Sqrt(2) * (momentum ? alpha.Imaginary : alpha.Real);
            double kick = Math.Sqrt(2) * (momentum ? alpha.Real : alpha.Imaginary);
            before.Set<T>(momentum, sign * kick, phase + (sign * kick * shift / 2), scale);
            after.Set<T>(!momentum, -sign * shift, 0, 1);
            var seen = Sweep<T>(row, momentum, (-limit - shift, limit - shift), before.Tables);
            grid.Transform<T>(row, !momentum);
            var landed = (Math.Max(-limit, kick - edge), Math.Min(limit, kick + edge));
            seen.Lost += Sweep<T>(row, !momentum, landed, after.Tables).Lost;
            overhang.Add(seen);
        }
    }

    /// <summary>Multiplies by a <see cref="PlaneWave"/> where x is in the kept range, and by zero elsewhere.</summary>
    [MethodImpl(Simd.Kernel)]
    private Overhang Sweep<T>(Planes row, bool inMomentum, (double Low, double High) kept, Planes wave)
        where T : struct, ILanes<T>
    {
        double* coordinates = grid.Coordinates(inMomentum);
        T low = T.All(kept.Low), high = T.All(kept.High), one = T.All(1), total = default, lost = default;
        for (nint k = 0, points = grid.Points; k < points; k += T.Count)
        {
            T x = T.Load(coordinates + k);
            var value = row.Load<T>(k);
            T weight = value.Norm(), inside = one.Where(low, x, high);
            total += weight;
            lost = T.MultiplyAdd(weight, one - inside, lost);
            row.Store(k, value * inside * PlaneWave.At<T>(wave, k));
        }

        return new Overhang(lost.Sum(), total.Sum());
    }
}
