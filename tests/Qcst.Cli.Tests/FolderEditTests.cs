using Newtonsoft.Json.Linq;
using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Hardware;

namespace Qcst.Cli.Tests;

/// <summary>
/// A folder is judged on what its files mean: not on their text, their claims, or what the compiler would write now.
/// </summary>
public sealed class FolderEditTests : IDisposable
{
    private const string Main = "qsharp/src/Main.qs";

    private static readonly Target Device = TargetFile.Load("longitudinal-12");

    private static readonly Lazy<Compilation> Transfer = new(() =>
        Toolchain.Compile(new(Protocol.Transfer) { Input = TestStates.Skew, Bits = 3, Spacing = 0.55 }, Device));

    private readonly ScratchFolder scratch = new();

    public FolderEditTests() => Transfer.Value.WriteTo(Folder);

    private string Folder => scratch.PathOf("out");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("qsharp/src/Qcst/Gates.qs", "The gates of", "Here are the gates of")]
    [InlineData("qsharp/src/Qcst/Device.qs", "    ", "\t")]
    [InlineData(Main, "    Adjoint QFT(re);", "    // Ours.\n    Adjoint   QFT( re ) ;")]
    [InlineData(Main, "ACD(Complex(-0.55, 0.0)", "Adjoint ACD(Complex(1.1 / 2.0, 0.0)")]
    [InlineData(Main, "    Adjoint QFT(re);", "    X(im[1]); Adjoint QFT(re); X(im[1]);")]
    [InlineData(Main, "// Std.", "Std.")]
    [InlineData(Main, "Qubit[7]", "Qubit[9]")]
    [InlineData("summary.json", "\"verified\": true", "\"verified\": false")]
    [InlineData("summary.json", "{", "not JSON")]
    public void AnEditThatKeepsTheMeaningKeepsTheVerdict(string file, string before, string after)
    {
        Edit(file, before, after);
        var summary = Tool.Succeed("verify", Folder, "--no-sensitivity", "--json").Json;
        Assert.Equal(Transfer.Value.Report.TotalError, (double)summary["error"]!["total"]!, 1e-9);
    }

    [Theory]
    [InlineData("qsharp/src/Qcst/Gates.qs", "[0.5]", "[-0.5]", "qsharp", "the library's code")]
    [InlineData(Main, "R1(PI() / 2.0, re[2]);", "", "qsharp", "not the one that the schedule plays")]
    [InlineData(Main, "Adjoint QFT(re);", "for k in 0..1 { H(re[k]); }", "qsharp", "Main.qs: line 12: found 'for'")]
    [InlineData(Main, "R1(PI() / 2.0, re[2]);", "R1(1, re[2]);", "qsharp", "a number with a decimal point")]
    [InlineData(Main, "    RunCircuit(cavity, re, im)\n", "    RunCircuit(cavity, im, re)\n", "qsharp", "found 'im' where 're'")]
    [InlineData(Main, "Qubit[7]", "Qubit[4]", "qsharp", "grid is too narrow")]
    [InlineData(Main, "use re = Qubit[3]", "use re = Qubit[300000]", "qsharp", "from 0 to 1024")]
    [InlineData("qsharp/src/Input.qs", "0.0, 0.64", "0.0, -0.64", "qsharp", "does not load the state")]
    [InlineData("qsharp/qsharp.json", "{}", "{\"files\": []}", "qsharp", "qsharp.json")]
    [InlineData("program.json", "\"bits\": 3", "\"bits\": 4", "qsharp", "not those that the program's sizes call for")]
    [InlineData("program.json", "\"spacing\": 0.55", "\"spacing\": 0.4", "stored", "infidelity")]
    [InlineData("gates.json", "\"qubit ", "\"qubit extra ", "record", "are not those of the target")]
    [InlineData("gates.json", "cd(0, ", "cd(0.01, ", "routed", "gates.json is not the Q#'s circuit")]
    [InlineData("summary.json", "\"release\": \"", "\"release\": \"9", "record", "Use that one")]
    [InlineData("summary.json", "\"release\": ", "\"description\": ", "record", "another release's")]
    [InlineData("summary.json", "\"re\": [", "\"re\": [\"q11\", ", "record", "lists 4 qubits")]
    public void AnEditThatChangesTheMeaningIsNamed(string file, string before, string after, string stage, string cause)
    {
        Edit(file, before, after);
        var run = Tool.Run("verify", Folder, "--no-sensitivity");
        Assert.True(run.Status == 1, run.Out + run.Error);
        Assert.Contains(cause, run.Out.Split($"NOT VERIFIED at stage '{stage}'").ElementAtOrDefault(1) ?? run.Out[..0]);
    }

    [Fact]
    public void AFalseLayoutFailsAndTheTrueOneIsGiven()
    {
        var summary = JObject.Parse(File.ReadAllText($"{Folder}/summary.json"));
        var (re, im) = (summary["layout"]!["re"]!, summary["layout"]!["im"]!);
        summary["layout"] = new JObject { ["re"] = im, ["im"] = re };
        File.WriteAllText($"{Folder}/summary.json", summary.ToString());
        var run = Tool.Run("verify", Folder, "--no-sensitivity");
        Assert.Equal(1, run.Status);
        Assert.Contains($"layout is false: the schedule leaves re in {string.Join(' ', re)}, im in", run.Out);
    }

    [Fact]
    public void AnotherRoutingOfTheSameCircuitVerifies()
    {
        var program = Transfer.Value.Report.Program;
        var plain = Pipeline.Run(program with { Optimise = false }, Device);
        var other = new Compilation(program, Device, plain, new VerifyOptions(), []);
        Assert.NotEqual(Transfer.Value.Report.Layout[0].Qubits.ToList(), other.Report.Layout[0].Qubits);
        other.WriteTo(Folder);
        Tool.Succeed("verify", Folder, "--no-sensitivity");
    }

    [Fact]
    public void NoPartOfTheVerifierNamesTheCompiler()
    {
        string[] readers = ["CompiledFolder", "FolderCircuits", "FolderRecord", "Layouts", "ProgramNeeds"];
        var files = Directory.GetFiles(Repository.PathOf("src/Qcst.Hardware/Verification"), "*.cs", SearchOption.AllDirectories)
            .Concat(readers.Select(name => Repository.PathOf($"src/Qcst.Hardware/Folders/{name}.cs")));
        Assert.DoesNotContain(files, file => File.ReadAllText(file).Contains("Qcst.Compiler", StringComparison.Ordinal));
    }

    private void Edit(string file, string before, string after)
    {
        string text = File.ReadAllText($"{Folder}/{file}");
        Assert.Contains(before, text);
        File.WriteAllText($"{Folder}/{file}", text.Replace(before, after));
    }
}
