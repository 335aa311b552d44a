using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>What a gate statement does: operations and a global phase, which a control makes visible.</summary>
/// <param name="Operations">In time order.</param>
/// <param name="Phase">NaN where tools disagree on it.</param>
internal sealed record QasmUnitary(IReadOnlyList<Operation> Operations, double Phase = 0)
{
    public static QasmUnitary Of(params IReadOnlyList<Operation> operations) => new(operations);

    public static QasmUnitary Join(IReadOnlyCollection<QasmUnitary> parts) =>
        new([.. parts.SelectMany(part => part.Operations)], parts.Sum(part => part.Phase));

    public QasmUnitary Inverse() => new([.. Operations.Reverse().Select(Invert)], -Phase);

    /// <summary>This unitary when the control is 1, and nothing when it is 0.</summary>
    /// <exception cref="QcstException">One of the gates has no controlled form.</exception>
    public QasmUnitary Controlled(Qubit control)
    {
        if (double.IsNaN(Phase))
        {
            throw new QcstException(
                "a control on U, u2 or u3 exposes a global phase that tools define differently",
                "Use 'cu', or control rz and ry.");
        }

        var operations = Operations.SelectMany(op => Control(control, op));
        return new([.. Phase == 0 ? operations : operations.Append(Operation.On(Gate.Phase, control, Phase))]);
    }

    private static Operation Invert(Operation op) => op.Info.Invert!(op);

    private static IEnumerable<Operation> Control(Qubit control, Operation op)
    {
        var target = op.Qubits.LastOrDefault();
        var (flip, hadamard) = (Operation.On(Gate.Cx, control, target), Operation.On(Gate.H, target));
        return op.Gate switch
        {
            Gate.X => [flip],
            Gate.Z => [Operation.On(Gate.CPhase, control, target, Math.PI)],
            Gate.Phase => [Operation.On(Gate.CPhase, control, target, op.Arguments[0])],
            Gate.Cx => [hadamard, .. Control(control, op with { Gate = Gate.CPhase, Arguments = [Math.PI] }), hadamard],
            Gate.Swap => [Back(op), .. Control(control, op with { Gate = Gate.Cx }), Back(op)],
            Gate.CPhase => [Half(op), flip, Invert(Half(op)), flip, Half(op) with { Qubits = [control, op.Qubits[0]] }],

            // X on the qubit inverts each of these, so the two halves cancel unless the control flips it between them.
            Gate.Ry or Gate.Rz or Gate.Cd or Gate.ConditionalRotate or Gate.ConditionalSqueeze or Gate.ConditionalBeamSplitter
                or Gate.ConditionalTwoModeSqueeze or Gate.ConditionalSum => [Half(op), flip, Invert(Half(op)), flip],
            Gate.Displace => Halves(Gate.Cd),
            Gate.Squeeze => Halves(Gate.ConditionalSqueeze),
            Gate.BeamSplitter => Halves(Gate.ConditionalBeamSplitter),
            Gate.TwoModeSqueeze => Halves(Gate.ConditionalTwoModeSqueeze),
            Gate.Sum => Halves(Gate.ConditionalSum),
            Gate.Rotate => [Half(op), Invert(op) with { Gate = Gate.ConditionalRotate, Qubits = [control] }],
            _ when op.Info.Matrix is { } matrix => ControlMatrix(control, target, matrix(op.Arguments)),
            _ => throw new QcstException(
                $"'{op.Info.Name}' cannot take a control",
                "Control only qubit gates and Gaussian gates."),
        };

        Operation[] Halves(Gate conditional) => [Half(op), Invert(Half(op)) with { Gate = conditional, Qubits = [control] }];
    }

    private static Operation Back(Operation swap) => Operation.On(Gate.Cx, swap.Qubits[1], swap.Qubits[0]);

    private static Operation Half(Operation op) => op with
    {
        Arguments = op.Gate is Gate.Displace or Gate.Cd
            ? [op.Arguments[0] / 2, op.Arguments[1] / 2]
            : op.Arguments.SetItem(0, op.Arguments[0] / 2),
    };

    private static IEnumerable<Operation> ControlMatrix(Qubit control, Qubit target, QubitMatrix matrix)
    {
        var (theta, phi, lambda) = matrix.ToAngles();
        var bare = QubitMatrix.U(theta, phi, lambda);
        double phase = ((matrix.M00 * Complex.Conjugate(bare.M00)) + (matrix.M10 * Complex.Conjugate(bare.M10))).Phase;
        Operation[] steps =
        [
            Operation.On(Gate.Phase, target, lambda), Operation.On(Gate.Ry, target, theta), Operation.On(Gate.Phase, target, phi),
        ];
        return new QasmUnitary(steps, phase).Controlled(control).Operations;
    }
}
