using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The values of α that a transfer's two registers stand for.</summary>
internal sealed record StoredLattice(StoredAncilla Re, StoredAncilla Im)
{
    public Steps X => StepsOf(Re);

    public Steps Y => StepsOf(Im);

    /// <summary>One lattice for each mode.</summary>
    public static IEnumerable<StoredLattice> Of(QcstProgram transfer) =>
        Reference.For(transfer).Stored.Chunk(2).Select(pair => new StoredLattice(pair[0], pair[1]));

    /// <summary>The probability of each α over the area of its cell, which is Q(α) if the transfer is exact.</summary>
    /// <param name="probabilities">For each value of all the register stage's qubits.</param>
    public Field Density(IEnumerable<double> probabilities) =>
        Field.Density(
            X, Y, probabilities.Select((probability, index) => (Coordinate(Re, index), Coordinate(Im, index), probability)));

    /// <summary>One part of each amplitude, scaled so that an exact transfer of one mode gives that part of ⟨α|ψ⟩.</summary>
    public Field Overlap(IEnumerable<double> parts) => Density(parts.Select(part => part * Math.Sqrt(Math.PI * X.Step * Y.Step)));

    public Field Husimi(InputState state) =>
        Field.Of(X, Y, alpha => state.Components.Sum(part => part.Weight * part.State.CoherentOverlap(alpha).Norm()) / Math.PI);

    // A register holds its ancilla's momentum, which is twice its part of α.
    private static double Coordinate(StoredAncilla ancilla, int index) =>
        ancilla.Coordinates[ancilla.Register.Qubits.Select((qubit, place) => ((index >> qubit.Index) & 1) << place).Sum()] / 2;

    private static Steps StepsOf(StoredAncilla ancilla) =>
        Steps.Between(ancilla.Coordinates.Min() / 2, ancilla.Coordinates.Max() / 2, ancilla.Coordinates.Length);
}
