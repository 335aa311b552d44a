using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// A pure state of qubits and modes, in the form that both engines hand back: D(offset) on each mode, applied to Fock amplitudes.
/// </summary>
/// <param name="QubitLevels">For each qubit 2, or 3 for a transmon, or 1 if it never left |0⟩.</param>
/// <param name="ModeLevels">The Fock levels held for each mode.</param>
/// <param name="Offsets">The displacement of each mode.</param>
/// <param name="Amplitudes">
/// Index = qubits · <see cref="ModeSize"/> + modes. Among the qubits the first varies fastest, and among the modes the last.
/// </param>
internal sealed record JointState(
    ImmutableArray<int> QubitLevels,
    ImmutableArray<int> ModeLevels,
    ImmutableArray<Complex> Offsets,
    Complex[] Amplitudes)
{
    /// <inheritdoc cref="Distribution.EdgeWeight"/>
    public double EdgeWeight { get; init; }

    public int ModeSize => ModeLevels.Aggregate(1, (size, levels) => size * levels);

    /// <summary>
    /// The probability that the modes are in a state, whatever the qubits hold. Modes past its last must be in vacuum.
    /// </summary>
    public double ModeFidelity(PureState modes) => Project(modes).Sum(amplitude => amplitude.Norm());

    /// <summary>The qubits' amplitudes, not normalised, where the modes are found in a state.</summary>
    public Complex[] Project(PureState modes)
    {
        var wanted = new JointState([], modes.Levels, modes.Offsets, [.. modes.Amplitudes]).InBasisOf(this).Amplitudes;
        int size = ModeSize;
        return [.. Enumerable.Range(0, Amplitudes.Length / size).Select(row =>
            ComplexSpans.Dot(wanted, Amplitudes.AsSpan(row * size, size)))];
    }

    /// <summary>
    /// |⟨this|other⟩|², where our qubit k is the other's qubit places[k] and its remaining qubits must be in |0⟩.
    /// </summary>
    public double Fidelity(JointState other, IReadOnlyList<int> places)
    {
        var ours = InBasisOf(other).Amplitudes;
        int size = other.ModeSize;
        Complex overlap = 0;
        for (int row = 0; row < ours.Length / size; row++)
        {
            if (RowIn(other, row, places) is { } theirs)
            {
                overlap += ComplexSpans.Dot(ours.AsSpan(row * size, size), other.Amplitudes.AsSpan(theirs * size, size));
            }
        }

        return overlap.Norm();
    }

    private int? RowIn(JointState other, int row, IReadOnlyList<int> places)
    {
        int theirs = 0;
        for (int k = 0; k < QubitLevels.Length; row /= QubitLevels[k], k++)
        {
            int level = row % QubitLevels[k];
            if (level >= other.QubitLevels[places[k]])
            {
                return null;
            }

            for (int below = 0; below < places[k]; below++)
            {
                level *= other.QubitLevels[below];
            }

            theirs += level;
        }

        return theirs;
    }

    /// <summary>The part of this state that lies in another's levels and offsets, up to a global phase.</summary>
    private JointState InBasisOf(JointState other)
    {
        if (ModeLevels.Length > other.ModeLevels.Length)
        {
            throw new ArgumentException("The other state has fewer modes.", nameof(other));
        }

        var amplitudes = Amplitudes;
        int inner = 1;
        for (int mode = other.ModeLevels.Length - 1; mode >= 0; mode--)
        {
            var (from, offset) = mode < ModeLevels.Length ? (ModeLevels[mode], Offsets[mode]) : (1, Complex.Zero);
            int to = other.ModeLevels[mode];
            var distance = offset - other.Offsets[mode];
            amplitudes = distance == 0
                ? new FockBlock([from, inner], amplitudes).In([to, inner])
                : Transformed(amplitudes, Fock.Displacement(distance, to, from), from, inner);
            inner *= to;
        }

        return other with { QubitLevels = QubitLevels, Amplitudes = amplitudes };
    }

    /// <summary>Applies a matrix, held row by row, to the middle index of [outer][from][inner].</summary>
    private static Complex[] Transformed(Complex[] amplitudes, Complex[] matrix, int from, int inner)
    {
        int to = matrix.Length / from;
        var moved = new Complex[amplitudes.Length / from * to];
        for (int line = 0; line < moved.Length / inner; line++)
        {
            var row = matrix.AsSpan(line % to * from, from);
            var source = amplitudes.AsSpan(line / to * from * inner);
            if (inner == 1)
            {
                moved[line] = ComplexSpans.Product(row, source);
                continue;
            }

            for (int level = 0; level < from; level++)
            {
                ComplexSpans.Add(moved.AsSpan(line * inner, inner), row[level], source[(level * inner)..]);
            }
        }

        return moved;
    }
}
