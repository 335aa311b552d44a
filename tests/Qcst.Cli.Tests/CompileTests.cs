using Newtonsoft.Json.Linq;

namespace Qcst.Cli.Tests;

public sealed class CompileTests : IDisposable
{
    private static readonly string Transfer = File.ReadAllText(Tool.Example("transfer.json"));
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheMainJobWritesItsFilesAndVerifiesThem()
    {
        var run = Compile(Tool.Example("transfer.json"), "longitudinal-12", "--json");
        Assert.Equal(
            (0, true, 4, 8),
            (run.Status, (bool)run.Json["verified"]!, (int)run.Json["bits"]!, (int)run.Json["qubits"]!));
        Assert.Equal(5.23992e-05, (double)run.Json["error"]!["discretisation"]!, 1e-10);
        Assert.InRange((double)run.Json["error"]!["pulse"]!, 0, 1e-6);
        Assert.Equal(
            ["gates.json", "program.json", "qsharp", "schedule.json", "summary.json", "target.json"],
            Directory.GetFileSystemEntries(scratch.PathOf("out")).Select(Path.GetFileName).Order());
        Assert.Equal(run.Out, File.ReadAllText(scratch.PathOf("out/summary.json")));
        Assert.Equal(run.Out, Tool.Succeed("verify", scratch.PathOf("out"), "--no-sensitivity", "--json").Out);
    }

    [Theory]
    [InlineData("transfer-any-state.json", "longitudinal-12")]
    [InlineData("gaussian-transform.json", "longitudinal-12")]
    [InlineData("transfer-back.json", "longitudinal-12")]
    [InlineData("round-trip.json", "longitudinal-12")]
    [InlineData("husimi.json", "longitudinal-12")]
    [InlineData("husimi.json", "dispersive-register")]
    [InlineData("husimi-thermal.json", "dispersive-pair")]
    [InlineData("husimi-two-modes.json", "two-cavity")]
    [InlineData("quadrature.json", "eickbusch-2022")]
    [InlineData("calibrate-rotation.json", "dispersive-pair")]
    [InlineData("calibrate-beam-splitter.json", "two-cavity")]
    [InlineData("calibrate-squeezing.json", "longitudinal-12")]
    [InlineData("calibrate-displacement.json", "longitudinal-12")]
    [InlineData("sum.qasm", "longitudinal-12")]
    public void EveryExampleCompilesAndVerifies(string example, string target)
    {
        var run = Compile(Tool.Example(example), target);
        Assert.True(run.Status == 0, run.Out + run.Error);
        Assert.EndsWith("VERIFIED on the emulator, without noise.\n", run.Out);
    }

    [Fact]
    public void AThreeBitTransferSurvivesEchoedPulses()
    {
        var run = Compile(Tool.Example("transfer.json"), "dispersive-register", "--bits", "3", "--spacing", "0.49", "--json");
        Assert.InRange((double)run.Json["error"]!["pulse"]!, 1e-6, 0.02);
    }

    [Fact]
    public void TheFilledInProgramCompilesToTheSameBytes()
    {
        Compile(Tool.Example("husimi.json"), "dispersive-pair");
        Tool.Succeed(
            "compile",
            scratch.PathOf("out/program.json"),
            "--target",
            scratch.PathOf("out/target.json"),
            "--out",
            scratch.PathOf("again"));
        Assert.All(Directory.GetFiles(scratch.PathOf("out"), "*", SearchOption.AllDirectories), path =>
            Assert.Equal(
                File.ReadAllText(path),
                File.ReadAllText(scratch.PathOf("again/" + Path.GetRelativePath(scratch.PathOf("out"), path)))));
    }

    [Theory]
    [InlineData("\"bits\": 4,", "\"bits\": 4", "malformed JSON")]
    [InlineData("\"spacing\"", "\"spaceing\"", "Did you mean 'spacing'?")]
    [InlineData("[0.5, 0, [0, 0.7071067811865476], 0, 0.5]", "[0, [0, 0]]", "every amplitude of the state is zero")]
    [InlineData("[0.5, 0,", "[Infinity, 0,", "not finite")]
    [InlineData("[0.5, 0,", "[1e999, 0,", "input.fock[0]")]
    [InlineData("0.38", "0", "spacing: 0 is not positive")]
    [InlineData("\"bits\": 4", "\"bits\": 7", "needs 14 qubits")]
    [InlineData("\"bits\": 4", "\"bits\": 40", "40 is above the limit of 10")]
    [InlineData("\"version\": 1", "\"version\": 2", "newer than this release")]
    [InlineData("\"transfer\"", "\"tranfer\"", "Did you mean 'transfer'?")]
    public void BadInputGetsOneMessageAndLeavesEarlierFilesWhole(string from, string to, string cause)
    {
        Directory.CreateDirectory(scratch.PathOf("out"));
        string earlier = scratch.Write("out/schedule.json", "earlier"),
            program = scratch.Write("bad.json", Transfer.Replace(from, to));
        var run = Compile(program, "longitudinal-12", "--json");
        run.AssertRefused(program, cause);
        Assert.Equal(program, (string?)run.Json["problem"]!["file"]);
        Assert.Equal("earlier", File.ReadAllText(earlier));
    }

