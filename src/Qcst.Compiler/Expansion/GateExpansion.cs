using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Takes register gates apart. The two-qubit gates that remain are controlled phases and unconditional swaps.</summary>
internal static class GateExpansion
{
    public static Circuit Run(Circuit circuit, bool optimise, bool keepEcd) => circuit with
    {
        Operations = [.. circuit.Operations.SelectMany(op => op.Gate == Gate.Ecd && keepEcd ? [op] : Expand(op, optimise))],
    };

    /// <summary>One operation, taken apart.</summary>
    public static IEnumerable<Operation> Parts(Operation op) => Expand(op, optimise: true);

    /// <summary>A CNOT made of the native controlled phase.</summary>
    public static Operation[] Cx(Qubit control, Qubit target) =>
        [Operation.On(Gate.H, target), Operation.On(Gate.CPhase, control, target, Math.PI), Operation.On(Gate.H, target)];

    private static IEnumerable<Operation> Expand(Operation op, bool optimise)
    {
        var qubits = op.Qubits;
        if (op is { Gate: Gate.ConditionalRotate, Condition: not null })
        {
            // The gate is a wait, which cannot depend on a bit. Its two halves cancel unless the qubit is flipped between them.
            var half = op with { Condition = null, Arguments = [op.Arguments[0] / 2] };
            var flip = op with { Gate = Gate.X, Modes = [], Arguments = [] };
            return [half, flip, half.Info.Invert!(half), flip];
        }

        IEnumerable<Operation>? parts = op.Gate switch
        {
            Gate.Prepare when optimise => StatePreparation.Cheap(qubits, op.Amplitudes),
            Gate.Prepare => StatePreparation.Generic(qubits, op.Amplitudes),
            Gate.Qft => Fourier(qubits, +1),
            Gate.InverseQft => Fourier(qubits, -1),
            Gate.Acd => Displacements(op, topSign: +1),
            Gate.AcdStar =>
            [
                .. Displacements(op, topSign: -1),
                Operation.Displacing(Gate.Displace, [], op.Modes[0], -op.Alpha / 2),
            ],
            Gate.Ecd => [Operation.Displacing(Gate.Cd, qubits, op.Modes[0], op.Alpha / 2), Operation.On(Gate.X, qubits[0])],
            Gate.Cx => Cx(qubits[0], qubits[1]),
            Gate.Swap when op.Condition is not null =>
            [
                .. Cx(qubits[0], qubits[1]),
                .. Cx(qubits[1], qubits[0]),
                .. Cx(qubits[0], qubits[1]),
            ],
            _ => null,
        };

        // A part may need expanding in turn: the swaps of a conditional QFT.
        return parts?.SelectMany(part => Expand(part with { Condition = op.Condition, Place = op.Place }, optimise)) ?? [op];
    }

    private static IEnumerable<Operation> Displacements(Operation acd, int topSign) => acd.Qubits.Select((qubit, k) =>
    {
        double weight = Math.ScaleB(qubit == acd.Qubits[^1] ? topSign : 1, k - 1);
        return Operation.Displacing(Gate.Cd, [qubit], acd.Modes[0], -weight * acd.Alpha);
    });

    private static IEnumerable<Operation> Fourier(ImmutableArray<Qubit> qubits, int sign)
    {
        for (int high = qubits.Length - 1; high >= 0; high--)
        {
            yield return Operation.On(Gate.H, qubits[high]);
            for (int low = high - 1; low >= 0; low--)
            {
                yield return Operation.On(Gate.CPhase, qubits[high], qubits[low], Math.ScaleB(sign * Math.PI, low - high));
            }
        }

        for (int low = 0; low < qubits.Length / 2; low++)
        {
            yield return Operation.On(Gate.Swap, qubits[low], qubits[^(low + 1)]);
        }
    }
}
