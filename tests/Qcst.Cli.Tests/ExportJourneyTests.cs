using System.Text.RegularExpressions;
using Newtonsoft.Json.Linq;

namespace Qcst.Cli.Tests;

public sealed class ExportJourneyTests : IDisposable
{
    private const string AllStacks = "qua,qblox,openpulse";
    private const int Shots = 2000;
    private readonly ScratchFolder scratch = new();

    private string Build => scratch.PathOf("build");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ShotsSavedInEachStacksShapeGiveBackTheInputState()
    {
        Compile("""
            "protocol": "husimi", "input": {"coherent": [0.6, -0.4]}, "construction": "adaptive", "tolerance": 0.06,
            "bits": 5, "spacing": 0.448, "window": "uniform", "dither": 0,
            "weak_axis": {"measurements": 4, "spacing": 0.516, "dither": 5, "lookup": false}
            """, Tool.Example("lab-target.json"));
        var bits = EmulatedBits();

        string[] files = [SaveAsQua(bits), SaveAsQblox(bits), SaveAsOpenPulse(bits)];
        var means =
            files.Select(file => Tool.Succeed("estimate", "coherent", file, "--program", Build, "--json").Json["amplitudes"]![0]!)
            .ToList();

        // Q has a variance of 1/2 on each axis, so this is four standard errors.
        double allowed = 4 * Math.Sqrt(0.5 / Shots);
        Assert.Equal(0.6, (double)means[0]["re"]!["value"]!, allowed);
        Assert.Equal(-0.4, (double)means[0]["im"]!["value"]!, allowed);
        Assert.All(means, mean => Assert.Equal(means[0].ToString(), mean.ToString()));
    }

    [Theory]
    [InlineData("eickbusch-2022")]
    [InlineData("sivak-2023")]
    public void TheQuadratureProgramExportsToEveryStackWithAWarningOfPlaceholders(string target)
    {
        var summary = CompileQuadrature(target);

        Assert.Subset(
            summary["stages"]!.Select(stage => (string?)stage["name"]).ToHashSet(), AllStacks.Split(',').ToHashSet<string?>());
        Assert.Equal(3, summary["notes"]!.Count(note => ((string)note!).Contains("placeholders", StringComparison.Ordinal)));
        Assert.All(Directory.GetFiles(Path.Combine(Build, "qblox"), "line*.json"), file =>
            Assert.InRange(
                JObject.Parse(File.ReadAllText(file))["waveforms"]!.Values().Sum(wave => wave["data"]!.Count()), 1, 16_384));
    }

    [Fact]
    public void TheHusimiProgramExportsWithItsTables()
    {
        Compile("""
            "protocol": "husimi", "input": {"fock": [0.5, 0, [0, 0.7071067811865476], 0, 0.5]}, "construction": "adaptive",
            "bits": 5, "spacing": 0.448, "window": "uniform", "dither": 0, "tolerance": 0.06,
            "weak_axis": {"measurements": 4, "spacing": 0.516, "dither": 5}
            """, "eickbusch-2022", "qua,openpulse");

        Assert.Contains("table_0[", Read("qua/program.py"));
        Assert.Contains("table_0[", Read("openpulse/program.qasm"));
    }

    [Theory]
    [InlineData("qua", "qua/program.py", @", condition=\w+")]
    [InlineData("qblox", "qblox/line1_q0_drive.json", @"set_cond 1,[\d,]+")]
    [InlineData("openpulse", "openpulse/program.qasm", @"if \(\S+ == 1\) \{ turn[^}]*\}")]
    public void VerifyNamesTheExportThatLostAConditional(string stack, string file, string conditional)
    {
        CompileQuadrature("eickbusch-2022");
        File.WriteAllText(Path.Combine(Build, file), new Regex(conditional).Replace(Read(file), "", 1));

        var run = Tool.Run("verify", Build, "--no-sensitivity", "--json");

        Assert.Equal((1, stack), (run.Status, (string?)run.Json["failed_stage"]));
    }

    private JObject CompileQuadrature(string target) => Compile("""
        "protocol": "quadrature", "input": {"fock": [0.6, [0, 0.8]]}, "angle": 0.7,
        "bits": 3, "spacing": 0.5, "window": "uniform", "tolerance": 0.4, "pulse_tolerance": 0.003
        """, target);

    private JObject Compile(string keys, string target, string stacks = AllStacks)
    {
        string program = scratch.Write("program.json", $$"""{"format": "qcst-program", "version": 1, {{keys}}}""");
        return Tool.Succeed("compile", program, "--target", target, "--emit", stacks, "--out", Build, "--json").Json;
    }

    private string Read(string file) => File.ReadAllText(Path.Combine(Build, file));

    private Dictionary<string, byte[]> EmulatedBits()
    {
        string csv = Tool.Succeed("run", Build, "--level", "pulse", "--shots", $"{Shots}", "--seed", "6", "--raw").Out;
        string[][] rows = [.. csv.TrimEnd().Split('\n').Select(row => row.Split(','))];
        return rows[0].Index().ToDictionary(
            column => column.Item, column => rows[1..].Select(row => (byte)(row[column.Index] == "1" ? 1 : 0)).ToArray());
    }

    /// <summary>An array of bytes for each stream that the program saves, as numpy.save writes it.</summary>
    private string SaveAsQua(Dictionary<string, byte[]> bits)
    {
        var names = JObject.Parse(Read("qua/settings.json"))["bits"]!;
        var saved =
            Regex.Matches(Read("qua/program.py"), @"lab\.save\(""(\w+)").Select(tag => (string)names[tag.Groups[1].Value]!);
        return QuaResults.Save(scratch.PathOf("shots.npz"), saved.Select(name => (name, bits[name].Select(bit => (int)bit))));
    }

    /// <summary>The random bits, then the acquisitions that the sequence files declare.</summary>
    private string SaveAsQblox(Dictionary<string, byte[]> bits)
    {
        var settings = JObject.Parse(Read("qblox/settings.json"));
        var acquired = settings["sequencers"]!
            .SelectMany(entry => JObject.Parse(Read($"qblox/{entry["file"]}"))["acquisitions"]!.Children<JProperty>())
            .Select(acquisition => settings["bits"]![acquisition.Name]!);
        var results = settings["random_bits"]!.Concat(acquired).Select(name => new JProperty((string)name!, JObject.FromObject(new
        {
            acquisition = new
            {
                bins = new { threshold = bits[(string)name!].Select(bit => (double)bit), avg_cnt = Enumerable.Repeat(1, Shots) },
            },
        })));
        return scratch.Write("shots.json", new JObject(results).ToString());
    }

    /// <summary>OpenQASM has no result file, so its outputs become the columns of a CSV.</summary>
    private string SaveAsOpenPulse(Dictionary<string, byte[]> bits)
    {
        var outputs = Regex.Matches(Read("openpulse/program.qasm"), $@"output bit\[{Shots}\] (\w+);")
            .Select(output => output.Groups[1].Value).ToList();
        var rows = Enumerable.Range(0, Shots).Select(shot => string.Join(',', outputs.Select(name => bits[name][shot])));
        return scratch.Write("shots.csv", string.Join('\n', rows.Prepend(string.Join(',', outputs))));
    }
}
