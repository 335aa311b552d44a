namespace Qcst.Circuits;

/// <summary>One row of the gate table: what the printer, the parser, the validator and the passes know about a gate.</summary>
/// <param name="Gate">The gate.</param>
/// <param name="Name">Its name in the text form and in messages.</param>
/// <param name="Qubits">How many qubits it takes, or <see cref="Any"/> for a register.</param>
/// <param name="Modes">How many modes it takes, or <see cref="Any"/>.</param>
/// <param name="Arguments">How many numbers it takes, or <see cref="Any"/>.</param>
/// <param name="Invert">The inverse operation, where one gate can say it.</param>
/// <param name="Matrix">For a one-qubit gate, its matrix from its arguments.</param>
internal sealed record GateInfo(
    Gate Gate,
    string Name,
    int Qubits,
    int Modes,
    int Arguments,
    Func<Operation, Operation>? Invert,
    Func<ImmutableArray<double>, QubitMatrix>? Matrix = null)
{
    public const int Any = -1;

    public static ImmutableArray<GateInfo> All { get; } =
    [
        new(Gate.H, "h", 1, 0, 0, Same, _ => QubitMatrix.U(Math.PI / 2, 0, Math.PI)),
        new(Gate.X, "x", 1, 0, 0, Same, _ => new(0, 1, 1, 0)),
        new(Gate.Y, "y", 1, 0, 0, Same, _ => new(0, -Complex.ImaginaryOne, Complex.ImaginaryOne, 0)),
        new(Gate.Z, "z", 1, 0, 0, Same, _ => new(1, 0, 0, -1)),
        new(Gate.Rx, "rx", 1, 0, 1, NegateFirst, a => QubitMatrix.U(a[0], -Math.PI / 2, Math.PI / 2)),
        new(Gate.Ry, "ry", 1, 0, 1, NegateFirst, a => QubitMatrix.U(a[0], 0, 0)),
        new(Gate.Rz, "rz", 1, 0, 1, NegateFirst, a => new(Phasor.Of(-a[0] / 2), 0, 0, Phasor.Of(a[0] / 2))),
        new(Gate.Phase, "phase", 1, 0, 1, NegateFirst, a => new(1, 0, 0, Phasor.Of(a[0]))),
        new(Gate.U, "u", 1, 0, 3, InvertU, a => QubitMatrix.U(a[0], a[1], a[2])),
        new(Gate.FeedPhase, "feed_phase", 1, 0, 0, null),
        new(Gate.Cx, "cx", 2, 0, 0, Same),
        new(Gate.CPhase, "cphase", 2, 0, 1, NegateFirst),
        new(Gate.Swap, "swap", 2, 0, 0, Same),
        new(Gate.Measure, "measure", 1, 0, 0, null),
        new(Gate.Reset, "reset", 1, 0, 0, null),
        new(Gate.Release, "release", 1, 0, 0, Same),
        new(Gate.Barrier, "barrier", 0, 0, 0, Same),
        new(Gate.Prepare, "prepare", Any, 0, Any, null),
        new(Gate.Qft, "qft", Any, 0, 0, op => op with { Gate = Gate.InverseQft }),
        new(Gate.InverseQft, "inverse_qft", Any, 0, 0, op => op with { Gate = Gate.Qft }),
        new(Gate.Acd, "acd", Any, 1, 2, NegateAll),
        new(Gate.AcdStar, "acd_star", Any, 1, 2, NegateAll),
        new(Gate.Cd, "cd", 1, 1, 2, NegateAll),
        new(Gate.Ecd, "ecd", 1, 1, 2, Same),
        new(Gate.Displace, "displace", 0, 1, 2, NegateAll),
        new(Gate.Rotate, "rotate", 0, 1, 1, NegateFirst),
        new(Gate.Squeeze, "squeeze", 0, 1, 2, NegateFirst),
        new(Gate.BeamSplitter, "beam_splitter", 0, 2, 2, NegateFirst),
        new(Gate.Sum, "sum", 0, 2, 3, NegateFirst),
        new(Gate.TwoModeSqueeze, "two_mode_squeeze", 0, 2, 2, NegateFirst),
        new(Gate.ModeSwap, "mode_swap", 0, 2, 0, Same),
        new(Gate.Kerr, "kerr", 0, 1, 1, NegateFirst),
        new(Gate.Cubic, "cubic", 0, 1, 1, NegateFirst),
        new(Gate.Snap, "snap", 0, 1, 2, NegateFirst),
        new(Gate.ConditionalRotate, "conditional_rotate", 1, 1, 1, NegateFirst),
        new(Gate.ConditionalSqueeze, "conditional_squeeze", 1, 1, 2, NegateFirst),
        new(Gate.ConditionalBeamSplitter, "conditional_beam_splitter", 1, 2, 2, NegateFirst),
        new(Gate.ConditionalTwoModeSqueeze, "conditional_two_mode_squeeze", 1, 2, 2, NegateFirst),
        new(Gate.ConditionalSum, "conditional_sum", 1, 2, 3, NegateFirst),
        new(Gate.SelectiveRotation, "selective_rotation", 1, 1, 3, NegateFirst),
        new(Gate.JaynesCummings, "jaynes_cummings", 1, 1, 2, NegateFirst),
        new(Gate.AntiJaynesCummings, "anti_jaynes_cummings", 1, 1, 2, NegateFirst),
        new(Gate.MeasureQuadrature, "measure_quadrature", 0, 1, 1, null),
        new(Gate.MeasurePhotons, "measure_photons", 0, 1, 0, null),
        new(Gate.Wait, "wait", Any, Any, 1, Same),
        new(Gate.Steer, "steer", 1, 1, Any, null),
    ];

    private static readonly Dictionary<Gate, GateInfo> ByGate = All.ToDictionary(row => row.Gate);

    public bool WritesResult => Gate is Gate.Measure or Gate.MeasureQuadrature or Gate.MeasurePhotons;

    public static GateInfo Of(Gate gate) => ByGate[gate];

    private static Operation Same(Operation op) => op;

    private static Operation NegateFirst(Operation op) => op with { Arguments = op.Arguments.SetItem(0, -op.Arguments[0]) };

    private static Operation NegateAll(Operation op) => op with { Arguments = [.. op.Arguments.Select(value => -value)] };

    private static Operation InvertU(Operation op) =>
        op with { Arguments = [-op.Arguments[0], -op.Arguments[2], -op.Arguments[1]] };
}
