using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Rotations of one qubit by an angle that depends on the value of the others.</summary>
internal static class MultiplexedRotation
{
    /// <summary>The state that the upper qubits must hold, and the gates that then bring the lowest in from |0⟩.</summary>
    /// <param name="qubits">The lowest bit first.</param>
    /// <param name="state">The state wanted.</param>
    /// <param name="shorten">Whether to save the last CZ, by working its sign into the angles.</param>
    public static (Complex[] Upper, List<Operation> Gates) PeelLowest(ImmutableArray<Qubit> qubits, Complex[] state, bool shorten)
    {
        int count = state.Length / 2;
        var (upper, tilts, twists) = (new Complex[count], new double[count], new double[count]);
        for (int j = 0; j < count; j++)
        {
            // (zero, one) = upper · (cos(tilt/2) e^{−i twist/2}, sin(tilt/2) e^{+i twist/2}). Signs go into the tilt.
            var (zero, one) = (state[2 * j], state[(2 * j) + 1]);
            twists[j] = zero * one == 0 ? 0 : Formula.Fold((one * Complex.Conjugate(zero)).Phase, Math.PI);
            (zero, one) = (zero * Phasor.Of(twists[j] / 2), one * Phasor.Of(-twists[j] / 2));
            var phase = Phasor.Of((zero.Norm() >= one.Norm() ? zero : one).Phase);
            tilts[j] = 2 * Math.Atan2((one / phase).Real, (zero / phase).Real);
            upper[j] = phase * Math.Sqrt(zero.Norm() + one.Norm());
        }

        var gates = Rotations(Gate.Ry, qubits, tilts, leaveOpen: false);
        if (shorten && count > 1)
        {
            var signed = tilts.Select((tilt, j) => j < count / 2 ? tilt : -tilt);
            var open = Rotations(Gate.Ry, qubits, [.. signed], leaveOpen: true);
            gates = open.Count < gates.Count ? open : gates;
        }

        // CZs reverse rotations about X, so the twist about Z is done between Hadamards.
        var twisting = Rotations(Gate.Rx, qubits, twists, leaveOpen: false);
        var turn = Operation.On(Gate.H, qubits[0]);
        gates.AddRange(twisting switch
        {
            [] => [],
            [var alone] => [alone with { Gate = Gate.Rz }],
            _ => [turn, .. twisting, turn],
        });
        return (upper, gates);
    }

    /// <summary>
    /// Each CZ reverses the later rotations when its control is 1, so the rotations are the Walsh coefficients of the angles, and
    /// Gray order puts one CZ between neighbours. Leaving it open gives the same gates followed by a CZ from the top control.
    /// </summary>
    private static List<Operation> Rotations(Gate axis, ImmutableArray<Qubit> qubits, double[] angles, bool leaveOpen)
    {
        var gates = new List<Operation>();
        int applied = 0;
        void ReverseUnder(int controls)
        {
            for (int change = applied ^ controls; change != 0; change &= change - 1)
            {
                gates.Add(Operation.On(Gate.CPhase, qubits[1 + BitOperations.TrailingZeroCount(change)], qubits[0], Math.PI));
            }

            applied = controls;
        }

        var coefficients = Walsh(angles);
        foreach (int controls in Enumerable.Range(0, angles.Length).Select(step => step ^ (step >> 1)))
        {
            if (Math.Abs(coefficients[controls]) > Commutation.Negligible)
            {
                ReverseUnder(controls);
                gates.Add(Operation.On(axis, qubits[0], coefficients[controls]));
            }
        }

        ReverseUnder(leaveOpen ? angles.Length / 2 : 0);
        return gates;
    }

    private static double[] Walsh(double[] values)
    {
        double[] result = [.. values];
        for (int bit = 1; bit < result.Length; bit *= 2)
        {
            for (int j = bit; j < result.Length; j = (j + 1) | bit)
            {
                (result[j - bit], result[j]) = ((result[j - bit] + result[j]) / 2, (result[j - bit] - result[j]) / 2);
            }
        }

        return result;
    }
}
