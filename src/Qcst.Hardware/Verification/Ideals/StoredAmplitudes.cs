using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>What a transfer leaves in its registers, beside the ⟨α|ψ⟩ that they should hold.</summary>
internal static class StoredAmplitudes
{
    /// <summary>⟨α|ψ⟩ for each value of the registers, in closed form.</summary>
    public static Complex[] Ideal(QcstProgram program, PureState input)
    {
        var registers = Reference.For(program).Stored;
        var seen = IdealStates.BeforeSampling(program, input).Components[0].State;

        // A register holds its ancilla's momentum, which is twice its part of α.
        double Part(StoredAncilla ancilla, int value) =>
            ancilla.Coordinates[(value >> ancilla.Register.Qubits[0].Index) % ancilla.Coordinates.Length] / 2;
        Complex Overlap(int value) =>
            seen.CoherentOverlap([.. registers.Chunk(2).Select(pair => new Complex(Part(pair[0], value), Part(pair[1], value)))]);

        return [.. Enumerable.Range(0, 1 << registers.Sum(ancilla => ancilla.Register.Qubits.Length)).Select(Overlap)];
    }

    /// <summary>The amplitude of each value of the register stage's qubits, where the modes are left empty.</summary>
    /// <param name="program">The transfer.</param>
    /// <param name="final">The state that it leaves.</param>
    /// <param name="places">Where each of those qubits ends. Any other qubit must be in |0⟩.</param>
    public static Complex[] Found(QcstProgram program, JointState final, ImmutableArray<int> places) =>
        Gathered(final.Project(IdealStates.Emptied(program)), final.QubitLevels, places);

    /// <summary>
    /// The infidelity of the registers, given that the modes are empty. Weight off the lattice is left to the transfer error.
    /// </summary>
    public static double Infidelity(QcstProgram program, Complex[] ideal, JointState final, ImmutableArray<int> places)
    {
        var rows = final.Project(IdealStates.Emptied(program));
        var overlap = ComplexSpans.Dot(ideal, Gathered(rows, final.QubitLevels, places).AsSpan(0, ideal.Length));
        double weights = ComplexSpans.Norm(ideal) * ComplexSpans.Norm(rows);
        return weights > 0 ? Math.Max(0, 1 - (overlap.Norm() / weights)) : 1;
    }

    private static Complex[] Gathered(Complex[] rows, ImmutableArray<int> levels, ImmutableArray<int> places)
    {
        // The row of each value so far, or null if it needs a level that the engine does not keep, never having met it.
        List<int?> indices = [0];
        foreach (int place in places)
        {
            int? stride = levels[place] == 1 ? null : levels.Take(place).Aggregate(1, (size, count) => size * count);
            indices.AddRange(indices.ConvertAll(index => index + stride));
        }

        return [.. indices.Select(index => index is { } row ? rows[row] : 0)];
    }
}
