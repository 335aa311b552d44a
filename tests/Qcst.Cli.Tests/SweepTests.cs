using System.Globalization;
using Qcst.Devices;
using Qcst.Emulation;
using Qcst.Hardware;

namespace Qcst.Cli.Tests;

public sealed class SweepTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    private string Folder => scratch.PathOf("sweep");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AGridGivesOneRowAPointWhetherItPassesFailsOrIsRefused()
    {
        Assert.Equal(0, Sweep("--vary", "bits=3,7", "--vary", "program.spacing=0.3,0.49").Status);
        var rows = Rows();
        Assert.Equal(["failed", "verified", "refused", "refused"], rows.Select(row => row["status"]));
        Assert.Equal(["0.131097", "0.0141749", "", ""], rows.Select(row => row["error_discretisation"]));
        Assert.Contains("needs 14 qubits", File.ReadAllText(Path.Combine(Folder, "results.csv")));
        Assert.Contains("<svg", File.ReadAllText(Path.Combine(Folder, "plot.svg")));
    }

    [Fact]
    public void AMiscalibratedDeviceIsReplayedAndNotCompiledFor()
    {
        // An X gate whose drive is off by a factor f leaves cos²(fπ/2) behind.
        string flip = scratch.Write(
            "flip.json",
            """
            {"format": "qcst-program", "version": 1, "protocol": "circuit", "circuit": ["qubit q", "x q", "measure q -> c"]}
            """);
        Tool.Succeed(
            "sweep", "run", flip, "--target", "longitudinal-12", "--out", Folder, "--shots", "400", "--seeds", "2",
            "--vary", "device.channels[*].full_scale_hz=x0.8:x1:3", "--vary", "target.channels[*].full_scale_hz=x0.9,x1");
        var rows = Rows();
        Assert.Equal(12, rows.Count);
        Assert.All(rows, row =>
        {
            double expected = Math.Pow(Math.Cos(Number(row["device.channels[*].full_scale_hz"]) * Math.PI / 2), 2);
            Assert.Equal(expected, Number(row["error_pulse"]), 1e-6);
            Assert.Equal(expected, Number(row["error_shots"]), 0.05);
        });
        Assert.NotEqual(rows[0]["error_shots"], rows[1]["error_shots"]);
    }

    [Fact]
    public void AModeThatHasDriftedTurnsAwayFromItsDrive()
    {
        // The mode is 300 kHz above its drive, so α turns by exp(−2πiδt).
        var target = TargetFile.Load("longitudinal-12");
        var idle = new Schedule("", 500, ImmutableSortedDictionary<string, ImmutableArray<Complex>>.Empty, []);
        var drifted = target with { Modes = [target.Modes[0] with { FrequencyHz = target.Modes[0].FrequencyHz + 3e5 }] };
        var final = new PulseEmulator(FrequencyDrift.WithCarriersHeld(idle, target, drifted), drifted)
            .FinalState(PureState.Coherent(2));
        double turn = 2 * Math.PI * 3e5 * 500e-9 * target.Timing.SampleNs;
        Assert.Equal(1, final.ModeFidelity(PureState.Coherent(2 * Phasor.Of(-turn))), 1e-9);

        var run = Sweep("--vary", "device.modes[0].frequency_hz=x1,x1.0001", "--vary", "device.qubits[0].t1_us=200");
        Assert.Equal(["verified", "failed"], Rows().Select(row => row["status"]));
        Assert.Contains("changes nothing without --noise", run.Error);
        Assert.Contains("not verified", File.ReadAllText(Path.Combine(Folder, "plot.svg")));
    }

    [Fact]
    public void AnInterruptedSweepResumesToTheSameBytes()
    {
        string[] grid = ["--vary", "bits=2", "--vary", "spacing=0.4:0.8:5"];
        Sweep(grid);
        string results = Path.Combine(Folder, "results.csv"),
            whole = File.ReadAllText(results),
            kept = Path.Combine(Folder, "rows/0/0.json");
        var written = File.GetLastWriteTimeUtc(kept);
        File.Delete(Path.Combine(Folder, "rows/0/1.json"));
        File.WriteAllText(Path.Combine(Folder, "rows/0/3.json"), "[\"veri");
        Assert.Equal(3, (int)Tool.Succeed("sweep", "status", Folder, "--json").Json["finished"]!);
        Tool.Run("sweep", "merge", Folder).AssertRefused("2 of 5 points are not finished");
        File.Delete(results);

        Tool.Succeed("sweep", "task", Folder, "0", "2");
        Assert.Equal(4, (int)Tool.Succeed("sweep", "status", Folder, "--json").Json["finished"]!);
        Sweep(grid);
        Assert.Equal((whole, written), (File.ReadAllText(results), File.GetLastWriteTimeUtc(kept)));
        Sweep("--vary", "bits=1").AssertRefused("holds another sweep");
    }

    [Theory]
    [InlineData("bitz=3,4", "Did you mean 'bits'?")]
    [InlineData("target.qubits[40].t1_us=1", "no such field")]
    [InlineData("target.qubits[.t1_us=1", "not a path")]
    [InlineData("window=x2", "no number here")]
    [InlineData("bits", "FIELD=VALUES")]
    [InlineData("spacing=0.1:1:1e9", "count from 2")]
    public void ABadGridIsRefusedBeforeAnyWork(string vary, string cause)
    {
        Sweep("--vary", vary).AssertRefused(cause);
        Assert.False(Directory.Exists(Folder));
    }

    [Theory]
    [InlineData("device.qubits[*].drift_hz=100", true)]
    [InlineData("target.qubits[0].readout.error_1=0.1", true)]
    [InlineData("device.modes[0].kerr_hz=-1", false)]
    [InlineData("bits=3", false)]
    public void NoiseThatIsVariedButNotEmulatedGetsAWarning(string vary, bool warns) => Assert.Equal(
        warns, Hardware.Sweep.Start(Folder, Tool.Example("transfer.json"), "longitudinal-12", new() { Vary = [vary] })
            .Warnings.Any());

    [Fact]
    public void TasksShareOutEveryPointOnce()
    {
        var sweep = Hardware.Sweep.Start(Folder, Tool.Example("transfer.json"), "longitudinal-12", new() { Seeds = 23 });
        Assert.Equal(Enumerable.Range(0, 23), Enumerable.Range(0, 7).SelectMany(task => sweep.Plan.PointsOfTask(task, 7)));
    }

    [Fact]
    public void WithEmitTheScheduleIsTheOneThatCompileExports()
    {
        string[] job = [Tool.Example("quadrature.json"), "--target", Tool.Example("lab-target.json")];
        double Swept(string name, params string[] more)
        {
            Tool.Succeed(["sweep", "run", .. job, "--out", scratch.PathOf(name), .. more]);
            return Number(Hardware.Sweep.Open(scratch.PathOf(name)).Merge().Column("duration_ns").Single());
        }

        var compiled = Tool.Succeed(["compile", .. job, "--emit", "qua,qblox", "--out", scratch.PathOf("lab"), "--json"]).Json;
        double exported = Swept("exported", "--emit", "qua,Qblox");
        Assert.Equal((double)compiled["duration_ns"]!, exported);
        Assert.NotEqual(Swept("plain"), exported);
        Sweep("--emit", "qva").AssertRefused("Did you mean 'qua'?");
    }

    [Fact]
    public void ATaskIsLiveUntilSlurmSaysThatItHasEnded() => Assert.Equal(
        [0, 2, 3, 11],
        SlurmCommands.LiveTasksIn("CLUSTER: b\n0 SUSPENDED\n1 TIMEOUT\n2 FAILED\n2 PENDING\n3 REQUEUED\n11 RUNNING\n").Order());

    [Fact]
    public void SlurmIsToldRangesAndTheShellOnlyText()
    {
        Assert.Equal("0-2,5,7-8", SlurmCommands.Ranges([0, 1, 2, 5, 7, 8]));
        Assert.Equal(@"'it'\''s $(here)'", SlurmCommands.ShellWord("it's $(here)"));
    }

    [Fact]
    public void TheTimeLeftGoesByThisRunsPace() =>
        Assert.Equal(
            "70 of 100 points, 15 s left",
            Progress.Describe("points", already: 50, done: 20, total: 100, TimeSpan.FromSeconds(10)));

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private Tool Sweep(params string[] more) =>
        Tool.Run(["sweep", "run", Tool.Example("transfer.json"), "--target", "longitudinal-12", "--out", Folder, .. more]);

    private List<Dictionary<string, string>> Rows()
    {
        string[][] lines = [.. File.ReadAllLines(Path.Combine(Folder, "results.csv")).Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }
}
