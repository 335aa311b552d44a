namespace Qcst.Circuits;

/// <summary>Drops gates that cannot change any measured result, from a circuit whose state is not wanted.</summary>
internal static class UnseenGates
{
    private const double Rounding = 1e-13;

    /// <summary>How much of a qubit's state the rest of the circuit can see.</summary>
    private enum Seen
    {
        Nothing,
        Bit,
        Everything,
    }

    /// <summary>Whether the operation commutes with Z on each of its qubits.</summary>
    public static bool KeepsBits(this Operation op) => op.Gate switch
    {
        Gate.Z or Gate.Rz or Gate.Phase or Gate.FeedPhase or Gate.CPhase or Gate.Cd or Gate.Acd or Gate.AcdStar => true,
        Gate.ConditionalRotate => true,
        Gate.Rx or Gate.Ry or Gate.U => Math.Abs(Math.Sin(op.Arguments[0] / 2)) < Rounding,
        _ => false,
    };

    public static bool AreIn(Circuit circuit) =>
        Drop(circuit with { OnlyOutputsMatter = true }).Operations.Length < circuit.Operations.Length;

    public static Circuit Drop(Circuit circuit) => Drop(circuit, seenAtEnd: Seen.Nothing);

    /// <summary>Keeps every qubit's final value, so that a bus still returns to |0⟩.</summary>
    public static Circuit DropPhases(Circuit circuit) => Drop(circuit, seenAtEnd: Seen.Bit);

    private static Circuit Drop(Circuit circuit, Seen seenAtEnd)
    {
        if (!circuit.OnlyOutputsMatter)
        {
            return circuit;
        }

        Seen[] qubits = [.. circuit.Qubits.Select(_ => seenAtEnd)];
        var modes = new bool[circuit.Modes.Length];
        var kept = new Stack<Operation>();
        foreach (var op in circuit.Operations.Reverse())
        {
            bool diagonal = op.KeepsBits();
            if (op.Gate == Gate.Barrier)
            {
                Array.Fill(qubits, Seen.Everything);
                Array.Fill(modes, true);
            }
            else if (op is { Result: null, Slot: null, Gate: not Gate.Wait } && !op.Modes.Any(mode => modes[mode.Index])
                && op.Qubits.All(qubit => qubits[qubit.Index] <= (diagonal ? Seen.Bit : Seen.Nothing)))
            {
                continue;
            }

            kept.Push(op);
            foreach (int qubit in op.Qubits.Select(qubit => qubit.Index))
            {
                bool hidesPhase = op.Gate == Gate.Measure || (diagonal && qubits[qubit] != Seen.Everything);
                qubits[qubit] = hidesPhase ? Seen.Bit : Seen.Everything;
            }

            foreach (var mode in op.Modes)
            {
                modes[mode.Index] = true;
            }
        }

        return circuit with { Operations = [.. kept] };
    }
}
