using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>The numbers and operands of one gate statement.</summary>
/// <param name="Numbers">As written.</param>
/// <param name="Qubits">In order.</param>
/// <param name="Modes">In order.</param>
/// <param name="SqueezeTurn">The phase of ζ for each radian of a squeeze's angle: 2, or 1 up to hybridlane 0.7.</param>
internal readonly record struct QasmCall(
    IReadOnlyList<double> Numbers, ImmutableArray<Qubit> Qubits, ImmutableArray<Mode> Modes, double SqueezeTurn)
{
    public double this[int index] => Numbers[index];

    public QasmUnitary As(Gate gate, params ImmutableArray<double> arguments) =>
        QasmUnitary.Of(new Operation(gate, Qubits, Modes, arguments));
}

/// <summary>A built-in gate. Its qubits come before its modes.</summary>
internal sealed record QasmGate(int Numbers, int Qubits, int Modes, Func<QasmCall, QasmUnitary> Expand);

/// <summary>The gates of stdgates.inc and cvstdgates.inc, in terms of ours.</summary>
internal static class QasmGates
{
    private const double Quarter = Math.PI / 2;

    /// <summary>The gates whose operands and numbers mean just what ours do.</summary>
    public static ImmutableArray<(string Name, Gate Gate)> Identical { get; } =
    [
        ("h", Gate.H), ("x", Gate.X), ("y", Gate.Y), ("z", Gate.Z), ("rx", Gate.Rx), ("ry", Gate.Ry), ("rz", Gate.Rz),
        ("u1", Gate.Phase), ("cx", Gate.Cx), ("swap", Gate.Swap),
        ("cv_r", Gate.Rotate), ("cv_k", Gate.Kerr), ("cv_c", Gate.Cubic), ("cv_snap", Gate.Snap), ("cv_bs", Gate.BeamSplitter),
        ("cv_tms", Gate.TwoModeSqueeze), ("cv_swap", Gate.ModeSwap), ("cv_cr", Gate.ConditionalRotate),
        ("cv_sqr", Gate.SelectiveRotation), ("cv_jc", Gate.JaynesCummings), ("cv_ajc", Gate.AntiJaynesCummings),
        ("cv_cbs", Gate.ConditionalBeamSplitter), ("cv_ctms", Gate.ConditionalTwoModeSqueeze),
    ];

    public static IReadOnlyDictionary<string, QasmGate> All { get; } = Table();

    /// <summary>Up to hybridlane 0.6, cv_snap took a qubit and was exp(−iφZ|k⟩⟨k|).</summary>
    public static QasmGate OldSnap { get; } = new(2, 1, 1, call => QasmUnitary.Of(
        Operation.On(Gate.H, call.Qubits[0]),
        new Operation(Gate.SelectiveRotation, call.Qubits, call.Modes, [2 * call[0], 0, call[1]]),
        Operation.On(Gate.H, call.Qubits[0])));

    private static Dictionary<string, QasmGate> Table()
    {
        var gates = new Dictionary<string, QasmGate>
        {
            ["cv_f"] = new(0, 0, 1, call => call.As(Gate.Rotate, Quarter)),
            ["cv_d"] = new(2, 0, 1, call => Polar(call, Gate.Displace)),
            ["cv_cd"] = new(2, 1, 1, call => Polar(call, Gate.Cd)),
            ["cv_sq"] = new(2, 0, 1, call => call.As(Gate.Squeeze, call[0], call.SqueezeTurn * call[1])),
            ["cv_cs"] = new(2, 1, 1, call => call.As(Gate.ConditionalSqueeze, call[0], call.SqueezeTurn * call[1])),
            ["cv_sum"] = new(1, 0, 2, call => call.As(Gate.Sum, -call[0], 0, Quarter)),
            ["cv_csum"] = new(1, 1, 2, call => call.As(Gate.ConditionalSum, -call[0], 0, Quarter)),
            ["cv_cp"] = new(0, 1, 1, call => call.As(Gate.ConditionalRotate, Math.PI)),
            ["id"] = new(0, 1, 0, _ => QasmUnitary.Of()),
            ["gphase"] = new(1, 0, 0, call => new([], call[0])),
            ["s"] = new(0, 1, 0, call => call.As(Gate.Phase, Quarter)),
            ["sdg"] = new(0, 1, 0, call => call.As(Gate.Phase, -Quarter)),
            ["t"] = new(0, 1, 0, call => call.As(Gate.Phase, Quarter / 2)),
            ["tdg"] = new(0, 1, 0, call => call.As(Gate.Phase, -Quarter / 2)),
            ["sx"] = new(0, 1, 0, call => call.As(Gate.Rx, Quarter) with { Phase = Quarter / 2 }),
            ["u2"] = new(2, 1, 0, call => call.As(Gate.U, Quarter, call[0], call[1]) with { Phase = double.NaN }),
            ["u3"] = new(3, 1, 0, call => call.As(Gate.U, call[0], call[1], call[2]) with { Phase = double.NaN }),
            ["cu"] = WithControl(new(4, 1, 0, call => call.As(Gate.U, call[0], call[1], call[2]) with { Phase = call[3] })),
        };
        foreach (var (name, gate) in Identical)
        {
            var info = GateInfo.Of(gate);
            gates[name] = new(info.Arguments, info.Qubits, info.Modes, call => call.As(gate, [.. call.Numbers]));
        }

        (gates["p"], gates["phase"], gates["U"], gates["CX"]) = (gates["u1"], gates["u1"], gates["u3"], gates["cx"]);
        foreach (string name in (string[])["y", "z", "h", "p", "phase", "rx", "ry", "rz", "cx", "swap"])
        {
            gates["c" + name] = WithControl(gates[name]);
        }

        return gates;
    }

    private static QasmUnitary Polar(QasmCall call, Gate gate)
    {
        // cos(π/2) rounds to 6e-17, which would take a displacement along one axis just off it.
        var (sin, cos) = double.SinCosPi(call[1] / Math.PI);
        return call.As(gate, (call[0] * cos) + 0.0, (call[0] * sin) + 0.0);
    }

    private static QasmGate WithControl(QasmGate gate) => gate with
    {
        Qubits = gate.Qubits + 1,
        Expand = call => gate.Expand(call with { Qubits = call.Qubits[1..] }).Controlled(call.Qubits[0]),
    };
}
