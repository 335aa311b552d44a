using System.Globalization;
using System.Text;
using Newtonsoft.Json.Linq;
using Qcst.Files;

namespace Qcst.Devices.Tests;

public sealed class FileTests : IDisposable
{
    private static readonly string TargetText = File.ReadAllText(Repository.PathOf("tests/reference/one-transmon.target.json"));
    private readonly ScratchFolder scratch = new();

    public static TheoryData<string> ShippedTargets => [.. TargetFile.Shipped];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(ShippedTargets))]
    public void AWrittenTargetKeepsEveryFigure(string name)
    {
        var written = JObject.Parse(TargetFile.Write(TargetFile.Load(name)));
        foreach (
            var value in JObject.Parse(File.ReadAllText(Repository.PathOf($"targets/{name}.json")))
                .Descendants().OfType<JValue>())
        {
            var found = written.SelectToken(value.Path) ?? 0;
            Assert.True(
                value.Type == JTokenType.String ? (string?)found == (string?)value : (double)found == (double)value,
                value.Path);
        }
    }

    [Fact]
    public void AScheduleKeepsEveryDigitUnderADecimalCommaLocale()
    {
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat = new NumberFormatInfo { NumberDecimalSeparator = ",", NegativeSign = "−" },
        };
        try
        {
            ImmutableArray<Complex> samples = [new(1e-05, -1.1E-1), new(2, Math.PI)];
            var schedule = ScheduleFile.Load(Repository.PathOf("tests/reference/one-transmon.schedule.json"));
            schedule = schedule with { Waveforms = schedule.Waveforms.Add("odd \"name\"\n", samples) };
            var read = ScheduleFile.Load(scratch.Write("schedule.json", ScheduleFile.Write(schedule)));
            Assert.Equal(samples.ToArray(), read.Waveforms["odd \"name\"\n"]);
            Assert.Equal(
                schedule.Instructions.Select(step => step.ToString()),
                read.Instructions.Select(step => step.ToString()));
            Assert.Equal(schedule.Outputs[0].ToString(), read.Outputs[0].ToString());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    public void AFileAsPeopleSaveItReadsTheSame(string encodingName, bool marked)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        string text =
            "// χ from Tuesday\n" + TargetText.Replace("900}", "900, /* measured */ }").Replace("24}", "24},") + "// end";
        File.WriteAllBytes(
            scratch.PathOf("t.json"),
            [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text.ReplaceLineEndings("\r\n"))]);
        Assert.Equal(
            TargetFile.Write(TargetFile.Load(scratch.Write("clean.json", TargetText))),
            TargetFile.Write(TargetFile.Load(scratch.PathOf("t.json"))));
    }

    [Theory]
    [InlineData("\"chi_hz\"", "\"chi_Hz\"", "line 13", "Did you mean 'chi_hz'?")]
    [InlineData("\"kerr_hz\": -1", "\"t1_us\": 10, \"t2_us\": 21", "modes[0].t2_us", "more than twice")]
    [InlineData("\"kerr_hz\": -1", "\"kerr_hz\": NaN", "modes[0].kerr_hz", "not finite")]
    [InlineData("\"kerr_hz\": -1", "\"kerr_hz\": \"-1\"", "modes[0].kerr_hz", "a number")]
    [InlineData("\"kerr_hz\": -1", "\"kerr_hz\": -1, \"kerr_hz\": 1", "line 7", "already exists")]
    [InlineData("\"kerr_hz\": -1", "\"kerr_hz\": -1,5", "line 7", "-1,5 has a comma in it")]
    [InlineData("\"kerr_hz\": -1", "“kerr_hz”: -1", "line 7", "curly")]
    [InlineData("{\"qubit\": \"q0\"", "{\"qubit\": \"q1\"", "dispersive[0].qubit", "Did you mean 'q0'?")]
    [InlineData("\"version\": 1", "\"version\": 2, \"novel\": 1", "version", "newer than this release")]
    [InlineData("qcst-target", "qcst-program", "format", "'qcst-target' is needed")]
    public void ABadTargetGetsFilePlaceAndCause(string from, string to, string place, string cause)
    {
        string path = scratch.Write("t.json", TargetText.Replace(from, to));
        var error = Assert.Throws<QcstException>(() => TargetFile.Load(path));
        Assert.Equal(path, error.File);
        Assert.Contains(place, error.Place);
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void ACodePageIsNotGuessed()
    {
        File.WriteAllBytes(scratch.PathOf("t.json"), Encoding.Latin1.GetBytes(TargetText.Replace("one-transmon", "µ-wave")));
        Assert.Contains(
            "line 4: the text is not UTF-8",
            Assert.Throws<QcstException>(() => TargetFile.Load(scratch.PathOf("t.json"))).Message);
    }

    [Fact]
    public void DeepOrOversizedInputIsRefused()
    {
        Assert.Contains(
            "limit of 32",
            Assert.Throws<QcstException>(() => JsonFile.Parse(new string('[', 100_000), "t.json")).Message);
        using (var stream = File.Create(scratch.PathOf("big.json")))
        {
            stream.SetLength(TextFile.DefaultLimit + 1);
        }

        Assert.Contains(
            "limit of 64 MB",
            Assert.Throws<QcstException>(() => TargetFile.Load(scratch.PathOf("big.json"))).Message);
    }

    [Theory]
    [InlineData("target")]
    [InlineData("schedule")]
    public void MangledFilesAreReadOrRefused(string kind)
    {
        var device = TargetFile.Read(JsonFile.Parse(TargetText, null));
        int refused = Mangler.CountRefusals(
            File.ReadAllText(Repository.PathOf($"tests/reference/one-transmon.{kind}.json")),
            text =>
                _ =
                    kind == "target"
                        ? TargetWarnings.For(TargetFile.Read(JsonFile.Parse(text, "t.json"))).Count()
                        : ScheduleRules.Violations(ScheduleFile.Read(JsonFile.Parse(text, "s.json")), device).Count());
        Assert.InRange(refused, 1, Mangler.Trials - 1);
    }

    [Fact]
    public void AFailedWriteLeavesEarlierFilesWhole()
    {
        string first = scratch.Write("first", "old");
        Assert.Throws<QcstException>(() => AtomicFile.WriteAll(
            [(first, writer => writer.Write("new")), (scratch.PathOf("second"), _ => throw new IOException("disk full"))]));
        Assert.Equal("old", File.ReadAllText(first));
        Assert.Equal([first], Directory.GetFiles(scratch.Root));
    }
}
