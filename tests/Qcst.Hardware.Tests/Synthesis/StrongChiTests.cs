using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Emulation;
using static MathNet.Numerics.SpecialFunctions;

namespace Qcst.Hardware.Tests;

/// <summary>States, gates and Husimi sampling where χ is too large for echoed displacements.</summary>
public class StrongChiTests
{
    private static readonly Target Strong = TargetFile.Load("strong-dispersive");
    private static readonly VerifyOptions Quick = new() { Sensitivity = Effort.Never };

    /// <summary>Everything that the design study leaves at its default is otherwise here, and χ has the other sign.</summary>
    private static readonly Target Awkward = Strong with
    {
        Timing = new(2, 2, 8, 310) { MinWait = 8, PhaseArithmeticNs = 20 },
        Modes = [Strong.Modes[0] with { KerrHz = -9e3 }],
        Qubits =
        [
            Strong.Qubits[0] with { Readout = new(500) { ModePhases = ByName<ReadoutTurn>.None.Add("cavity", new(0.3, -0.9)) } },
        ],
        Dispersive = [new("q0", "cavity", 2.9e6, -45e3)],
    };

    public static TheoryData<string> States => ["test state", "Fock 4", "cat"];

    [Theory]
    [MemberData(nameof(States))]
    public void AStateIsPreparedByOneShortPulse(string name)
    {
        var state = name switch { "test state" => TestStates.Paper, "Fock 4" => NamedStates.Number(4), _ => NamedStates.Cat(2) };

        var compiled = Toolchain.Compile(new(Protocol.Prepare) { Input = state, Tolerance = 0.003 }, Strong, Quick);

        Assert.True(compiled.Report.Verified, compiled.Report.ToJson());
        Assert.Equal(SynthesisMethod.OptimalControl, compiled.Folder.Program.Synthesis);
        Assert.InRange(compiled.Report.DurationNs, 1, 1200);
        var final = new PulseEmulator(compiled.Folder.Schedule, Strong).FinalState(PureState.Vacuum);
        Assert.InRange(final.Project(state)[0].Norm(), 0.997, 1);
    }

    [Theory]
    [InlineData("eickbusch-2022", Regime.Weak, null)]
    [InlineData("longitudinal-12", Regime.Uncoupled, null)]
    [InlineData("orens", Regime.Strong, SynthesisMethod.OptimalControl)]
    public void TheDevicesFiguresChooseTheMethod(string name, Regime regime, SynthesisMethod? method)
    {
        var target = TargetFile.Load(name) with { Name = "renamed" };

        var sized = Toolchain.Sized(new(Protocol.Prepare) { Input = TestStates.Skew }, target);

        Assert.Equal((regime, method), (Regimes.Of(target), sized.Synthesis));
        Assert.Equal(method is null, sized.Preparation.Any(op => op.Gate == Gate.Ecd));
    }

    [Fact]
    public void BetweenTheRegimesAnOptimisedPulseTakesOverWhereLayersMiss()
    {
        var target = Strong with { Dispersive = [Strong.Dispersive[0] with { ChiHz = -8e5 }] };
        var program = new QcstProgram(Protocol.Prepare) { Input = PureState.FromFock(0.6, new Complex(0, 0.8)) };

        var loose = Toolchain.Compile(program with { Tolerance = 0.1 }, target, Quick).Report;
        var tight = Toolchain.Compile(program with { Tolerance = 2e-4 }, target, Quick).Report;

        Assert.Equal((true, null), (loose.Verified, loose.Program.Synthesis));
        Assert.Equal((true, SynthesisMethod.OptimalControl), (tight.Verified, tight.Program.Synthesis));
    }

    /// <summary>The verdict compares the final state after each record with that of the gate engine's own gates.</summary>
    [Theory]
    [InlineData("ry(1.1) q; cv_jc(0.6, 0.4) q, m[0]; cv_snap(0.9, 1) m[0];", null)]
    [InlineData("cv_k(0.4) m[0];", 2)]
    [InlineData("ry(1.1) q; bit b = measure q; if (b) { cv_sq(0.2, 0.5) m[0]; }", null)]
    public void AUsersGatesBecomeOptimisedPulses(string body, int? maxFock)
    {
        var program = Work.Qasm($"qubit q; qumode[1] m; {body}", Awkward) with
        {
            Input = maxFock is null ? (InputState)PureState.FromFock(0.8, new Complex(0, 0.6)) : null,
            MaxFock = maxFock,
            Tolerance = 0.02,
        };

        var compiled = Toolchain.Compile(program, Awkward, Quick);

        Assert.True(compiled.Report.Verified, compiled.Report.ToJson());
        Assert.Single(compiled.Circuit.Operations, op => op.Gate == Gate.Steer);
    }

