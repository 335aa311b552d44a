namespace Qcst.Emulation;

/// <summary>A level for each of up to 64 qubits, as one mask of those in |1⟩ and one of those in |2⟩.</summary>
internal readonly record struct Pattern(ulong Ones, ulong Twos)
{
    public int this[int qubit] => (int)(((Ones >> qubit) & 1) + (2 * ((Twos >> qubit) & 1)));

    public Pattern With(int qubit, int level)
    {
        ulong bit = 1UL << qubit;
        return new((Ones & ~bit) | (level == 1 ? bit : 0), (Twos & ~bit) | (level == 2 ? bit : 0));
    }

    /// <summary>The same, with the qubits of a mask in |0⟩.</summary>
    public Pattern Without(ulong qubits) => new(Ones & ~qubits, Twos & ~qubits);
}
