using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware.Tests;

public class SizingTests
{
    private static readonly QcstProgram Transfer = new(Protocol.Transfer) { Input = TestStates.Paper };
    private static readonly QcstProgram Husimi = new(Protocol.Husimi) { Input = TestStates.Paper };

    [Theory]
    [InlineData(1e-4, 4)]
    [InlineData(1e-6, 5)]
    public void ATransferGetsTheFewestBitsThatMeetItsTolerance(double tolerance, int bits)
    {
        var report = Compile(Transfer with { Tolerance = tolerance }, "longitudinal-12");
        Assert.Equal((true, bits), (report.Verified, report.Program.Bits));
    }

    [Theory]
    [InlineData("eickbusch-2022")]
    [InlineData("sivak-2023")]
    public void OneTransmonSamplesQ(string target)
    {
        var report = Compile(Husimi with { Tolerance = 0.06 }, target);
        Assert.Equal((true, 1, Construction.Adaptive), (report.Verified, report.Qubits, report.Program.Construction));
        Assert.InRange(report.Measurements, 1, 10);
    }

    [Fact]
    public void TwoQubitsSampleQWithTenMeasurements()
    {
        var report = Compile(Husimi with { Tolerance = 0.01 }, "dispersive-pair");
        Assert.True(report.Verified);
        Assert.InRange(report.Measurements, 1, 10);
    }

    [Theory]
    [InlineData(Protocol.Husimi, Construction.Registers, Window.Gaussian)]
    [InlineData(Protocol.Husimi, Construction.Sequential, Window.Sine)]
    [InlineData(Protocol.Husimi, Construction.Semiclassical, Window.Sine)]
    [InlineData(Protocol.Husimi, Construction.Adaptive, Window.Uniform)]
    [InlineData(Protocol.Quadrature, Construction.Semiclassical, Window.Gaussian)]
    public void TheSizersModelAgreesWithTheEmulator(Protocol protocol, Construction construction, Window window)
    {
        var program = new QcstProgram(protocol)
        {
            Input = new InputState(
                (2, new PureState([3], TestStates.Skew.Amplitudes, [new Complex(-0.5, 0.3)])),
                (1, TestStates.Paper)),
            Angle = protocol == Protocol.Quadrature ? 0.7 : 0,
            Bits = 4,
            Spacing = 0.45,
            Window = window,
            Construction = construction,
            WeakAxis =
                protocol == Protocol.Husimi && construction != Construction.Registers
                    ? new(4, 0.5, construction == Construction.Adaptive ? 4 : 0)
                    : null,
        };

        Assert.Equal(Emulated(program), SizeModel.For(program).Judge(program).Reported, 1e-6);
    }

    [Theory]
    [InlineData(new[] { 4, 4, 2, 1 }, 0, 0, 0.0)]
    [InlineData(new[] { 4, 2, 1 }, 1, 2, 0.0)]
    [InlineData(new[] { 2, 2, 2, 2, 1 }, 1, 1, 0.3)]
    [InlineData(new[] { 4, 4, 2, 2, 1, 1 }, 0, 2, 0.0)]
    public void TheModelAgreesForLinearRoundsAboutACentre(int[] multiples, int dither, int doubled, double squeezing)
    {
        var centre = new Complex(3, -2);
        var husimi = new QcstProgram(Protocol.Husimi)
        {
            Input = new PureState([3], TestStates.Skew.Amplitudes, [centre + new Complex(-0.5, 0.3)]),
            Construction = Construction.Adaptive,
            Window = Window.Uniform,
            Bits = Ladders.Bits([.. multiples]),
            Multiples = [.. multiples],
            Spacing = 0.45,
            Dither = dither,
            Centre = [centre],
        };
        var weak = new WeakAxis(5, 1 / Math.Sqrt(5 + (3 * doubled)), 2) { Linear = true, Doubled = doubled };
        QcstProgram[] programs =
        [
            husimi with { WeakAxis = weak, Squeezing = squeezing },
            husimi with { Protocol = Protocol.Quadrature, Construction = Construction.Semiclassical, Angle = 0.7 },
        ];
        Assert.All(programs, program =>
        {
            double emulated = Emulated(program);

            // Off its centre, or with a wrong sign, the error would be near 1.
            Assert.InRange(emulated, 0, 0.2);
            Assert.Equal(emulated, SizeModel.For(program).Judge(program).Reported, 1e-6);
        });
    }

