using Newtonsoft.Json.Linq;
using Qcst.Hardware;

namespace Qcst.Cli.Tests;

public sealed class ReportTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    private string Folder => scratch.PathOf("out");

    private string Page => File.ReadAllText(Path.Combine(Folder, "report.html"));

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ThePageStandsAloneAndIsTheSameEveryTime()
    {
        Compile("quadrature.json");
        Tool.Succeed("report", Folder, "--noise", "--shots", "50");
        Tool.Succeed("report", Folder, "--noise", "--shots", "50", "--out", scratch.PathOf("again.html"));
        Assert.Equal(Page, File.ReadAllText(scratch.PathOf("again.html")));
        Assert.Matches(
            "(?s)VERIFIED[^<]*noise, the total error is 0.*Error budget.*total with noise.*Output x.*With noise.*Output x"
            + ".*q0\\.longitudinal"
            + ".*Path of cavity.*<b>registers</b>.*waveform memory",
            Page);
        Assert.DoesNotMatch("(src|href)=\"(?!#|data:)", Page);
    }

    [Theory]
    [InlineData("amplitude", "0.1", false)]
    [InlineData("waveform", "\"</script>\"", true)]
    [InlineData("channel", "\"<b>nowhere\"", true)]
    [InlineData("t", "40000000", true)]
    public void AScheduleThatFailsStillGetsAPage(string key, string value, bool invalid)
    {
        Compile("quadrature.json");
        EditSchedule(schedule =>
            schedule["instructions"]!.First(step => (string?)step["op"] == "play")[key] = JToken.Parse(value));
        Assert.Equal(1, Tool.Run("report", Folder).Status);
        Assert.Contains("NOT VERIFIED", Page);
        Assert.Equal(invalid, Page.Contains("Not drawn: instructions[", StringComparison.Ordinal));
        Assert.Equal(2, Page.Split("</script>").Length - 1);
        Assert.DoesNotContain("<b>nowhere", Page);
    }

    [Fact]
    public void AScheduleWithOtherOutputsStillGetsAPage()
    {
        Compile("quadrature.json");
        EditSchedule(schedule => schedule["outputs"] = new JObject { ["y"] = schedule["outputs"]!["x"] });
        Assert.Equal(1, Tool.Run("report", Folder).Status);
        Assert.Contains("Not drawn: the schedule has no output", Page);
    }

    [Fact]
    public void AnOwnCircuitGetsACurveForEachOutput()
    {
        Compile("sum.qasm");
        Tool.Succeed("report", Folder);
        var outputs = (JObject)JObject.Parse(File.ReadAllText(Path.Combine(Folder, "schedule.json")))["outputs"]!;
        Assert.NotEmpty(outputs);
        Assert.All(outputs.Properties(), output => Assert.Contains($">Output {output.Name}<", Page));
    }

    [Fact]
    public void AnSvgNameGetsTheOverview()
    {
        Compile("quadrature.json");
        Tool.Succeed("report", Folder, "--out", scratch.PathOf("overview.svg"));
        Assert.Superset(
            new HashSet<string> { "q0.drive", "time (µs)", "emulated", "ideal" },
            SvgText.Labels(File.ReadAllText(scratch.PathOf("overview.svg"))).ToHashSet());
    }

    [Fact]
    public void AScanListsItsSettingsAndDrawsOne()
    {
        var program = JObject.Parse(File.ReadAllText(Tool.Example("quadrature.json")));
        (program["bits"], program["spacing"], program["tolerance"]) = (3, 0.8, 0.5);
        program["scan"] = JObject.Parse("""{"angle": [0, 0.75]}""");
        program.Remove("angle");
        Tool.Succeed("compile", scratch.Write("scan.json", program.ToString()), "--target", "longitudinal-12", "--out", Folder);
        Tool.Succeed("report", Folder);
        Assert.Matches("(?s)pictures below are of setting [01].*<th>1</th><td>0.75</td>.*Output x", Page);
    }

    [Fact]
    public void BadPathsAreRefused()
    {
        Tool.Run("report", Folder).AssertRefused("no such folder");
        Tool.Run("report", Folder, "--out", "schedule.json").AssertRefused("--out", ".html");
    }

    private void Compile(string example) =>
        Tool.Succeed("compile", Tool.Example(example), "--target", "longitudinal-12", "--out", Folder);

    private void EditSchedule(Action<JObject> edit)
    {
        string path = Path.Combine(Folder, "schedule.json");
        var schedule = JObject.Parse(File.ReadAllText(path));
        edit(schedule);
        File.WriteAllText(path, schedule.ToString());
    }
}
