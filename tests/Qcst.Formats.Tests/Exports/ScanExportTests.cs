using System.Text.RegularExpressions;
using Newtonsoft.Json.Linq;
using Qcst.Devices;
using static Qcst.Formats.Tests.ExportSamples;

namespace Qcst.Formats.Tests;

public class ScanExportTests
{
    /// <summary>Settings that differ in length, bits, lines, detunings and repeats.</summary>
    private static readonly Scan Mixed =
        new(["k"], [new([0], Rounds(2), 3), new([1], Ramsey(1), 1), new([2], Rounds(1), 2)]) { Rounds = 7 };

    public static IEnumerable<object[]> Stacks => ControlStack.All.Select(stack => new object[] { stack.Key });

    [Theory]
    [MemberData(nameof(Stacks))]
    public void SettingsThatDifferInEveryWayReadBack(string stack) => Verified(stack, Mixed, Wired);

    [Theory]
    [MemberData(nameof(Stacks))]
    public void SettingsInAnotherOrderOrNumberAreCaught(string stack)
    {
        var files = Verified(stack, Mixed, Wired).Files;
        var (first, second, third) = (Mixed.Settings[0], Mixed.Settings[1], Mixed.Settings[2]);

        Assert.NotNull(files.Check(stack, Mixed with { Settings = [first, third, second] }, Wired));
        Assert.NotNull(
            files.Check(
                stack, Mixed with { Settings = [first with { Repeats = 2 }, second with { Repeats = 2 }, third] }, Wired));
        Assert.Contains("runs 42 shots, and should run 48", files.Check(stack, Mixed with { Rounds = 8 }, Wired));
    }

    [Theory]
    [InlineData("qua", @"lab.save_setting\(setting\)", "", "its own setting")]
    [InlineData("qua", @"assign\(bit_m1, False\)", "", "before this shot has written it")]
    [InlineData("qblox", "jlt R63,6,", "jlt R63,7,", "out of step")]
    [InlineData("qblox", "jlt R63,4,", "jlt R63,5,", "in setting 2|no readout is due")]
    [InlineData("qblox", @"set_freq -?\d+", "nop", "should be at")]
    [InlineData("openpulse", @"setting\[shot\] = 2", "setting[shot] = 1", "its own setting")]
    [InlineData("openpulse", "shot % 6", "shot % 7", "a round has 7")]
    public void AnEditToTheLoopIsCaught(string stack, string pattern, string replacement, string expected)
    {
        var edited = Verified(stack, Mixed, Wired).Files
            .ToDictionary(file => file.Key, file => Regex.Replace(file.Value, pattern, replacement));

        Assert.Matches(expected, edited.Check(stack, Mixed, Wired));
    }

    [Theory]
    [InlineData("qua", "qua/config.json")]
    [InlineData("qblox", "qblox/line1_q0_drive.json")]
    public void HundredsOfSettingsShareOneWaveform(string stack, string file)
    {
        var scan = new Scan(["k"], [.. Enumerable.Range(1, 300).Select(k => new ScanSetting([k], Ramsey(k), 1 + (k % 3)))]);

        var waveforms = JObject.Parse(Verified(stack, scan, Wired).Files[file])["waveforms"]!.Children<JProperty>();

        Assert.Equal(2, waveforms.Count(waveform => !waveform.Name.StartsWith("readout", StringComparison.Ordinal)));
    }

    [Fact]
    public void QbloxPlaysMoreShotsThanAModuleHasBinsInBatches()
    {
        var files = Verified("qblox", Rounds(3), WiredWith(root => root["lab"]!["shots"] = 50_000)).Files;
        var settings = JObject.Parse(files["qblox/settings.json"]);

        Assert.Equal((50_000, 131_072 / 3), ((int)settings["shots"]!, (int)settings["batch"]!));
    }

    private static Schedule Ramsey(int k)
    {
        long wait = 24 + (400 * k);
        Instruction[] steps =
            [new Play(0, Transmon, "w", 0.5), new Play(wait, Transmon, "w", 0.5, 0.1 * k), new Measure(wait + 24, "q0", "m0")];
        var schedule = Of(wait + 724, steps, ("w", Bump(24, 1)));
        return schedule with { DetuningsHz = schedule.DetuningsHz.Add(Transmon, -1234.5 * k) };
    }
}