    [Fact]
    public void MaxFockBoundsTheErrorOfEveryStateUpToIt()
    {
        var report = Compile(
            new QcstProgram(Protocol.Transfer)
            {
                MaxFock = 3,
                Tolerance = 0.03,
                Optimise = false,
            },
            "longitudinal-12");
        var random = new Random(4);
        var states = Enumerable.Range(0, 20)
            .Select(_ =>
                PureState.FromFock([
                    .. Enumerable.Range(0, 4).Select(_ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5)),
                ]));
        double worst = states.Append(NamedStates.Number(3))
            .Max(state => 1 - Emulator.For(report.Program with { Input = state }).Exact().VacuumProbability!.Value.Value);
        Assert.True(report.Verified);
        Assert.InRange(worst, report.DiscretisationError / 2, report.DiscretisationError + 1e-12);
    }

    [Fact]
    public void MaxFockSizesAMeasurementForItsProbes()
    {
        var program = new QcstProgram(Protocol.Husimi)
        {
            Input = PureState.Vacuum,
            Tolerance = 0.02,
            Construction = Construction.Registers,
        };
        var report = Compile(program with { MaxFock = 6 }, "longitudinal-12");
        Assert.True(report.Verified);
        Assert.True(report.Program.Bits > Compile(program, "longitudinal-12").Program.Bits);
    }

    [Fact]
    public void ACoherentTransferSaysHowManyQubitsItNeeds() =>
        Assert.Contains("needs 6 qubits", Assert.Throws<QcstException>(() => Compile(Transfer, "eickbusch-2022")).Message);

    [Fact]
    public void AToleranceOutOfReachGetsTheBestFigure() => Assert.Matches(
        @"nothing meets the tolerance of 0\.001: the best choice, .* reaches 0\.0",
        Assert.Throws<QcstException>(() => Compile(Husimi with { Tolerance = 0.001 }, "eickbusch-2022")).Message);

    [Fact]
    public void TheSameProgramCompilesWithFewerQubitsThanItsBitsNeed()
    {
        var report = Compile(Husimi with { Bits = 4, Spacing = 0.38, Window = Window.Gaussian }, "dispersive-pair");
        Assert.Equal((true, Construction.Semiclassical), (report.Verified, report.Program.Construction));
        Assert.Contains(report.Notes, note => note.Contains("needs 8 qubits"));
    }

    [Fact]
    public void UnderNoiseMoreBitsAreNotAlwaysBetter()
    {
        var quiet = TargetFile.Load("longitudinal-12");
        quiet = quiet with
        {
            Qubits = [.. quiet.Qubits.Select(qubit => qubit with { Coherence = new(1e6, null, 0) })],
            Modes = [quiet.Modes[0] with { Coherence = default }],
        };
        var noisy = quiet with { Qubits = [.. quiet.Qubits.Select(qubit => qubit with { Coherence = new(10, 10, 0) })] };
        int Bits(Target target) =>
            SizeSearch.Choose(Transfer, target, new VerifyOptions { Noise = true, Shots = 600 }).Program.Bits!.Value;
        Assert.Equal((4, 3), (Bits(quiet), Bits(noisy)));
    }

    [Fact]
    public void OptimisingShortensTheScheduleOfARoutedRegister()
    {
        var (target, program) = (
            TargetFile.Load("dispersive-register"),
            Husimi with
            {
                Bits = 4,
                Spacing = 0.38,
                Window = Window.Gaussian,
            });
        long Duration(QcstProgram sized) => Pipeline.Run(sized, target).Schedule.Duration;
        Assert.InRange(Duration(program), 1, 0.6 * Duration(program with { Optimise = false }));
        Assert.Equal(3, AncillaLowering.Run(program).Operations.Count(op => op.Gate == Gate.Acd));
    }

    private static double Emulated(QcstProgram sized)
    {
        var registers = Pipeline.Registers(sized, target: null);
        return Comparison.For(sized, registers).ErrorOf(new GateReplay(Stage.InPlace(Stage.RegistersName, registers)));
    }

    private static Report Compile(QcstProgram program, string target) =>
        Toolchain.Compile(program, TargetFile.Load(target)).Report;
}