    [Theory]
    [InlineData("compile")]
    [InlineData("compile", "p.json", "--target", "longitudinal-12", "--out", "o", "--bits", "four")]
    [InlineData("run", "missing.json", "--exact")]
    [InlineData("run", "p.json", "--shots", "0")]
    [InlineData("verify", "missing")]
    [InlineData("targets", "show", "eickbusch")]
    [InlineData("frobnicate")]
    public void BadArgumentsGetOneMessage(params string[] args) => Tool.Run(args).AssertRefused("error: ");

    [Fact]
    public void TheOutputNeverReplacesTheUsersProgram()
    {
        string program = scratch.Write("program.json", Transfer);
        Tool.Run("compile", program, "--target", "longitudinal-12", "--out", scratch.Root)
            .AssertRefused("would replace this input");
        Assert.Equal(Transfer, File.ReadAllText(program));
    }

    [Fact]
    public void AProgramThatMissesItsToleranceFailsAtTheRegisters()
    {
        var run = Compile(Tool.Example("transfer.json"), "longitudinal-12", "--bits", "2", "--json");
        Assert.Equal((1, "registers"), (run.Status, (string?)run.Json["failed_stage"]));
    }

    [Fact]
    public void EachReadoutGroupGetsAFolder()
    {
        string circuit = scratch.Write(
            "two.qasm",
            File.ReadAllText(Tool.Example("sum.qasm")) + "state_prep();\ncv_r(1.5708) m[0];\nfloat c1 = measure_x m[0];\n");
        Assert.Equal(0, Compile(circuit, "longitudinal-12", "--tolerance", "0.002").Status);
        Assert.Equal(2, Tool.Succeed("verify", scratch.PathOf("out"), "--no-sensitivity", "--json").Json["results"]!.Count());
        var outcomes = Tool.Succeed("run", scratch.PathOf("out"), "--exact", "--json").Json["outcomes"]!;
        double Mean(int axis) => outcomes.Sum(outcome => (double)outcome["p"]! * (double)outcome["values"]![axis]!);
        Assert.Equal(0.5 * Math.Sqrt(2) * 0.9 * Math.Cos(0.6), Mean(0), 0.01);
        Assert.Equal(Math.Sqrt(2) * 0.9 * Math.Sin(0.6), Mean(1), 0.01);
    }

    [Fact]
    public void AGateThatTheTargetLacksIsNamedWithItsLine()
    {
        var target = JObject.Parse(File.ReadAllText(Repository.PathOf("targets/eickbusch-2022.json")));
        ((JObject)target["qubits"]![0]!).Remove("readout");
        target.Remove("sources");
        string path = scratch.Write("unread.json", target.ToString());
        string circuit = scratch.Write("read.qasm", "OPENQASM 3.0;\nqubit q;\nU(1, 0, 0) q;\nbit b = measure q;\n");
        Compile(circuit, path).AssertRefused(path, "line 4", "measure");
    }

    [Fact]
    public void AHostileNameStaysTextInTheTerminal()
    {
        var target = JObject.Parse(File.ReadAllText(Repository.PathOf("targets/eickbusch-2022.json")));
        target["name"] = "a\u001b[2J\nVERIFIED";
        string path = scratch.Write("target.json", target.ToString());
        Assert.Contains(@"a\u001b[2J\u000aVERIFIED", Compile(Tool.Example("quadrature.json"), path).Out);
        Assert.DoesNotContain('\u001b', Tool.Succeed("targets", "show", path).Out);
    }

    private Tool Compile(string program, string target, params string[] more) =>
        Tool.Run(["compile", program, "--target", target, "--out", scratch.PathOf("out"), .. more]);
}
