using Newtonsoft.Json.Linq;

namespace Qcst.Cli.Tests;

public sealed class RunTests : IDisposable
{
    private static readonly string Reference = Repository.PathOf("tests/reference/one-transmon");
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AStrangersScheduleGivesItsProbabilities()
    {
        var expected = JObject.Parse(File.ReadAllText(Reference + ".expected.json"));
        string state = scratch.Write("state.json", expected["input"]!.ToString());
        var found = Tool.Succeed(
            "run",
            Reference + ".schedule.json",
            "--target",
            Reference + ".target.json",
            "--input",
            state,
            "--exact",
            "--json").Json;
        Assert.Equal(["x"], found["outputs"]!.Values<string>());
        Assert.Equal(16, found["outcomes"]!.Count());
        Assert.All(expected["outcomes"]!.Zip(found["outcomes"]!), pair =>
        {
            Assert.Equal((double)pair.First["values"]![0]!, (double)pair.Second["values"]![0]!, 1e-6);
            Assert.Equal((double)pair.First["p"]!, (double)pair.Second["p"]!, 1e-4);
        });
    }

    [Fact]
    public void AScheduleThatBreaksARuleIsRefused()
    {
        string schedule = scratch.Write("s.json", File.ReadAllText(Reference + ".schedule.json").Replace("1084", "1082"));
        Tool.Run("run", schedule, "--target", Reference + ".target.json", "--exact")
            .AssertRefused(schedule, "instructions[7]", "feedback latency");
    }

    [Theory]
    [InlineData("gate")]
    [InlineData("pulse")]
    public void ATransferReportsItsVacuumProbability(string level)
    {
        var run = Tool.Succeed(
            "run",
            Tool.Example("transfer.json"),
            "--target",
            "longitudinal-12",
            "--level",
            level,
            "--exact",
            "--json");
        Assert.Equal(1 - 5.23992e-05, (double)run.Json["vacuum_probability"]!, 1e-8);
    }

    [Fact]
    public void ShotsFollowTheSeed()
    {
        string Shots(string seed) => Tool.Succeed("run", Tool.Example("husimi.json"), "--shots", "50", "--seed", seed).Out;
        Tool.Succeed("run", Tool.Example("husimi.json"), "--shots", "50", "--seed", "7", "--out", scratch.PathOf("shots.csv"));
        Assert.Equal(Shots("7"), File.ReadAllText(scratch.PathOf("shots.csv")));
        Assert.NotEqual(Shots("7"), Shots("8"));
        Assert.Equal(("re,im", 51), (Shots("7").Split('\n')[0], Shots("7").Count(c => c == '\n')));
    }

    [Fact]
    public void ATrueDeviceDetunesTheScheduleAndATargetRetunesIt()
    {
        // A Ramsey fringe: 250 kHz for the microsecond between the pulses' middles is a quarter turn.
        string program = scratch.Write(
            "p.json",
            """
            {"format": "qcst-program", "version": 1, "protocol": "circuit",
             "circuit": ["qubit q", "h q", "wait(968) q", "h q", "measure q -> b"]}
            """);
        string folder = scratch.PathOf("ramsey");
        Tool.Succeed("compile", program, "--target", "eickbusch-2022", "--out", folder);
        string moved = scratch.Write("moved.json", File.ReadAllText(folder + "/target.json").Replace("6660000000", "6660250000"));
        static double Excited(Tool run) =>
            run.Json["outcomes"]!.Sum(outcome => (double)outcome["p"]! * (double)outcome["values"]![0]!);

        Assert.Equal(0.5, Excited(Tool.Succeed("run", folder, "--device", moved, "--exact", "--json")), 0.01);
        var fromProgram = Tool.Succeed("run", program, "--target", "eickbusch-2022", "--device", moved, "--exact", "--json");
        Assert.Equal(0.5, Excited(fromProgram), 0.01);
        var retuned = Tool.Succeed("run", folder, "--target", moved, "--exact", "--json");
        Assert.Equal(0, Excited(retuned), 1e-3);
        Assert.Contains("retuned", retuned.Error);
        Tool.Run("run", folder, "--device", moved, "--level", "gate", "--exact").AssertRefused("pulse level");
        Tool.Run("run", folder + "/schedule.json", "--device", moved, "--exact").AssertRefused("--target");
    }

    [Fact]
    public void EachShotOfAScanHasItsSettingAndItsHerald()
    {
        string program = scratch.Write(
            "p.json",
            """
            {"format": "qcst-program", "version": 1, "protocol": "circuit", "herald": true,
             "circuit": ["qubit q", "rx(1) q", "measure q -> b"], "scan": {"rx": [0, 3.14159]}}
            """);
        var run = Tool.Succeed("run", program, "--target", "eickbusch-2022", "--level", "pulse", "--shots", "3");
        Assert.Equal("rx,b,herald\n0,0,0\n3.14159,1,0\n0,0,0\n", run.Out);
    }

    [Fact]
    public void AWrittenOpenQasmCircuitRunsTheSame()
    {
        string program = scratch.Write(
            "p.json",
            """
            {"format": "qcst-program", "version": 1, "protocol": "circuit",
             "circuit": ["mode a", "displace(0.5, -1) a", "measure_quadrature(0.7) a -> x"]}
            """);
        Tool.Succeed("qasm", program, "--out", scratch.PathOf("p.qasm"));
        var outcomes = Tool.Succeed("run", scratch.PathOf("p.qasm"), "--exact", "--json").Json["outcomes"]!;
        double mean = outcomes.Sum(outcome => (double)outcome["p"]! * (double)outcome["values"]![0]!);
        Assert.Equal(Math.Sqrt(2) * ((0.5 * Math.Cos(0.7)) - Math.Sin(0.7)), mean, 1e-9);
    }

    [Fact]
    public void TargetsAreListedAndChecked()
    {
        Assert.Contains(
            "eickbusch-2022",
            Tool.Succeed("targets", "--json").Json["targets"]!.Select(target => (string?)target["name"]));
        string inKilohertz = scratch.Write("t.json", File.ReadAllText(Reference + ".target.json").Replace("-32800.0", "-32.8"));
        Assert.Contains("chi_hz", Tool.Succeed("targets", "check", inKilohertz).Error);
    }
}