    [Fact]
    public void AGateTakesInTheRotationAndTheWaitThatItsQubitOwes()
    {
        var builder = new CircuitBuilder();
        var (qubit, mode) = (builder.AddQubit("q"), builder.AddMode("m"));
        var turned = new StateMap([new(TestMaps.FirstGoal, TestMaps.SecondGoal)]);
        builder.Rotate(mode, 0.8).X(qubit).Rz(qubit, 0.5).X(qubit).Add(StateMap.Steering(qubit, mode, [TestMaps.First]));
        builder.Wait(24, [qubit], [mode]).Ry(qubit, 0.7).Ry(qubit, -0.7).Add(StateMap.Steering(qubit, mode, [turned]));
        var input = PureState.FromFock([.. TestStates.Skew.Amplitudes.Select((c, n) => c * Phasor.Of(0.8 * n))]);

        var schedule = PulseCompiler.Compile(builder.Build(), Awkward);

        var final = new PulseEmulator(schedule, Awkward).FinalState(input);
        Assert.InRange(new JointState([2], [3], [0], TestMaps.SecondGoal).Fidelity(final, [0]), 0.997, 1);
    }

    /// <summary>Ring b has the Kraus operator √P(b|n), and the angle is the canonical phase.</summary>
    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    public void AsGatesThePolarConstructionIsItsClosedForm(int levels)
    {
        var state = MeasurementProbes.Lopsided(levels - 1);
        var program = Polar(state) with { Levels = levels, Bits = 3, Spacing = 0.4, Dither = 4 };
        int sectors = levels == 3 ? 64 : 128;

        var outcomes = GateEmulator.Exact(Pipeline.Registers(program, null), state).Outcomes;

        Assert.Equal(1, outcomes.Sum(outcome => outcome.Probability), 1e-9);
        Assert.All(outcomes, outcome =>
        {
            var alpha = new Complex(outcome.Values[0], outcome.Values[1]);
            double Below(int n, double radius) => radius > 3.1 ? 1 : GammaLowerRegularized(n + 1, radius * radius);
            var terms = state.Amplitudes.Select((c, n) =>
                c * Phasor.Of(-n * alpha.Phase) * Math.Sqrt(Below(n, alpha.Magnitude + 0.2) - Below(n, alpha.Magnitude - 0.2)));
            Assert.Equal(terms.Aggregate(Complex.Add).Norm() / sectors, outcome.Probability, 1e-9);
        });
    }

    [Fact]
    public void HusimiSamplingOfFourPhotonsVerifiesAndExports()
    {
        var program = new QcstProgram(Protocol.Husimi) { MaxFock = 4, Emit = ["qua", "openpulse"] };

        var compiled = Toolchain.Compile(program, Strong, Quick);

        var report = compiled.Report;
        Assert.True(report.Verified, report.ToJson());
        Assert.Equal((Construction.Polar, 1, 6), (report.Program.Construction, report.Qubits, report.Measurements));
        Assert.Contains(report.Stages, stage => stage is { Name: "qua", Fault: null });
        Assert.Null(compiled.Folder.Verify(new VerifyOptions { Sensitivity = Effort.IfQuick }).Sensitivity);
    }

    /// <summary>Under Q, the mean of α is ⟨a⟩, and that of |α|² is ⟨n⟩ + 1.</summary>
    [Fact]
    public void OnAnAwkwardDeviceAPreparedStatesSamplesHaveTheMomentsOfQ()
    {
        var centre = new Complex(1.5, -1);
        var state = new PureState([3], TestStates.Skew.Amplitudes, [centre]);
        var lowering = (0.6 * 0.48) + (Math.Sqrt(2) * 0.48 * new Complex(0, 0.64));

        var compiled = Toolchain.Compile(Work.Husimi(state) with { Prepare = true, Herald = true }, Awkward, Quick);

        Assert.True(compiled.Report.Verified, compiled.Report.ToJson());
        var result = new PulseEmulator(compiled.Folder.Schedule, Awkward).Exact(PureState.Vacuum);
        Near.Equal(centre + lowering, new(result.Mean("re", x => x), result.Mean("im", x => x)), 0.04);
        double spread = result.Mean("re", x => Math.Pow(x - centre.Real, 2))
            + result.Mean("im", x => Math.Pow(x - centre.Imaginary, 2));
        Assert.Equal((0.48 * 0.48) + (2 * 0.64 * 0.64) + 1, spread, 0.08);
    }

