using Qcst.Devices;
using Qcst.Emulation;
using Qcst.Formats;

namespace Qcst.Hardware.Tests;

public class ProtocolTests
{
    private static readonly Target Longitudinal = TargetFile.Load("longitudinal-12");

    [Theory]
    [InlineData(Level.Ideal, null, 1e-6)]
    [InlineData(Level.Gate, Construction.Registers, 2e-3)]
    [InlineData(Level.Gate, Construction.Sequential, 2e-3)]
    [InlineData(Level.Gate, Construction.Semiclassical, 5e-3)]
    [InlineData(Level.Gate, Construction.Adaptive, 0.03)]
    public void ACoherentStateIsSampledAboutItsAmplitude(Level level, Construction? construction, double tolerance)
    {
        var program = new QcstProgram(Protocol.Husimi)
        {
            Input = PureState.Coherent(new(0.7, -0.4)),
            Construction = construction,
            Tolerance = tolerance,
        };
        AssertNormal(Emulator.For(program, level: level), [0.7, -0.4], 0.5, 10 * tolerance);
    }

    [Theory]
    [InlineData(Level.Ideal, null)]
    [InlineData(Level.Gate, Construction.Registers)]
    [InlineData(Level.Gate, Construction.Sequential)]
    public void TheGaussianTransformSeesASqueezedCoherentStateAsCoherent(Level level, Construction? construction)
    {
        // S(r)|α⟩ = D(e^{-r} Re α + i e^{r} Im α) S(r)|0⟩.
        var input = NamedStates.Squeezed(0.4, 0, new(0.7 * Math.Exp(-0.4), -0.4 * Math.Exp(0.4)));
        var program = new QcstProgram(Protocol.Husimi)
        {
            Input = input,
            Squeezing = 0.4,
            Construction = construction,
            Tolerance = 1e-3,
        };
        AssertNormal(Emulator.For(program, level: level), [0.7, -0.4], 0.5, 0.01);
    }

    [Theory]
    [InlineData(Protocol.Transfer, 0)]
    [InlineData(Protocol.Transfer, 0.3)]
    [InlineData(Protocol.TransferBack, 0)]
    public void TheIdealTransformIsExact(Protocol protocol, double squeezing)
    {
        var result = Emulator
            .For(new QcstProgram(protocol) { Input = TestStates.Skew, Squeezing = squeezing }, level: Level.Ideal)
            .Exact();
        Assert.Equal(1, (result.VacuumProbability ?? result.Fidelity)!.Value.Value, 1e-8);
    }

