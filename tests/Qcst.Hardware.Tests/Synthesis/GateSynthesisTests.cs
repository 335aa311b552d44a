using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware.Tests;

public class GateSynthesisTests
{
    private static readonly Target OneCavity = TargetFile.Load("eickbusch-2022");
    private static readonly Target TwoCavities = TargetFile.Load("dispersive-cavities");

    /// <summary>Gates on qubits alone, readings and optimised pulses have tests of their own.</summary>
    public static TheoryData<Gate> OnModes =>
        [.. GateInfo.All.Where(row => row is { Modes: not 0, WritesResult: false }).Select(row => row.Gate).Except([Gate.Steer])];

    /// <summary>The verdict compares the pulses with the gate engine's own gate. Leaving the gate out would fail it.</summary>
    [Theory]
    [MemberData(nameof(OnModes))]
    public void EveryGateCompilesForOneTransmon(Gate gate)
    {
        var (builder, info) = (new CircuitBuilder(), GateInfo.Of(gate));
        Qubit[] qubits = [builder.AddQubit("q")];
        Mode[] modes = [.. Enumerable.Range(0, Math.Abs(info.Modes)).Select(index => builder.AddMode($"m{index}"))];
        double[] arguments = gate switch
        {
            Gate.Snap => [1.2, 1],
            Gate.SelectiveRotation => [1.2, 0.4, 1],
            Gate.Cubic => [0.15],
            Gate.TwoModeSqueeze or Gate.ConditionalTwoModeSqueeze => [0.25, 0.7],
            Gate.BeamSplitter or Gate.ConditionalBeamSplitter or Gate.ConditionalRotate or Gate.Acd or Gate.AcdStar => [0.9, 0.7],
            _ => [0.5, 0.7, -0.5],
        };
        builder.Ry(qubits[0], info.Qubits == 0 ? 0 : 1.3).Add(
            new Operation(gate, [.. qubits[..Math.Abs(info.Qubits)]], [.. modes], [.. arguments[..info.Arguments]]));
        var input = PureState.FromFock(0.8, new Complex(0, 0.6));
        var program = QcstProgram.Of(builder.Build()) with
        {
            Input = modes.Length == 1 ? input : input.Beside(PureState.Vacuum),
            Tolerance = 0.02,
        };

        var report = Toolchain.Compile(program, modes.Length == 1 ? OneCavity : TwoCavities).Report;
        Assert.True(report.Verified, report.ToJson());
    }

    [Fact]
    public void HalfAJaynesCummingsSwapLeavesTheQubitEvenlyMixed()
    {
        var outcomes = Pulses("qubit[1] q; qumode[1] m; x q[0]; cv_jc(pi/4, 0) q[0], m[0]; bit b = measure q[0];", OneCavity);
        Assert.Equal(0.5, Mean(outcomes, value => value), 0.01);
    }

    [Fact]
    public void ABeamSplitterOnCoherentStatesIsTwoDisplacements()
    {
        var program = Read("qumode[2] m; cv_d(1, 0) m[0]; cv_bs(pi/2, pi/2) m[0], m[1];", TwoCavities);
        var gates = Toolchain.Compile(program, TwoCavities).Circuit.Operations;

        // exp((π/4)(a†b − ab†)) takes (1, 0) to (1, −1)/√2.
        Assert.All(gates, op => Assert.Equal(Gate.Displace, op.Gate));
        Assert.Equal([0.707107, -0.707107], gates.Select(op => Math.Round(op.Alpha.Real, 6)));
    }

    [Fact]
    public void ALadderOfGatesIsSynthesisedAsOneState()
    {
        var program = ProgramSource.Load(Repository.PathOf("examples/photon-ladder.qasm"), OneCavity)[0];
        var attempt = Synthesiser.Attempts(program, OneCavity, new VerifyOptions(), SynthesisMethod.Ecd).First();
        Assert.InRange(Assert.Single(attempt.GateLayers).Depth, 6, 9);
    }

