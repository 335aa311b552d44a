using Qcst.Devices;

namespace Qcst.Compiler.Tests;

public class RoutingRefusalTests
{
    private const string Place = "line 7, column 5";

    private static readonly Target Pair = GraphTargets.Dispersive(2, [0], (0, 1));

    public static TheoryData<Gate> ModeGates { get; } =
    [
        .. GateInfo.All.Where(row => row.Modes > 0).Select(row => row.Gate)
            .Except([Gate.Displace, Gate.Rotate, Gate.Cd, Gate.Ecd, Gate.Acd, Gate.AcdStar, Gate.ConditionalRotate, Gate.Steer]),
    ];

    [Theory]
    [MemberData(nameof(ModeGates))]
    public void AGateThatNoDriveMakesIsNamedWithItsPlace(Gate gate)
    {
        var info = GateInfo.Of(gate);
        var circuit = Sketch.Of(1, (b, q, m) => b.Add(
            new Operation(gate, q[..info.Qubits], [.. new[] { m, b.AddMode("n") }[..info.Modes]], [.. new double[info.Arguments]])
            {
                Result = info.WritesResult ? "x" : null,
                Place = Place,
            }));
        var error = Refusal(circuit, TargetFile.Load("two-cavity"));
        Assert.Contains($"'{info.Name}' on mode 'm'", error.Cause, StringComparison.Ordinal);
        Assert.Equal((null, Place), (error.File, error.Place));
    }

    [Fact]
    public void TooFewQubitsSaysHowManyAreNeeded() =>
        AssertBlamesTarget(Sketch.Transform(4, 0.38, measured: false), Pair, "needs 8 qubits", "has 2");

    [Fact]
    public void TooFewModes() => AssertBlamesTarget(Sketch.Of(1, (b, _, _) => b.AddMode("n")), Pair, "needs 2 modes", "has 1");

    [Fact]
    public void AQubitWithNoDrive() =>
        AssertBlamesTarget(
            Sketch.Of(2, (b, q, _) => b.H(q[1])),
            Pair.Without("q1.drive"),
            "1 with a drive",
            "'q1'",
            "'channels'");

    [Fact]
    public void NoReadout() =>
        AssertBlamesTarget(Sketch.Of(1, (b, q, _) => b.Measure(q[0], "c")), Pair.ReadingOnly(), "'measure'", "'readout'");

    [Fact]
    public void AModeWithNoDrive() =>
        AssertBlamesTarget(
            Sketch.Of(1, (b, _, m) => b.Displace(m, 1)),
            Pair.Without("cavity.drive"),
            "'displace'",
            "kind 'mode'");

    [Fact]
    public void AModeThatNoQubitIsCoupledTo() =>
        AssertBlamesTarget(Sketch.Transform(1, 1, measured: true), Pair with { Dispersive = [] }, "'acd'", "'chi_hz'");

    [Fact]
    public void AConditionalRotationWithNoDispersiveShift() => AssertBlamesTarget(
        Sketch.Of(1, (b, q, m) => b.Add(new Operation(Gate.ConditionalRotate, q, [m], [1]))),
        GraphTargets.Longitudinal(1),
        "'conditional_rotate'",
        "'chi_hz'");

    [Fact]
    public void ADisconnectedGraph()
    {
        var circuit = Sketch.Of(3, (b, q, _) =>
            b.H(q[0]).Cx(q[0], q[1]).Add(Operation.On(Gate.CPhase, q[1], q[2], 1) with { Place = Place }));
        AssertBlamesTarget(circuit, GraphTargets.Longitudinal(4, (0, 1), (2, 3)), Place, "disconnected", "'controlled_phase'");
    }

    [Fact]
    public void AQubitCutOffFromTheTransmon() => AssertBlamesTarget(
        Sketch.Of(2, (b, q, m) => b.Acd(new Register("r", q), m, 1)),
        GraphTargets.Dispersive(2, [0]),
        "disconnected", "'q1'", "'cavity'");

    [Fact]
    public void AConditionalResetOfAnUnmeasuredQubit()
    {
        var circuit = Sketch.Of(1, (b, q, _) =>
            b.H(q[0]).Add(Operation.On(Gate.Reset, q[0]) with { Condition = b.AddRandomBit("coin"), Place = Place }));
        Assert.StartsWith($"{Place}: a conditional 'reset'", Refusal(circuit, Pair).Message, StringComparison.Ordinal);
    }

    private static QcstException Refusal(Circuit circuit, Target target) =>
        Assert.Throws<QcstException>(() => Pipeline.Gates(circuit, target, optimise: true, 0));

    private static void AssertBlamesTarget(Circuit circuit, Target target, params string[] phrases)
    {
        var error = Refusal(circuit, target);
        Assert.Equal("bench.json", error.File);
        Assert.All(phrases, phrase => Assert.Contains(phrase, error.Message, StringComparison.Ordinal));
    }
}