    [Fact]
    public void APreparedStatesCharacteristicFunctionIsReadByFittedPulses()
    {
        QcstProgram program = new(Protocol.Characteristic) { Input = TestStates.Skew, Prepare = true, Points = [new(0.9, -0.7)] };

        var report = Toolchain.Compile(program with { Tolerance = 0.02 }, Strong, Quick).Report;

        Assert.True(report.Verified, report.ToJson());
    }

    [Fact]
    public void ARotationIsCalibratedWithItsSign()
    {
        QcstProgram program = new(Protocol.CalibrateRotation) { Input = PureState.Coherent(2), Calibration = new([0.9], [0.7]) };

        var compiled = Toolchain.Compile(program, Strong, Quick);

        Assert.Equal((true, Construction.Polar), (compiled.Report.Verified, compiled.Report.Program.Construction));
        var result = new PulseEmulator(compiled.Folder.Schedule, Strong, slots: program.Slots()).Exact(program.Input);
        Near.Equal(2 * Phasor.Of(-0.9), new(result.Mean("re", x => x), result.Mean("im", x => x)), 0.04);
    }

    [Fact]
    public void AFolderThatMissesQSaysWhatItIsStillGoodFor()
    {
        var program = Work.Husimi(TestStates.Skew) with { Construction = Construction.Adaptive, Tolerance = 0.06 };

        var report = Toolchain.Compile(program, Strong, Quick).Report;

        Assert.False(report.Verified);
        Assert.Contains(report.Notes, note => note.StartsWith("No size meets", StringComparison.Ordinal));
        Assert.Matches(@"own POVM.*with noise, expect a fidelity of (0\.9[6-9]\d|1\.000) on 3 levels", report.Notes[^1]);
    }

    [Fact]
    public void AScanThatAStackCannotPlayInPolarFormFallsBack()
    {
        var program = new QcstProgram(Protocol.CalibrateRotation)
        {
            Input = PureState.Coherent(1),
            Calibration = new([0.5], [0.4]),
            Tolerance = 0.3,
            PulseTolerance = 0.3,
            Scan = [new("slot_ns", [100, 200])],
            Emit = ["qblox"],
        };

        var report = Toolchain.Compile(program, Strong, Quick).Report;

        Assert.Equal((true, Construction.Adaptive), (report.Verified, report.Program.Construction));
    }

    [Theory]
    [InlineData(60, false)]
    [InlineData(0.2, true)]
    public void APulseThatOutlastsItsQubitIsPointedOut(double t2Us, bool isNoted)
    {
        var target = Strong with { Qubits = [Strong.Qubits[0] with { Coherence = new(100, t2Us, 0) }] };
        var report = Toolchain.Compile(new(Protocol.Prepare) { Input = TestStates.Skew }, target, Quick).Report;
        Assert.Equal(isNoted, report.Notes.Any(note => note.Contains("longer than the T2", StringComparison.Ordinal)));
    }

    [Fact]
    public void AComparisonOfMethodsMeasuresTheStateAndDoesNotPrepareIt()
    {
        var program = Work.Husimi(TestStates.Skew) with { Prepare = true, Synthesis = SynthesisMethod.OptimalControl };
        Assert.All(MethodPrograms.For(program, levels: 3), method => Assert.Null(ProgramRules.Fault(method)));
    }

    [Theory]
    [InlineData("spacing", 0.6, 4, 4)]
    [InlineData("dither", 0.5, 2, 4)]
    [InlineData("levels", 0.5, 4, 17)]
    public void CellsTooWideToJudgeAndLevelsTooManyAreRefused(string key, double spacing, int dither, int levels)
    {
        var program = Polar(TestStates.Skew) with { Bits = 3, Spacing = spacing, Dither = dither, Levels = levels };
        Assert.Equal(key, Assert.Throws<QcstException>(() => Toolchain.Compile(program, Strong)).Place);
    }

    [Fact]
    public void TooFewLevelsForTheStateFailTheVerdict()
    {
        var program = Polar(TestStates.Skew) with { Levels = 2, Bits = 3, Spacing = 0.5 };

        var report = Toolchain.Compile(program, Strong, Quick with { ForecastsTomography = false }).Report;

        Assert.Equal(Stage.RegistersName, report.FailedStage);
        Assert.Contains("'levels'", report.Fault());
    }

    private static QcstProgram Polar(PureState state) => Work.Husimi(state) with { Construction = Construction.Polar };
}
