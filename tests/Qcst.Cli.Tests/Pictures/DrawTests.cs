using Qcst.Hardware;

namespace Qcst.Cli.Tests;

public class DrawTests
{
    [Fact]
    public void GatesStandOnTheirWiresAndAfterTheBitsThatTheyRead()
    {
        var builder = new CircuitBuilder();
        var (mode, a, b) = (builder.AddMode("c"), builder.AddQubit("a"), builder.AddQubit("b"));
        builder.H(b).Cd(b, mode, new Complex(0.5, -1)).If(builder.Measure(b, "m"), body => body.Rz(a, -Math.PI / 4));
        Assert.Equal(
            """
            c ═════CD(0.5−1i)═══════════════════════
                       │
            a ─────────┼────────────if m: Rz(−π/4)──
                       │
            b ──H──────●───────M→m──────────────────
            """,
            string.Join('\n', TextDrawing.Lines(builder.Build(), width: 80)));
    }

    [Fact]
    public void AFedPhaseSaysWhereItComesFrom()
    {
        string Label(params string[] bits)
        {
            var angle = new Formula { Linear = [.. bits.Select(bit => new Term(bit, 1))] };
            return GateLabels.Of(Operation.On(Gate.FeedPhase, new Qubit(0)) with { Angle = angle }, [new("d0"), new("d1")])[0];
        }

        Assert.Equal("phase from dither", Label("d0", "d1"));
        Assert.Equal("phase from m0", Label("m0"));
        Assert.Equal("phase from dither and 2 readouts", Label("m0", "d1", "m1"));
    }

    [Fact]
    public void EveryGateHasALabelForEachOperand() => Assert.All(GateInfo.All, gate =>
    {
        int qubits = gate.Qubits == GateInfo.Any ? 3 : gate.Qubits;
        int modes = gate.Modes == GateInfo.Any ? 2 : gate.Modes;
        var op = new Operation(
            gate.Gate,
            [.. Enumerable.Range(0, qubits).Select(k => new Qubit(k))],
            [.. Enumerable.Range(0, modes).Select(k => new Mode(k))],
            [.. Enumerable.Repeat(0.5, Math.Max(0, gate.Arguments))]);
        Assert.Equal(qubits + modes, GateLabels.Of(op, []).Count(label => label != ""));
    });

    [Fact]
    public void WrappingKeepsToTheWidthAndLosesNoGate()
    {
        string drawing = Tool.Succeed("draw", Tool.Example("transfer.json"), "--stage", "expanded", "--width", "60").Out;
        Assert.All(drawing.Split('\n'), line => Assert.InRange(line.Length, 0, 60));

        // Six ACDs on four bits each.
        Assert.Equal(24, drawing.Split("CD(").Length - 1);
    }

    [Fact]
    public void AFolderIsDrawnAsItsProgramIs()
    {
        using var scratch = new ScratchFolder();
        string[] program = [Tool.Example("quadrature.json"), "--target", "longitudinal-12"];
        Tool.Succeed(["compile", .. program, "--out", scratch.PathOf("out")]);
        Assert.Equal(
            Tool.Succeed(["draw", .. program, "--stage", "native"]).Out,
            Tool.Succeed("draw", scratch.PathOf("out"), "--stage", "native").Out);
        Tool.Run("draw", scratch.PathOf("out"), "--target", "sivak-2023").AssertRefused("its own target");
    }

    [Fact]
    public void TheSourceStageHasThePapersSixSumGates()
    {
        using var scratch = new ScratchFolder();
        Tool.Succeed("draw", Tool.Example("transfer.json"), "--stage", "source", "--out", scratch.PathOf("c.svg"));
        var labels = SvgText.Labels(File.ReadAllText(scratch.PathOf("c.svg")));
        Assert.Equal(6, labels.Count(label => label.StartsWith("SUM(", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("--stage", "pulses", "source, registers, expanded")]
    [InlineData("--width", "3", "20 or more")]
    [InlineData("--out", "circuit.png", ".svg")]
    public void BadOptionsAreRefused(string option, string value, string remedy) =>
        Tool.Run("draw", Tool.Example("transfer.json"), option, value).AssertRefused(remedy);
}
