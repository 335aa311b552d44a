namespace Qcst.Emulation;

/// <summary>What a qubit holds while a plan is made. With nothing set, it is |0⟩.</summary>
internal sealed class QubitWire
{
    /// <summary>Set while the qubit's state is known in advance.</summary>
    public QubitFactor? Factor { get; set; }

    /// <summary>Set while the qubit holds just the bit that was read from it.</summary>
    public int? Bit { get; set; }

    /// <summary>Whether the qubit is part of the branches' amplitudes.</summary>
    public bool Attached { get; set; }

    public bool IsKnown => !Attached && Bit is null;
}

/// <summary>
/// Qubits that are entangled with nothing else and depend on no bit, so that their gates can be applied in advance.
/// </summary>
internal sealed class QubitFactor
{
    private const int MostQubits = 16;

    /// <param name="wires">The lowest bit first.</param>
    /// <param name="amplitudes">Their state.</param>
    public QubitFactor(List<QubitWire> wires, Complex[] amplitudes)
    {
        (Wires, Amplitudes) = (wires, amplitudes);
        wires.ForEach(wire => wire.Factor = this);
    }

    public List<QubitWire> Wires { get; }

    public Complex[] Amplitudes { get; }

    /// <summary>The factor of a qubit whose state is known.</summary>
    public static QubitFactor Of(QubitWire wire) => wire.Factor ?? new QubitFactor([wire], [1, 0]);

    /// <summary>One factor that holds all the qubits, or null if they are not all known or it would be too large.</summary>
    public static QubitFactor? Join(IEnumerable<QubitWire> wires)
    {
        if (!wires.All(wire => wire.IsKnown))
        {
            return null;
        }

        var factors = wires.Select(Of).Distinct().ToList();
        return factors.Sum(factor => factor.Wires.Count) > MostQubits ? null : factors.Aggregate((low, high) =>
            new QubitFactor(
                [.. low.Wires, .. high.Wires], [.. high.Amplitudes.SelectMany(a => low.Amplitudes.Select(b => a * b))]));
    }

    public int BitOf(QubitWire wire) => 1 << Wires.IndexOf(wire);

    public void Apply(QubitGate gate)
    {
        var (m00, m01, m10, m11) = gate.Matrix;
        for (int low = 0; low < Amplitudes.Length; low++)
        {
            if ((low & gate.Touches) == gate.Value)
            {
                var (a, b) = (Amplitudes[low], Amplitudes[low | gate.Target]);
                (Amplitudes[low], Amplitudes[low | gate.Target]) = ((m00 * a) + (m01 * b), (m10 * a) + (m11 * b));
            }
        }
    }
}
