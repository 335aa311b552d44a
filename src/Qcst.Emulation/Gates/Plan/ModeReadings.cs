using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>The outcomes of reading a branch's last axis.</summary>
/// <param name="branch">The state before.</param>
/// <param name="slices">The state after each outcome, one after another. The fork owns them.</param>
/// <param name="variable">Where the reading goes.</param>
/// <param name="values">The readings.</param>
internal sealed class ReadingFork(Branch branch, Amplitudes slices, int variable, double[] values)
    : Fork(RowAlgebra.Weights(RowBlock.Of(slices, branch.Data.Length / branch.Axes[^1].Size)))
{
    /// <summary>A reading has about 2 to this power of likely outcomes.</summary>
    public const int Width = 6;

    public override void Write(int outcome, double[] record) => record[variable] = values[outcome];

    public override void Dispose()
    {
        slices.Dispose();
        base.Dispose();
    }

    protected override Branch Collapse(int outcome, double scale)
    {
        var child = branch.With(new Amplitudes(slices.Length / values.Length));
        RowAlgebra.Gather(slices.Planes, RowBlock.Of(child.Data, child.Data.Length), _ => (outcome, scale));
        child.Axes = branch.Axes[..^1];
        return child;
    }
}

/// <summary>Reads the photon number, and takes the mode out of the branch.</summary>
internal sealed class CountPhotons(int mode, int variable) : ForkStep
{
    public override IReadOnlyList<int> Writes => [variable];

    public override int Width => ReadingFork.Width;

    public override Fork Split(Branch branch)
    {
        if (branch[mode] is { Grid: null, Offset.Magnitude: 0 })
        {
            return InLevels(branch);
        }

        // A branch may be split more than once, and the expansion uses its amplitudes up.
        var copy = branch.With(branch.Data.Copy());
        var (rows, states) = FockGates.Expand(copy, mode);
        using (copy)
        using (rows)
        {
            var slices = TransposeKernel.Apply(rows, rows.Length / states.Count, states.Count, 1);
            return new ReadingFork(copy, slices, variable, Numbers(states.Count));
        }
    }

    private static double[] Numbers(int levels) => [.. Enumerable.Range(0, levels).Select(n => (double)n)];

    /// <summary>A mode that is still in its input's Fock levels needs no grid to be counted.</summary>
    private ReadingFork InLevels(Branch branch)
    {
        var (axis, inner) = (branch[mode], branch.Stride(branch.PlaceOf(mode)));
        using var shape = branch.With(branch.Data.Copy());
        shape.Axes = branch.Axes.Remove(axis).Add(axis);
        var slices = TransposeKernel.Apply(branch.Data, branch.Data.Length / axis.Size / inner, axis.Size, inner);
        return new ReadingFork(shape, slices, variable, Numbers(axis.Size));
    }
}

/// <summary>Reads a quadrature, and takes the mode out of the branch.</summary>
/// <param name="quadrature">What is read.</param>
/// <param name="variable">Where the reading goes.</param>
/// <param name="lattice">The readings of an exact run, or null to cover the state.</param>
internal sealed class ReadQuadrature(Quadrature quadrature, int variable, ReadoutLattice? lattice) : ForkStep
{
    // Interpolating onto round readings costs the square of the points.
    private const int MostInterpolatedPoints = 4096;

    public override IReadOnlyList<int> Writes => [variable];

    public override int Width => ReadingFork.Width;

    public override Fork Split(Branch branch)
    {
        var (sign, centre) = Ready(branch);
        var grid = branch.Axes[^1].Grid!;
        if (lattice is null && grid.Points > MostInterpolatedPoints)
        {
            return AtGridSteps(branch, sign, centre);
        }

        double step = lattice?.Step ?? StepFor(grid);
        double first = Math.Ceiling((centre - grid.HalfWidth) / step), last = Math.Ceiling((centre + grid.HalfWidth) / step) - 1;
        if (lattice is not null)
        {
            (first, last) = (Math.Max(first, -(lattice.Count / 2)), Math.Min(last, (lattice.Count - 1) / 2));
        }

        double count = Math.Max(0, last - first + 1);
        Amplitudes.Require(count * branch.Data.Length / grid.Points, 2);
        return At(branch, [.. Enumerable.Range(0, (int)count).Select(m => (first + m) * step)], (sign, centre), step);
    }

    /// <summary>The outcome of a continuous reading. Its weight is a density.</summary>
    public Fork SplitAt(Branch branch, double reading) => At(branch, [reading], Ready(branch), 1);

    /// <summary>Turns numbers that are uniform on [0, 1) into readings.</summary>
    public Func<double, double> Quantiles(Branch branch)
    {
        var (sign, centre) = Ready(branch);
        var density = new GridDensity(branch.Data, branch.Axes[^1]);
        return share => centre + (sign * density.Quantile(share));
    }

    /// <summary>
    /// Stores the mode in the conjugate of the quadrature, and gives the sign of the grid coordinate along that.
    /// </summary>
    public int Face(Branch branch)
    {
        var coordinate = new Shears(branch).Align(quadrature);
        branch.Face(coordinate.Mode, !coordinate.Momentum);
        return coordinate.Sign;
    }

    /// <summary>
    /// A round step no longer than the grid's own, since on such a lattice a density sums to exactly its integral.
    /// </summary>
    private static double StepFor(Grid grid)
    {
        double step = 0.25;
        while (0.8 * step > grid.Step)
        {
            step /= 2;
        }

        return step <= grid.Step ? step : 0.8 * step;
    }

    /// <summary>
    /// Stores the mode last and in the conjugate of the quadrature, which is centre + sign · a grid coordinate.
    /// </summary>
    private (int Sign, double Centre) Ready(Branch branch)
    {
        int sign = Face(branch);
        branch.UnfoldLast(quadrature.Mode.Index);
        return (sign, new Shears(branch).OffsetAlong(quadrature));
    }

    private ReadingFork At(Branch branch, double[] readings, (int Sign, double Centre) frame, double step)
    {
        var slices = Interpolation.At(branch, [.. readings.Select(x => frame.Sign * (x - frame.Centre))], step);
        return new(branch, slices, variable, readings);
    }

    /// <summary>Readings at whole multiples of the grid's own step, so that branches with other centres share them.</summary>
    private unsafe ReadingFork AtGridSteps(Branch branch, int sign, double centre)
    {
        var axis = branch.Axes[^1];
        double step = axis.Grid!.Step, middle = Math.Round(centre / step);
        double[] coordinates = new Span<double>(axis.Grid.Coordinates(!axis.Momentum), axis.Size).ToArray();
        var slices = Interpolation.BesideGridPoints(branch.Data, axis, sign * ((middle * step) - centre));
        return new(branch, slices, variable, Array.ConvertAll(coordinates, x => (middle + (sign * Math.Round(x / step))) * step));
    }
}
