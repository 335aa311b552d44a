using System.Xml.Linq;
using Qcst.Devices;
using Qcst.Emulation;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Cli.Tests;

/// <summary>The verifier must be able to fail.</summary>
public sealed class VerifyTests : IDisposable
{
    private static readonly Lazy<Compilation> Transfer = new(() =>
        Toolchain.Compile(
            ProgramFile.Load(Tool.Example("transfer.json")) with
            {
                PulseTolerance = 1e-4,
            },
            TargetFile.Load("longitudinal-12")));

    private static readonly Lazy<Compilation> Quadrature = new(() => CompileQuadrature(TargetFile.Load("eickbusch-2022")));

    private readonly ScratchFolder scratch = new();

    private string Folder => scratch.PathOf("out");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(1.1)]
    [InlineData(-1)]
    [InlineData(0)]
    public void AWrongOrMissingLongitudinalPulseFails(double factor)
    {
        var schedule = Transfer.Value.Folder.Schedule;
        var weakest = schedule.Instructions.OfType<Play>()
            .Where(play => play.Channel.EndsWith("longitudinal", StringComparison.Ordinal))
            .MinBy(play => Math.Abs(play.Amplitude) * schedule.Waveforms[play.Waveform].Sum(sample => sample.Magnitude))!;
        var edited =
            factor == 0
                ? schedule.Instructions.Remove(weakest)
                : schedule.Instructions.Replace(weakest, weakest with { Amplitude = factor * weakest.Amplitude });
        AssertFails(Transfer.Value, schedule with { Instructions = edited }, "pulse error");
    }

    [Fact]
    public void AConjugatedScheduleFails()
    {
        var schedule = Transfer.Value.Folder.Schedule;
        var conjugated = schedule with
        {
            Waveforms = schedule.Waveforms.ToImmutableSortedDictionary(
                wave => wave.Key,
                wave => wave.Value.Select(Complex.Conjugate).ToImmutableArray()),
            Instructions =
            [
                .. schedule.Instructions.Select(step =>
                    step switch
                    {
                        Play play => play with { Phase = -play.Phase },
                        ShiftPhase shift => shift with { Phase = shift.Phase.Scaled(-1) },
                        _ => step,
                    }),
            ],
        };
        AssertFails(Transfer.Value, conjugated, "pulse error");
    }

    [Fact]
    public void AMissingEchoFails()
    {
        var schedule = Quadrature.Value.Folder.Schedule;
        long firstDisplacement = schedule.Instructions.OfType<Play>().First(play => play.Channel == "cavity.drive").Time;
        var echo = schedule.Instructions.OfType<Play>()
            .First(play => play.Channel != "cavity.drive" && play.Time > firstDisplacement);
        AssertFails(Quadrature.Value, schedule with { Instructions = schedule.Instructions.Remove(echo) }, "pulse error");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ADroppedFrameShiftFails(bool ofTheCavity)
    {
        var schedule = Quadrature.Value.Folder.Schedule;
        var shift = schedule.Instructions.OfType<ShiftPhase>()
            .First(shift => shift.Channel == "cavity.drive" == ofTheCavity && !shift.Phase.IsConstant);
        AssertFails(Quadrature.Value, schedule with { Instructions = schedule.Instructions.Remove(shift) }, "pulse error");
    }

    [Fact]
    public void AScheduleForTheOppositeChiFails()
    {
        var mirrored = CompileQuadrature(WithChiTimes(-1));
        Assert.True(mirrored.Report.Verified);
        AssertFails(Quadrature.Value, mirrored.Folder.Schedule, "pulse error");
    }

    [Fact]
    public void AWrongOutputFormulaFails()
    {
        var schedule = Quadrature.Value.Folder.Schedule;
        var output = schedule.Outputs[0];
        AssertFails(
            Quadrature.Value,
            schedule with
            {
                Outputs = [output with { Value = output.Value.Scaled(1.01) }],
            },
            "pulse error");
        AssertFails(Quadrature.Value, schedule with { Outputs = [output with { Name = "y" }] }, "outputs are not the program's");
    }

    [Fact]
    public void AnInvalidScheduleFails() =>
        AssertFails(Quadrature.Value, Quadrature.Value.Folder.Schedule with { Duration = 100 }, "past the duration");

    [Fact]
    public void EditedQSharpFailsAndOtherLineEndsDoNot()
    {
        Transfer.Value.WriteTo(Folder);
        string main = Directory.GetFiles(Folder, "Main.qs", SearchOption.AllDirectories).Single();
        File.WriteAllText(main, File.ReadAllText(main).ReplaceLineEndings("\r\n"));
        Tool.Succeed("verify", Folder);
        File.WriteAllText(main, File.ReadAllText(main).Replace("-0.38", "0.38"));
        Assert.Equal("qsharp", (string?)Tool.Run("verify", Folder, "--json").Json["failed_stage"]);
        File.Delete(main);
        Assert.Equal(1, Tool.Run("verify", Folder).Status);
    }

    [Theory]
    [InlineData(1.0005, 0)]
    [InlineData(1.05, 1)]
    public void ARecalibratedDeviceGetsItsOwnVerdict(double chiFactor, int status)
    {
        Quadrature.Value.WriteTo(Folder);
        Assert.Equal(
            status,
            Tool.Run("verify", Folder, "--target", scratch.Write("new.json", TargetFile.Write(WithChiTimes(chiFactor)))).Status);
    }

    [Fact]
    public void SeveralFoldersGiveOneJUnitFile()
    {
        Quadrature.Value.WriteTo(scratch.PathOf("good"));
        AssertFails(Quadrature.Value, Quadrature.Value.Folder.Schedule with { Duration = 100 }, "past the duration");
        string xml = scratch.PathOf("junit.xml");
        string[] verify = ["verify", "--no-sensitivity", "--junit", xml, scratch.PathOf("good"), Folder];
        Assert.Equal(1, Tool.Run(verify).Status);
        Assert.Equal(2, Tool.Run([.. verify, scratch.PathOf("<absent>")]).Status);
        var suites = XDocument.Load(xml).Root!.Elements("testsuite");
        Assert.Equal(
            [(0, 0), (1, 0), (0, 1)],
            suites.Select(suite => ((int)suite.Attribute("failures")!, (int)suite.Attribute("errors")!)));
    }

    private static Target WithChiTimes(double factor)
    {
        var target = TargetFile.Load("eickbusch-2022");
        return target with { Dispersive = [target.Dispersive[0] with { ChiHz = factor * target.Dispersive[0].ChiHz }] };
    }

    private static Compilation CompileQuadrature(Target target) =>
        Toolchain.Compile(ProgramFile.Load(Tool.Example("quadrature.json")), target);

    [Theory]
    [InlineData("eickbusch-2022")]
    [InlineData("longitudinal-12")]
    public void GatesAfterTheLastMeasurementArePlayedAndVerified(string name)
    {
        var (builder, target, kick) = (new CircuitBuilder(), TargetFile.Load(name), new Complex(0.6, -0.8));
        var (qubit, mode) = (builder.AddQubit("q"), builder.AddMode("a"));
        builder.If(builder.H(qubit).Measure(qubit, "c"), body => body.X(qubit).Displace(mode, kick));
        var compiled = Toolchain.Compile(QcstProgram.Of(builder.Build()), target);
        var schedule = compiled.Folder.Schedule;

        var ends = new PulseEmulator(schedule, target).FinalStates(PureState.Vacuum)
            .ToDictionary(end => end.Ones, end => end.State);
        Assert.Equal(0.5, ends[""].Project(PureState.Vacuum)[0].Norm(), 1e-4);
        Assert.Equal(0.5, ends["c"].Project(PureState.Coherent(kick))[0].Norm(), 1e-4);

        var last = schedule.Instructions.OfType<Play>().Last(play => play.Channel == "cavity.drive");
        var turned = schedule.Instructions.Replace(last, last with { Amplitude = -last.Amplitude });
        AssertFails(compiled, schedule with { Instructions = turned }, "infidelity", stage: "final state");
    }

    private void AssertFails(Compilation compilation, Schedule edited, string cause, string stage = "schedule")
    {
        Assert.True(compilation.Report.Verified);
        compilation.WriteTo(Folder);
        File.WriteAllText(Path.Combine(Folder, "schedule.json"), ScheduleFile.Write(edited));
        var run = Tool.Run("verify", Folder);
        Assert.True(run.Status == 1, run.Out + run.Error);
        Assert.Contains($"NOT VERIFIED at stage '{stage}'", run.Out);
        Assert.Contains(cause, run.Out.Split("NOT VERIFIED")[1]);
    }
}
