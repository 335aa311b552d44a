using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>Gates that are simple in the Fock basis, reached from the grid by a Hermite transform.</summary>
internal static class FockGates
{
    // The highest level's turning point, as a share of the half-width. Its tail needs the rest.
    private const double TurningShare = 0.85;

    /// <summary>
    /// The Fock amplitudes of each row, once the mode is the fastest index and has no offset. It uses the branch up.
    /// </summary>
    public static (Amplitudes Rows, RowBlock States) Expand(Branch branch, int mode)
    {
        branch.AbsorbOffset(mode);
        var axis = branch.UnfoldLast(mode);
        branch.Face(mode, momentum: false);
        var states = branch.Sizes.FockStates(axis.Grid!, (int)(Math.Pow(TurningShare * axis.Grid!.HalfWidth, 2) / 2));
        var rows = RowBlock.Of(branch.Data, axis.Size);
        double total = RowAlgebra.Weight(rows.Start, branch.Data.Length);
        using var byLevel = RowAlgebra.Products(states, rows);
        var byRow = TransposeKernel.Apply(byLevel, states.Count, rows.Count, 1);
        RowAlgebra.AddCombinations(RowBlock.Of(byRow, states.Count), states, rows.Start, -1);

        // The top level counts as lost too, since a gate may raise it.
        double top = RowAlgebra.Weight(RowBlock.Of(byLevel, rows.Count).Row(states.Count - 1), rows.Count);
        branch.Sizes.Check(axis, new Overhang(RowAlgebra.Weight(rows.Start, branch.Data.Length) + top, total));
        return (byRow, states);
    }

    /// <param name="branch">The state.</param>
    /// <param name="op">A gate on one mode, and perhaps a qubit.</param>
    /// <param name="control">The bit of that qubit.</param>
    public static void Apply(Branch branch, Operation op, int control)
    {
        int mode = op.Modes[0].Index;
        var (rows, states) = Expand(branch, mode);
        using (rows)
        {
            var block = RowBlock.Of(rows, states.Count);
            if (op.Gate is Gate.Kerr or Gate.Snap)
            {
                Multiply(block, op);
            }
            else
            {
                Exchange(block, op, control, branch.RowLength / states.Length, branch[mode].Turn);
            }

            branch.Replace(RowAlgebra.Combinations(block, states));
        }

        branch[mode] = branch[mode] with { Guarded = false };
    }

    /// <param name="branch">The state.</param>
    /// <param name="mode">The mode that the reflections act on.</param>
    /// <param name="control">The bit of their qubit.</param>
    /// <param name="reflections">In time order.</param>
    public static void Reflect(Branch branch, int mode, int control, List<Reflection> reflections)
    {
        if (reflections.Count == 0)
        {
            return;
        }

        var (rows, states) = Expand(branch, mode);
        using (rows)
        {
            var block = RowBlock.Of(rows, states.Count);
            int levels = reflections[0].Axis.Length / 2, held = Math.Min(levels, states.Count);
            int rowsInBlock = branch.RowLength / states.Length;

            // The grid holds the state turned by e^{i·Turn·n}.
            Complex[] turns = [.. Enumerable.Range(0, held).Select(n => Phasor.Of(n * branch[mode].Turn))];
            double lost = 0, total = RowAlgebra.Weight(block.Start, rows.Length);
            foreach (int row in Enumerable.Range(0, block.Count).Where(row => ((row / rowsInBlock) & control) == 0))
            {
                Planes low = block.Row(row), high = block.Row(row + (control * rowsInBlock));
                var pair = new Complex[2 * levels];
                for (int n = 0; n < held; n++)
                {
                    (pair[n], pair[levels + n]) = (low[n] / turns[n], high[n] / turns[n]);
                }

                reflections.ForEach(reflection => reflection.Apply(pair));
                for (int n = 0; n < held; n++)
                {
                    (low[n], high[n]) = (pair[n] * turns[n], pair[levels + n] * turns[n]);
                }

                lost += pair.Where((_, index) => index % levels >= held).Sum(amplitude => amplitude.Norm());
            }

            branch.Sizes.Check(branch[mode], new Overhang(lost, total));
            branch.Replace(RowAlgebra.Combinations(block, states));
        }

        branch[mode] = branch[mode] with { Guarded = false };
    }

    private static void Multiply(RowBlock rows, Operation op)
    {
        double angle = op.Arguments[0];
        for (int n = 0; n < rows.Length; n++)
        {
            var factor = Phasor.Of(op.Gate == Gate.Kerr ? -angle * n * n : n == op.Arguments[1] ? angle : 0);
            for (int row = 0; row < rows.Count; row++)
            {
                rows.Row(row)[n] *= factor;
            }
        }
    }

    /// <summary>Rotates each pair of |0, n⟩ and |1, n + rise⟩ by exp(−iθ(e^{iφ}|1⟩⟨0| + e^{−iφ}|0⟩⟨1|)).</summary>
    private static void Exchange(RowBlock rows, Operation op, int control, int rowsInBlock, double turn)
    {
        var a = op.Arguments;
        var (rise, phi) = op.Gate switch
        {
            Gate.JaynesCummings => (-1, -a[1] - turn),
            Gate.AntiJaynesCummings => (1, a[1] + turn),
            _ => (0, a[1]),
        };
        for (int n = Math.Max(0, -rise); n < rows.Length - Math.Max(0, rise); n++)
        {
            var (sin, cos) = Math.SinCos(rise != 0 ? a[0] * Math.Sqrt(Math.Max(n, n + rise)) : n == a[2] ? a[0] / 2 : 0);
            Complex up = new Complex(0, -sin) * Phasor.Of(phi), down = -Complex.Conjugate(up);
            for (int row = 0; row < rows.Count; row++)
            {
                if (((row / rowsInBlock) & control) == 0)
                {
                    Planes low = rows.Row(row) + n, high = rows.Row(row + (control * rowsInBlock)) + (n + rise);
                    (low[0], high[0]) = ((cos * low[0]) + (down * high[0]), (up * low[0]) + (cos * high[0]));
                }
            }
        }
    }
}
