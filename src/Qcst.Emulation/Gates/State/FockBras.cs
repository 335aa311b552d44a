using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>Displaced Fock states, written in the basis that an axis is stored in.</summary>
internal static class FockBras
{
    // This far past its turning point, a Fock state's amplitude is below 1e-16.
    private const double Tail = 8;

    /// <summary>The part of D(offset)|n⟩ that the axis can hold, for each level n in turn.</summary>
    public static Amplitudes For(ModeAxis axis, int levels, Complex offset)
    {
        // Undoing the axis's frame gives R†D(−o)D(offset)|n⟩ = e^{i(phase + n·Turn)} D(shift)|n⟩.
        var shift = (offset - axis.Offset) * Phasor.Of(axis.Turn);
        double phase = -(axis.Offset * Complex.Conjugate(offset)).Imaginary;
        var bras = axis.Grid is null ? InLevels(axis.Size, levels, shift) : OnGrid(axis, levels, shift);
        RowAlgebra.Gather(bras.Planes, RowBlock.Of(bras, axis.Size), level => (level, Phasor.Of(phase + (level * axis.Turn))));
        return bras;
    }

    private static Amplitudes InLevels(int size, int levels, Complex shift)
    {
        using var elements = Amplitudes.Of(Fock.Displacement(shift, size, levels));
        return TransposeKernel.Apply(elements, size, levels, 1);
    }

    /// <summary>Samples finely enough that no momentum folds back into the grid's range, then keeps that range.</summary>
    private static unsafe Amplitudes OnGrid(ModeAxis axis, int levels, Complex shift)
    {
        var grid = axis.Grid!;
        var bras = Amplitudes.Zeros((long)levels * grid.Points);
        double q = Math.Sqrt(2) * shift.Real, p = Math.Sqrt(2) * shift.Imaginary, radius = Math.Sqrt(2.0 * levels) + Tail;
        if (Math.Max(Math.Abs(q), Math.Abs(p)) > grid.HalfWidth + radius)
        {
            return bras;
        }

        int finer = (int)BitOperations.RoundUpToPowerOf2(
            (uint)Math.Ceiling((Math.Abs(p) + radius + grid.HalfWidth) / (2 * grid.HalfWidth)));
        var fine = Grid.Of(finer * grid.Points);
        using var samples = new Amplitudes((long)levels * fine.Points);
        double[] values = new double[levels];
        for (int point = 0; point < fine.Points; point++)
        {
            double x = fine.Coordinates(momentum: false)[point] / Math.Sqrt(finer);
            Fock.Hermite(x - q, values);
            var wave = Math.Sqrt(grid.Step / finer) * Phasor.Of(p * (x - (q / 2)));
            for (int level = 0; level < levels; level++)
            {
                samples[(level * fine.Points) + point] = values[level] * wave;
            }
        }

        // With the index's bits reversed, a low momentum keeps its place among the coarse ones, and its sign fills the new bits.
        FourierKernel.Apply(samples, fine, 1, toMomentum: true);
        for (int index = 0; index < bras.Length; index++)
        {
            var (level, point) = Math.DivRem(index, grid.Points);
            bras[index] = samples[(level * fine.Points) + (point * finer) + ((point & 1) * (finer - 1))];
        }

        if (!axis.Momentum)
        {
            FourierKernel.Apply(bras, grid, 1, toMomentum: false);
        }

        return bras;
    }
}