    /// <summary>A squeezed vacuum has P(2) = tanh²r / (2 cosh r), and no odd numbers.</summary>
    [Fact]
    public void PhotonsAreCountedDigitByDigit()
    {
        var outcomes = Pulses("qumode[1] m; cv_sq(0.4, 0.3) m[0]; uint n = measure_n m[0];", OneCavity);
        Assert.Equal(Math.Pow(Math.Tanh(0.4), 2) / (2 * Math.Cosh(0.4)), Mean(outcomes, n => n == 2 ? 1 : 0), 0.005);
        Assert.Equal(0, Mean(outcomes, n => n % 2), 0.005);
    }

    [Theory]
    [InlineData("h q[0]; cv_cd(0.3, 1) q[0], m[0]; barrier; cv_k(0.5) m[0];")]
    [InlineData("h q[0]; cv_cd(0.6, 1) q[0], m[0]; h q[0]; bit b = measure q[0]; if (b) { cv_sq(0.3, 0.2) m[0]; }")]
    public void AQubitThatHoldsSomethingIsBorrowedAndGivenBack(string gates)
    {
        var report = Toolchain.Compile(Read($"qubit[1] q; qumode[1] m; {gates}", OneCavity), OneCavity).Report;
        Assert.True(report.Verified, report.ToJson());
        Assert.NotEqual(0, report.Stages.Single(stage => stage.Name == SynthesisCheck.Name).Size);
    }

    [Fact]
    public void WithMaxFockTheGateIsRightOnAStateThatWasNotNamed()
    {
        var program = Read("qumode[1] m; cv_snap(1.5, 1) m[0];", OneCavity) with { MaxFock = 1, Tolerance = 0.01 };
        var schedule = Toolchain.Compile(program, OneCavity).Folder.Schedule;
        var final = new PulseEmulator(schedule, OneCavity).FinalState(PureState.FromFock(0.6, Phasor.Of(0.3) * 0.8));
        Assert.InRange(final.Project(PureState.FromFock(0.6, Phasor.Of(1.8) * 0.8))[0].Norm(), 0.99, 1);
    }

    [Fact]
    public void AGateBeyondReachIsRefusedWithTheBestFigureAndItsDepth()
    {
        var program = Read("qumode[1] m;\ncv_k(0.7) m[0];", OneCavity) with { MaxFock = 30 };
        var refusal = Assert.Throws<QcstException>(() => Toolchain.Compile(program, OneCavity));
        Assert.Matches(@"^'kerr' is beyond reach: the best infidelity found is 0\.\d+, with 0 ECD layers", refusal.Cause);
        Assert.StartsWith("line 2", refusal.Place, StringComparison.Ordinal);
    }

    [Fact]
    public void TheSynthesisStageSeesAWrongPhaseThatNoOutputShows()
    {
        const string Text = "qubit[1] q; qumode[1] m; x q[0]; cv_jc(pi/4, 0) q[0], m[0]; cv_d(1, 0) m[0]; bit b = measure q[0];";
        var compiled = Toolchain.Compile(Read(Text, OneCavity), OneCavity);
        var turned = compiled.Circuit.Operations.Add(new Operation(Gate.Rotate, [], [new Mode(0)], [0.5]));

        Assert.Null(SynthesisCheck.Run(compiled.Folder.Program, compiled.Circuit)!.Fault);
        Assert.NotNull(SynthesisCheck.Run(compiled.Folder.Program, compiled.Circuit with { Operations = turned })!.Fault);
    }

    private static QcstProgram Read(string body, Target target) => ProgramSource.Read(
        $"OPENQASM 3.0; include \"stdgates.inc\"; include \"cvstdgates.inc\"; {body}",
        "test.qasm",
        target,
        oldSqueezeAngle: false)[0];

    private static Distribution Pulses(string body, Target target) =>
        Emulator.For(Read(body, target), target, Level.Pulse).Exact().Distribution;

    private static double Mean(Distribution outcomes, Func<double, double> of) =>
        outcomes.Outcomes.Sum(outcome => outcome.Probability * of(outcome.Values[0]));
}
