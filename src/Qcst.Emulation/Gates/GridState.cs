using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>The pure state that a circuit leaves. Modes are in the circuit's order, ancillas included.</summary>
/// <param name="branch">The state.</param>
/// <param name="qubitBits">Each qubit's bit in the branch's index, or 0 for one in |0⟩.</param>
internal sealed class GridState(Branch branch, int[] qubitBits) : IDisposable
{
    private const int FirstLevels = 32;

    // The levels that are left out of a JointState hold no more than this.
    private const double DroppedWeight = 1e-17;

    /// <inheritdoc cref="Distribution.EdgeWeight"/>
    public double EdgeWeight { get; } = branch.Sizes.EdgeWeight;

    /// <summary>The amplitudes that are held.</summary>
    public int Length => branch.Data.Length;

    /// <summary>
    /// The probability that the modes are in a state, whatever the qubits hold. Modes past its last must be in vacuum.
    /// </summary>
    public double ModeFidelity(PureState modes) => Overlaps(modes).Sum(Phasor.Norm);

    /// <summary>⟨j, modes|state⟩ for every value j of all the qubits, qubit 0 being the lowest bit.</summary>
    public Complex[] Project(PureState modes)
    {
        Amplitudes.Require(Math.Pow(2, qubitBits.Length));
        var projected = new Complex[1 << qubitBits.Length];
        foreach (var (row, overlap) in Overlaps(modes).Index())
        {
            projected[InCircuitOrder(row, qubitBits)] = overlap;
        }

        return projected;
    }

    /// <summary>The state in as many Fock levels as it needs.</summary>
    public JointState ToJointState()
    {
        var (amplitudes, levels) = InFockBasis(AllLevels);
        using (amplitudes)
        {
            int[] used = [.. qubitBits.Where(bit => bit != 0)], places = [.. ModeIndices(levels)];
            int rows = 1 << branch.Qubits;
            var ordered = new Complex[amplitudes.Length];
            for (int row = 0; row < rows; row++)
            {
                int start = InCircuitOrder(row, used) * places.Length;
                for (int k = 0; k < places.Length; k++)
                {
                    ordered[start + places[k]] = amplitudes[(k * rows) + row];
                }
            }

            var offsets = branch.Axes.OrderBy(axis => axis.Mode).Select(axis => axis.Offset);
            return new JointState(
                [.. qubitBits.Select(bit => bit == 0 ? 1 : 2)], [.. levels], [.. offsets], ordered)
            { EdgeWeight = EdgeWeight };
        }
    }

    /// <inheritdoc cref="Amplitudes.Dispose"/>
    public void Dispose() => branch.Dispose();

    private static int InCircuitOrder(int row, int[] bits)
    {
        int index = 0;
        for (int k = 0; k < bits.Length; k++)
        {
            index |= (row & bits[k]) != 0 ? 1 << k : 0;
        }

        return index;
    }

    private static Amplitudes Levels(RowBlock rows, ModeAxis axis, int levels, Complex offset)
    {
        using var bras = FockBras.For(axis, levels, offset);
        return RowAlgebra.Products(RowBlock.Of(bras, axis.Size), rows);
    }

    /// <summary>
    /// Doubles the levels until they hold the whole weight and the last few hold none, then drops the empty ones.
    /// </summary>
    private static Amplitudes AllLevels(RowBlock rows, ModeAxis axis)
    {
        double total = RowAlgebra.Weights(rows).Sum();
        int most = axis.Grid is null ? axis.Size : Fock.LevelsAfter(axis.Grid.HalfWidth, 1);
        for (int levels = Math.Min(FirstLevels, most); ; levels = Math.Min(2 * levels, most))
        {
            using var all = Levels(rows, axis, levels, axis.Offset);
            double[] weights = RowAlgebra.Weights(RowBlock.Of(all, rows.Count));
            int kept = levels;
            for (double dropped = weights[^1]; kept > 1 && dropped < DroppedWeight; dropped += weights[kept - 1])
            {
                kept--;
            }

            if (levels == most || (kept < levels - 4 && weights.Sum() > total - 1e-13))
            {
                var result = new Amplitudes(kept * rows.Count);
                all.Planes.CopyTo(result.Planes, result.Length);
                return result;
            }
        }
    }

    private Complex[] Overlaps(PureState modes)
    {
        if (modes.Levels.Length > Math.Max(1, branch.Axes.Length))
        {
            throw new ArgumentException("The circuit has fewer modes.", nameof(modes));
        }

        var (amplitudes, levels) = InFockBasis((rows, axis) => axis.Mode < modes.Levels.Length
            ? Levels(rows, axis, modes.Levels[axis.Mode], modes.Offsets[axis.Mode])
            : Levels(rows, axis, 1, 0));
        using (amplitudes)
        {
            using var wanted =
                Amplitudes.Of([.. ModeIndices(levels).Select(index => Complex.Conjugate(modes.Amplitudes[index]))]);
            using var overlaps =
                RowAlgebra.Combinations(RowBlock.Of(wanted, wanted.Length), RowBlock.Of(amplitudes, 1 << branch.Qubits));
            return overlaps.ToArray();
        }
    }

    /// <summary>
    /// Expands each axis in turn, the last first, giving [levels of each axis][qubits] and the levels of each mode.
    /// </summary>
    private (Amplitudes Amplitudes, int[] Levels) InFockBasis(Func<RowBlock, ModeAxis, Amplitudes> expand)
    {
        var current = branch.Data;
        int[] levels = new int[branch.Axes.Length];
        foreach (var axis in branch.Axes.Reverse())
        {
            using var spent = current == branch.Data ? null : current;
            var rows = RowBlock.Of(current, axis.Size);
            current = expand(rows, axis);
            levels[axis.Mode] = current.Length / rows.Count;
        }

        current = current == branch.Data ? current.Copy() : current;
        var (whole, phase) = (RowBlock.Of(current, current.Length), Phasor.Of(branch.Phase));
        RowAlgebra.Gather(whole.Start, whole, _ => (0, phase));
        return (current, levels);
    }

    /// <summary>
    /// For each combination of levels in the order of the axes, its index when the modes are in the circuit's order.
    /// </summary>
    private IEnumerable<int> ModeIndices(int[] levels) => branch.Axes.Aggregate((IEnumerable<int>)[0], (indices, axis) =>
    {
        int stride = levels.Skip(axis.Mode + 1).Aggregate(1, (product, count) => product * count);
        return indices.SelectMany(index => Enumerable.Range(0, levels[axis.Mode]).Select(level => index + (level * stride)));
    });
}
