using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>Changes how a branch stores a mode, and displaces it.</summary>
internal static class ModeGrids
{
    // How far past its turning point a Fock state has lost most of its weight, and all but 1e-16 of it.
    private const double NearTail = 3, FarTail = 6;

    /// <summary>Puts a mode on its grid, unless it is there already.</summary>
    public static void Unfold(this Branch branch, int mode)
    {
        var axis = branch[mode];
        if (axis.Grid is not null)
        {
            return;
        }

        double radius = Math.Sqrt(2.0 * axis.Size);
        branch.Sizes.Foresee(axis, radius + NearTail);
        branch.MoveLast(mode);
        var grid = Grid.Of(branch.Sizes[axis.Owner]);
        double before = RowAlgebra.Weight(branch.Data.Planes, branch.Data.Length);
        branch.Replace(RowAlgebra.Combinations(RowBlock.Of(branch.Data, axis.Size), branch.Sizes.FockStates(grid, axis.Size)));
        branch[mode] =
            axis with { Grid = grid, Size = grid.Points, Guarded = radius + FarTail < GridPhases.InnerShare * grid.HalfWidth };
        if (radius + FarTail < GridSizes.UsableShare * grid.HalfWidth)
        {
            return;
        }

        // Weight that lies wholly outside the grid shows at no edge. Less than this much is rounding.
        double missing = before - RowAlgebra.Weight(branch.Data.Planes, branch.Data.Length);
        branch.Sizes.Check(branch[mode], new Overhang(missing > 1e-9 * before ? missing : 0, before));
        branch.Flip(mode);
        branch.Flip(mode);
    }

    /// <summary>Puts a mode on its grid, as the fastest index.</summary>
    public static ModeAxis UnfoldLast(this Branch branch, int mode)
    {
        branch.Unfold(mode);
        branch.MoveLast(mode);
        return branch.Axes[^1];
    }

    /// <summary>Changes between q and p, and checks that the state lies within a share of the half-width.</summary>
    public static void Flip(this Branch branch, int mode, double share = GridSizes.UsableShare)
    {
        var axis = branch[mode];
        int stride = branch.Stride(branch.PlaceOf(mode));
        branch.Sizes.Check(
            axis, FourierKernel.Apply(branch.Data, axis.Grid!, stride, !axis.Momentum, share * axis.Grid!.HalfWidth));
        branch[mode] = axis with { Momentum = !axis.Momentum };
    }

    public static void Face(this Branch branch, int mode, bool momentum)
    {
        if (branch[mode].Momentum != momentum)
        {
            branch.Flip(mode);
        }
    }

    /// <summary>Displaces what is stored of a mode. The masks are over the qubits.</summary>
    public static void DisplaceRows(this Branch branch, int mode, RowDisplacement[] terms)
    {
        var axis = branch.UnfoldLast(mode);
        double limit = GridSizes.UsableShare * axis.Grid!.HalfWidth;
        double reach = branch.LongestJump(axis.Grid.HalfWidth, terms) / GridSizes.UsableShare;
        var kernel =
            new DisplacementKernel(branch.Data.Planes, axis.Grid, axis.Momentum, limit, branch.RowLength / axis.Size, terms);
        branch.Sizes.Check(axis, Chunks.Run(kernel, branch.Data.Length / axis.Size, 2 * axis.Size, axis.Size), reach);
        branch[mode] = axis with { Momentum = !axis.Momentum, Guarded = false };
    }

    /// <summary>Applies D(offset)·D(α) in place of D(offset), or D(α)·D(offset) when <paramref name="after"/> is set.</summary>
    public static void AddOffset(this Branch branch, int mode, Complex alpha, bool after)
    {
        var axis = branch[mode];
        branch.Phase += (after ? 1 : -1) * (alpha * Complex.Conjugate(axis.Offset)).Imaginary;
        branch[mode] = axis with { Offset = axis.Offset + alpha };
    }

    /// <summary>Moves a mode's offset onto its grid, for a gate that it cannot be carried through.</summary>
    public static void AbsorbOffset(this Branch branch, int mode)
    {
        var axis = branch[mode];
        if (axis.Offset != 0)
        {
            branch.DisplaceRows(mode, [new RowDisplacement(0, axis.Offset * Phasor.Of(axis.Turn))]);
            branch[mode] = branch[mode] with { Offset = 0 };
        }
    }

    /// <summary>
    /// The longest jump past the grid's half-width that a telling weight makes, or 0. If the pass fails, the next grid reaches
    /// that far, which spares a state that cannot fit from being tried on every grid up to the machine's memory.
    /// </summary>
    private static double LongestJump(this Branch branch, double edge, RowDisplacement[] terms)
    {
        double bound = 0;
        foreach (var term in terms)
        {
            bound += Jump(term.Alpha);
        }

        if (bound <= edge)
        {
            return 0;
        }

        double[] weights = RowAlgebra.Weights(RowBlock.Of(branch.Data, branch.RowLength));
        double telling = GridSizes.TellingWeight(weights.Sum()), faint = telling / weights.Length, beyond = 0;
        var far = Enumerable.Range(0, weights.Length).Where(row => weights[row] > faint)
            .Select(row => (Weight: weights[row], Jump: Jump(DisplacementKernel.Compose(terms, row).Alpha)))
            .Where(row => row.Jump > edge);
        return far.OrderByDescending(row => row.Jump).FirstOrDefault(row => (beyond += row.Weight) > telling).Jump;

        static double Jump(Complex alpha) => Math.Sqrt(2) * Math.Max(Math.Abs(alpha.Real), Math.Abs(alpha.Imaginary));
    }

    private static void MoveLast(this Branch branch, int mode)
    {
        int place = branch.PlaceOf(mode);
        if (place < branch.Axes.Length - 1)
        {
            branch.Transpose(branch.Axes[place].Size, branch.Stride(place), 1);
            branch.Axes = branch.Axes.RemoveAt(place).Add(branch.Axes[place]);
        }
    }
}
