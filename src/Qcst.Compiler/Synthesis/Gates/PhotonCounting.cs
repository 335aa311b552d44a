using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Reads a photon number through a qubit, lowest binary digit first. Round k gives |1⟩ the phase πn/2ᵏ and takes away what the
/// earlier digits put into it, which leaves 0 or π.
/// </summary>
internal static class PhotonCounting
{
    /// <param name="circuit">The user's circuit.</param>
    /// <param name="start">The states at time 0.</param>
    /// <param name="tail">The chance of a number too large for the digits, which reads as its remainder.</param>
    /// <exception cref="OutOfRoomException">The states are too large to follow.</exception>
    public static Circuit Run(Circuit circuit, Reach start, double tail)
    {
        var (widened, counter) = circuit.WithIdleQubit("counter");
        var (operations, readings) = (new List<Operation>(), new Dictionary<string, Formula>());
        var (reach, followed) = (start, 0);
        foreach (var (index, op) in circuit.Operations.Index())
        {
            if (!IsCount(circuit, op))
            {
                operations.Add(op);
                continue;
            }

            (reach, followed) = (reach.After(circuit.Operations[followed..index]), index);
            var state = reach.On(qubit: null, op.Modes);
            int digits = Math.Max(1, (int)Math.Ceiling(Math.Log2(state.LevelsFor(state.AxisOf(new Mode(0)), tail))));
            var number = new Formula();
            for (int digit = 0; digit < digits; digit++)
            {
                string bit = circuit.FreeBitName($"n{readings.Count}_digit{digit}");
                operations.AddRange(Round(counter, op.Modes, digit, number, bit).Select(gate => gate with { Place = op.Place }));
                number = number with { Linear = number.Linear.Add(new Term(bit, 1 << digit)) };
            }

            readings[op.Result!] = number;
        }

        return widened with
        {
            Operations = [.. operations],
            Outputs = [.. circuit.Outputs.Select(output => Substitution.Apply(output, readings))],
        };
    }

    public static bool IsCount(Circuit circuit, Operation op) => op.Gate == Gate.MeasurePhotons && !circuit.TouchesAncilla(op);

    /// <summary>The reset is free where the qubit is still fresh, and needs no readout after a round.</summary>
    private static Operation[] Round(Qubit qubit, ImmutableArray<Mode> mode, int digit, Formula lowerDigits, string bit)
    {
        double angle = Math.ScaleB(Math.PI, -digit);
        return
        [
            Operation.On(Gate.Reset, qubit),
            Operation.On(Gate.H, qubit),
            new Operation(Gate.ConditionalRotate, [qubit], mode, [angle]),
            Operation.On(Gate.FeedPhase, qubit) with { Angle = lowerDigits.Scaled(-angle) },
            Operation.On(Gate.H, qubit),
            Operation.On(Gate.Measure, qubit) with { Result = bit },
        ];
    }
}
