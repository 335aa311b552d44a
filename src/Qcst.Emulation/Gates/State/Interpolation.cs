namespace Qcst.Emulation;

/// <summary>A wavefunction between its grid points, which is its overlap with a plane wave in the conjugate basis.</summary>
internal static class Interpolation
{
    private const int WavesAtOnce = 64;

    /// <summary>
    /// The amplitudes at values of the coordinate that the last axis is not stored in, as [value][row], times √step.
    /// They are zero outside the grid.
    /// </summary>
    public static unsafe Amplitudes At(Branch branch, double[] values, double step)
    {
        var axis = branch.Axes[^1];
        var rows = RowBlock.Of(branch.Data, axis.Size);
        var slices = Amplitudes.Zeros((long)values.Length * rows.Count);
        double edge = axis.Grid!.HalfWidth, height = Math.Sqrt(step / (2 * edge)), sign = axis.Momentum ? -1 : 1;
        for (int first = 0; first < values.Length; first += WavesAtOnce)
        {
            using var waves = Amplitudes.Zeros(Math.Min(WavesAtOnce, values.Length - first) * axis.Size);
            var block = RowBlock.Of(waves, axis.Size);
            for (int wave = 0; wave < block.Count; wave++)
            {
                new Span<double>(block.Row(wave).Re, axis.Size).Fill(Math.Abs(values[first + wave]) <= edge ? height : 0);
            }

            PhaseKernel.Apply(waves, axis.Grid, axis.Momentum, 1, wave => sign * values[first + wave]);
            RowAlgebra.AddProducts(block, rows, slices.Planes + (first * rows.Count));
        }

        return slices;
    }

    /// <summary>The same at each of the grid's own points plus a shift, in the grid's order, by one Fourier transform.</summary>
    public static Amplitudes BesideGridPoints(Amplitudes data, ModeAxis axis, double shift)
    {
        using var copy = data.Copy();
        PhaseKernel.Apply(copy, axis.Grid!, axis.Momentum, 1, _ => axis.Momentum ? shift : -shift);
        FourierKernel.Apply(copy, axis.Grid!, 1, !axis.Momentum);
        return TransposeKernel.Apply(copy, copy.Length / axis.Size, axis.Size, 1);
    }

    /// <summary>A copy of a branch on other grids, none of which is smaller.</summary>
    public static unsafe Branch OnGrids(Branch source, GridSizes sizes)
    {
        var branch = source.With(source.Data.Copy(), sizes);
        foreach (var axis in source.Axes.Where(axis => axis.Grid is not null && axis.Size < sizes[axis.Owner]))
        {
            var grid = Grid.Of(sizes[axis.Owner]);
            branch.UnfoldLast(axis.Mode);
            branch.Replace(At(branch, new Span<double>(grid.Coordinates(!axis.Momentum), grid.Points).ToArray(), grid.Step));
            branch.Transpose(grid.Points, branch.Data.Length / grid.Points, 1);
            branch[axis.Mode] = axis with { Grid = grid, Size = grid.Points, Momentum = !axis.Momentum };
        }

        return branch;
    }
}