    [Theory]
    [InlineData("longitudinal-12", true)]
    [InlineData("longitudinal-12", false)]
    [InlineData("dispersive-register", true)]
    public void TheLayoutSaysWhereThePulsesLeaveTheStoredAmplitudes(string name, bool optimise)
    {
        const int Values = 8;
        const double Spacing = 0.55, Step = Math.PI / (Values * Spacing);
        var target = TargetFile.Load(name);
        var program =
            new QcstProgram(Protocol.Transfer) { Input = TestStates.Skew, Bits = 3, Spacing = Spacing, Optimise = optimise };
        var compiled = Toolchain.Compile(program, target);
        var final = new PulseEmulator(compiled.Folder.Schedule, target).FinalState(TestStates.Skew);
        var (stored, layout) = (final.Project(PureState.Vacuum), compiled.Report.Layout.ToDictionary());
        var names = target.Qubits.Select(qubit => qubit.Name).ToList();

        int Index(string register, int value) => layout[register]
            .Select((qubit, bit) =>
                ((value >> bit) & 1) * final.QubitLevels.Take(names.IndexOf(qubit)).Aggregate(1, (a, b) => a * b))
            .Sum();

        var signed = Enumerable.Range(-Values / 2, Values).ToList();
        var overlap = signed.SelectMany(j => signed.Select(k => stored[Index("re", j) + Index("im", k)]
                * Complex.Conjugate(TestStates.Skew.CoherentOverlap(Step * new Complex(j, k))) * Step / Math.Sqrt(Math.PI)))
            .Aggregate(Complex.Add);
        Assert.InRange(overlap.Magnitude, 0.97, 1.01);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-0.3)]
    public void ATransferBackWritesTheStateAndNotItsMirrorImage(double squeezing)
    {
        var program = new QcstProgram(Protocol.TransferBack)
        {
            Input = TestStates.Skew,
            Bits = 5,
            Spacing = 0.28,
            Squeezing = squeezing,
        };
        Assert.Equal(1, Emulator.For(program).Exact().Fidelity!.Value.Value, 1e-6);
    }

    [Fact]
    public void ARoundTripIsCreditedOnlyWithWhatTheQubitsHeld()
    {
        var program = new QcstProgram(Protocol.RoundTrip) { Input = TestStates.Paper, Bits = 3, Spacing = 0.49 };
        Assert.Equal(1 - Math.Pow(1 - 0.0141749, 2), Toolchain.Compile(program, Longitudinal).Report.TotalError, 1e-6);
    }

    [Theory]
    [InlineData(Level.Ideal)]
    [InlineData(Level.Gate)]
    public void ADisplacementIsReadWithTheDeviationAskedFor(Level level)
    {
        var program = Example("calibrate-displacement") with { Input = TestStates.Skew, Tolerance = 1e-4 };
        AssertNormal(
            Emulator.For(program with { Calibration = program.Calibration! with { Deviation = 0.5 } }, level: level),
            [0.45, -0.3],
            0.25,
            1e-3);
    }

    [Fact]
    public void ABrightProbeNeedsNoLargerRegister()
    {
        var compilation = Toolchain.Compile(Example("calibrate-rotation"), Longitudinal);
        Assert.Equal(3, compilation.Report.Program.Bits);
        Assert.Single(compilation.Folder.Schedule.Instructions.OfType<Slot>());
        AssertNormal(Emulator.ForFolder(compilation.Folder), [20 * Math.Cos(0.83), -20 * Math.Sin(0.83)], 0.5, 0.05);
    }

    [Fact]
    public void ABrightProbeIsReadOnOneTransmon()
    {
        var compilation = Toolchain.Compile(
            Example("calibrate-rotation") with
            {
                Tolerance = 0.1,
            },
            TargetFile.Load("eickbusch-2022"));
        Assert.Equal((true, Construction.Adaptive), (compilation.Report.Verified, compilation.Report.Program.Construction));
        Assert.InRange(compilation.Report.PulseError, 0, 0.015);
    }

    [Fact]
    public void ABeamSplitterMovesBothProbes()
    {
        Complex crossed = -Complex.ImaginaryOne * Math.Sin(0.775), beta = new(0, 8);
        Complex first = (20 * Math.Cos(0.775)) + (crossed * Phasor.Of(0.32) * beta),
            second = (beta * Math.Cos(0.775)) + (crossed * Phasor.Of(-0.32) * 20);
        AssertNormal(
            Emulator.For(Example("calibrate-beam-splitter")),
            [first.Real, first.Imaginary, second.Real, second.Imaginary],
            0.5,
            0.05);
    }

    [Fact]
    public void TwoEntangledModesHaveCorrelatedSamples()
    {
        // Under Q, the mean of α₁α₂ is ⟨ab⟩ = e^{iφ} sinh r cosh r.
        var outcomes = Emulator.For(Example("husimi-two-modes") with { Bits = 4, Spacing = 0.38 }).Exact().Distribution.Outcomes;
        var mean = outcomes
            .Select(o => o.Probability * new Complex(o.Values[0], o.Values[1]) * new Complex(o.Values[2], o.Values[3]))
            .Aggregate(Complex.Add);
        Near.Equal(Phasor.Of(0.5) * Math.Sinh(0.6) / 2, mean, 1e-3);
    }

    [Theory]
    [InlineData(Level.Ideal)]
    [InlineData(Level.Gate)]
    public void AMixtureWidensQ(Level level)
    {
        var mixture = new InputState((1, PureState.Coherent(new(1, 0.1))), (1, PureState.Coherent(new(0.4, -0.5))));
        var program = new QcstProgram(Protocol.Husimi) { Input = mixture, Tolerance = 1e-4 };
        AssertNormal(Emulator.For(program, level: level), [0.7, -0.2], 0.5 + 0.09, 1e-3);
    }

    [Fact]
    public void ThePovmGivesTheProbabilitiesOfAnyState()
    {
        var emulator = Emulator.For(Example("quadrature") with { Input = TestStates.Skew }, TargetFile.Load("eickbusch-2022"));
        var c = TestStates.Skew.Amplitudes;
        Assert.All(emulator.Povm(3).Elements.Zip(emulator.Exact().Distribution.Outcomes), pair =>
            Near.Equal(
                pair.Second.Probability,
                pair.First.Matrix.Select((e, k) => Complex.Conjugate(c[k / 3]) * e * c[k % 3]).Aggregate(Complex.Add),
                1e-9));
    }

    [Fact]
    public void AStateLeftInRegistersIsComparedWithItsPhases()
    {
        var builder = new CircuitBuilder();
        var (a, mode, qubit) = (builder.AddAncilla("a"), builder.AddMode("cavity"), builder.AddQubit("q"));
        builder
            .Displace(a, new Complex(0.2, 0.5))
            .Sum(0.6, a.Q, mode.P)
            .H(qubit)
            .Cd(qubit, mode, new Complex(0.2, 0.3))
            .Rotate(a, 0.4);
        builder.Sum(0.5, new Quadrature(a, (Math.PI / 2) - 0.4), mode.Q);
        var program = QcstProgram.Of(builder.Build()) with { Input = TestStates.Skew, Bits = 5, Spacing = 0.4 };
        Assert.InRange(Toolchain.Compile(program, Longitudinal).Report.TotalError, 0, 1e-6);
        Assert.InRange(Toolchain.Compile(program with { Bits = 2 }, Longitudinal).Report.TotalError, 0.1, 1);
    }

    private static QcstProgram Example(string name) => ProgramFile.Load(Repository.PathOf($"examples/{name}.json"));

    private static void AssertNormal(Emulator emulator, double[] means, double variance, double tolerance)
    {
        var outcomes = emulator.Exact().Distribution.Outcomes;
        foreach (var (axis, mean) in means.Index())
        {
            Assert.Equal(mean, outcomes.Sum(outcome => outcome.Probability * outcome.Values[axis]), tolerance);
            Assert.Equal(
                variance,
                outcomes.Sum(outcome => outcome.Probability * Math.Pow(outcome.Values[axis] - mean, 2)),
                tolerance);
        }
    }
}
