using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware.Tests;

public class PreparationTests
{
    private static readonly Target Transmon = TargetFile.Load("eickbusch-2022");

    private static readonly Dictionary<string, PureState> States = new()
    {
        ["test state"] = TestStates.Paper,
        ["cat"] = NamedStates.Cat(2),
        ["binomial 0"] = NamedStates.Binomial(1, 1, 0),
        ["binomial 1"] = NamedStates.Binomial(1, 1, 1),
        ["10 dB"] = NamedStates.Squeezed(Math.Log(10) / 2),
        ["GKP"] = NamedStates.Gkp(0.3, 0),
        ["bright and skew"] = new PureState(TestStates.Skew.Levels, TestStates.Skew.Amplitudes, [new Complex(-3, 2)]),
    };

    public static TheoryData<string> Names => [.. States.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ThePulsesMakeTheStateFromVacuum(string name)
    {
        double tolerance = name == "GKP" ? 0.02 : 0.005;
        var compiled = Toolchain.Compile(Preparing(States[name], tolerance), Transmon);
        var final = new PulseEmulator(compiled.Folder.Schedule, Transmon).FinalState(PureState.Vacuum);
        double infidelity = 1 - final.Project(States[name])[0].Norm();

        Assert.True(compiled.Report.Verified);
        Assert.InRange(infidelity, 0, tolerance);
        Assert.Equal(infidelity, compiled.Report.TotalError, 1e-6);
    }

    [Fact]
    public void TheDepthIsTheLeastThatVerifiesAndGivesTheSameFilesWhenAskedFor()
    {
        var program = Preparing(TestStates.Skew, 0.003);
        var chosen = Toolchain.Compile(program, Transmon);
        int depth = chosen.Folder.Program.PrepareLayers!.Value;
        var shallower = Toolchain.Compile(program with { PrepareLayers = depth - 1 }, Transmon);

        Assert.Equal(SynthesisCheck.Name, shallower.Report.FailedStage);
        Assert.Equal(chosen.Files["schedule.json"], Toolchain.Compile(chosen.Folder.Program, Transmon).Files["schedule.json"]);
    }

    /// <summary>Three layers reach 0.019 and four 0.0016, and noise costs a layer under 0.01.</summary>
    [Fact]
    public void WithNoiseALayerIsAddedWhereItGainsMoreThanItCosts()
    {
        var program = Preparing(NamedStates.Number(1), 0.05);
        int Depth(bool noise) =>
            Synthesiser.Attempts(program, Transmon, new VerifyOptions { Noise = noise }, SynthesisMethod.Ecd)
                .First().Preparation!.Depth;
        Assert.Equal((3, 4), (Depth(noise: false), Depth(noise: true)));
    }

    /// <summary>
    /// By the cut the mode has turned by about 0.2 rad, which the rest would see if the frames were cut wrongly.
    /// </summary>
    [Fact]
    public void TheRestOfTheScheduleMeasuresTheStateThatWasPrepared()
    {
        var program = new QcstProgram(Protocol.Quadrature) { Input = TestStates.Skew, Angle = 0.6, Bits = 4, Spacing = 0.4 };
        var schedule = Toolchain.Compile(program with { Prepare = true, PrepareLayers = 6 }, Transmon).Folder.Schedule;
        var whole = new PulseEmulator(schedule, Transmon).Exact(PureState.Vacuum).Outcomes;
        var rest = new PulseEmulator(PreparedSchedule.Rest(schedule), Transmon).Exact(TestStates.Skew).Outcomes;

        Assert.InRange(whole.Zip(rest, (a, b) => Math.Abs(a.Probability - b.Probability)).Sum() / 2, 0, 0.01);
    }

    [Fact]
    public void TwoCavitiesAreEntangledThroughTheirTransmon()
    {
        var state = new PureState([2, 2], [0, 0.6, new Complex(0, 0.8), 0], [0, 0]);
        var report = Toolchain.Compile(Preparing(state, 0.05), TargetFile.Load("dispersive-cavities")).Report;
        Assert.True(report.Verified);
    }

    [Fact]
    public void AStateTooLargeToSearchIsRefusedAtOnce() => Assert.Equal(
        "input",
        Assert.Throws<QcstException>(() => Toolchain.Compile(Preparing(NamedStates.Number(2000), 0.05), Transmon)).Place);

    [Fact]
    public void AFolderThatPreparesItsInputTakesNoOtherOnAnyDevice()
    {
        using var scratch = new ScratchFolder();
        Toolchain.Compile(Preparing(PureState.Coherent(1), 0.05), Transmon).WriteTo(scratch.Root);
        RunOptions options = new() { Input = PureState.Vacuum, Device = Transmon };

        Assert.Contains("its own input", Assert.Throws<QcstException>(() => Experiments.Load(scratch.Root, options)).Cause);
    }

    private static QcstProgram Preparing(PureState state, double tolerance) =>
        new(Protocol.Prepare) { Input = state, Tolerance = tolerance };
}
