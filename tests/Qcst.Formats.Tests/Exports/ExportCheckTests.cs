using System.Text.RegularExpressions;
using Qcst.Devices;
using static Qcst.Formats.Tests.ExportSamples;

namespace Qcst.Formats.Tests;

public class ExportCheckTests
{
    private static readonly Schedule Sample = Rounds(2);

    public static IEnumerable<object[]> Stacks => ControlStack.All.Select(stack => new object[] { stack.Key });

    [Theory]
    [MemberData(nameof(Stacks))]
    public void AConjugatedExportIsCaught(string stack)
    {
        var conjugated = Sample with
        {
            Waveforms = Sample.Waveforms.ToImmutableSortedDictionary(
                wave => wave.Key, wave => wave.Value.Select(Complex.Conjugate).ToImmutableArray()),
        };

        Assert.Contains("and the schedule has", Difference(stack, conjugated));
    }

    [Theory]
    [InlineData("qua")]
    [InlineData("qblox")]
    public void AnExportForTheOtherHandednessIsCaught(string stack)
    {
        var other = WiredWith(root => root["lab"]![stack]!["channels"]![Cavity]!["mixer"] = "positive");

        Assert.Matches(
            "should be at 5259983599.63 Hz|off resonance",
            Exported(stack, Sample, other).Files.Check(stack, Sample, Wired));
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void ADroppedConditionalIsCaught(string stack)
    {
        Assert.Contains(
            "at 4700 ns 'q0.drive'",
            Difference(stack, Changed<Play>(play => play.Condition == "m1" ? play with { Condition = null } : play)));
        var unfed = Changed<ShiftPhase>(shift =>
            shift.Channel == Cavity ? shift with { Phase = new(shift.Phase.Constant) } : shift);
        Assert.Contains("'cavity.drive'", Difference(stack, unfed));
    }

    [Theory]
    [InlineData("delay[40dt - ", "delay[44dt - ", "'cavity.drive'")]
    [InlineData("barrier $0, ", "barrier ", "should be")]
    [InlineData("include \"hooks.inc\";", "", "a calibrated gate")]
    public void AnOpenPulseHookThatMovesThePulsesIsCaught(string before, string after, string expected)
    {
        const string Program = "openpulse/program.qasm";
        var files = Exported("openpulse", Sample, Wired).Files;
        Assert.Contains(before, files[Program]);
        Assert.Contains(
            expected, files.SetItem(Program, files[Program].Replace(before, after)).Check("openpulse", Sample, Wired));
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void TheToleranceIsOneStep(string stack)
    {
        // The transmon's line is at scale 0.6, so a step of the converter is 1/0.6 of a step of the signal.
        Schedule Off(double steps) => Sample with
        {
            Waveforms = Sample.Waveforms.SetItem(
                "flip", Sample.Waveforms["flip"].SetItem(3, Sample.Waveforms["flip"][3] + (steps / 32768 / 0.6))),
        };

        Assert.Null(Difference(stack, Off(0.6)));
        Assert.Contains("at 2103 ns", Difference(stack, Off(1.4)));
    }

    [Theory]
    [InlineData("qua")]
    [InlineData("openpulse")]
    public void OneWrongEntryOfALargeTableIsCaught(string stack)
    {
        var right = Rounds(8, tableBits: 8);
        var last = right.Instructions.OfType<ShiftPhase>().Last();
        var table = last.Phase.Table! with { Values = last.Phase.Table!.Values.SetItem(173, 0) };
        var wrong = right with
        {
            Instructions = right.Instructions.Replace(last, last with { Phase = last.Phase with { Table = table } }),
        };

        Assert.Contains("'q0.drive' plays", Exported(stack, wrong, Wired).Files.Check(stack, right, Wired));
    }

    [Theory]
    [InlineData("qua", @"(?<=(wait|hold)\()\d+(?!.*bit_d0, bit_d1|.*\s+align\(\)\s+lab.save)")]
    [InlineData("qblox", @"(?<=(wait|upd_param) )(?!65532)\d+")]
    [InlineData("openpulse", @"\d+(?=dt)")]
    public void EveryChangedWaitIsCaught(string stack, string pattern)
    {
        var files = Exported(stack, Sample, Wired).Files;
        var waits = files.SelectMany(file => Regex.Matches(file.Value, pattern).Select(match => (file.Key, Match: match)))
            .ToList();

        Assert.True(waits.Count > 10);
        Assert.All(waits, wait =>
        {
            string text = files[wait.Key]
                .Remove(wait.Match.Index, wait.Match.Length)
                .Insert(wait.Match.Index, $"{long.Parse(wait.Match.Value, null) + 1}");
            Assert.NotNull(files.SetItem(wait.Key, text).Check(stack, Sample, Wired));
        });
    }

    [Theory]
    [InlineData("qua", @"reset_frame\(.*", "", "plays")]
    [InlineData("qua", @"reset_if_phase\(.*", "", "plays")]
    [InlineData("qua", "shot < 2000", "shot < 200", "200 shots")]
    [InlineData("qua", "> 0.00042", "> 0.00043", "threshold")]
    [InlineData("qua", "bit_m1, value_m1\\)", "bit_m0, value_m0)", "'m1' is not saved")]
    [InlineData("qua", @"assign\(bit_d1.*", "", "before this shot has written it")]
    [InlineData("qua", @"""I"": \[""con1"", 3\]", @"""I"": [""con1"", 5]", "not wired")]
    [InlineData("qua", "uint8", "uint16", "script has been changed")]
    [InlineData("qblox", "reset_ph", "nop", "plays")]
    [InlineData("qblox", "latch_rst", "wait", "plays")]
    [InlineData("qblox", "add R1,1,R1", "nop", "own bin")]
    [InlineData("qblox", "asl R2,13", "asl R2,12", "plays")]
    [InlineData("qblox", "move 2000,R0", "move 200,R0", "shot count")]
    [InlineData("qblox", @"    nop\\n", "", "straight after")]
    [InlineData("qblox", "    upd_param 16", @"nop\nnop\nnop\nnop\nupd_param 16", null)]
    [InlineData("qblox", @"trigger_address"": 2", @"trigger_address"": 3", "plays")]
    [InlineData("qblox", "322.5", "37.5", "threshold")]
    [InlineData("openpulse", @"restart \$1;", "", "plays")]
    [InlineData("openpulse", @" else \{[^}]*\}", "", "")]
    [InlineData("openpulse", "6651700000.0", "6651700001.0", "should be at 6651700000 Hz")]
    [InlineData("openpulse", @"newframe\(xy", "newframe(storage", "not wired")]
    public void AnEditIsCaughtUnlessItIsHarmless(string stack, string pattern, string replacement, string? expected)
    {
        var files = Exported(stack, Sample, Wired).Files;
        var edited = files.ToDictionary(file => file.Key, file => Regex.Replace(file.Value, pattern, replacement));

        string? difference = edited.Check(stack, Sample, Wired);

        Assert.Contains(edited, file => file.Value != files[file.Key]);
        Assert.True(expected is null ? difference is null : difference?.Contains(expected, StringComparison.Ordinal), difference);
    }

    [Fact]
    public void ASequencerThatFallsBehindRealTimeIsCaught()
    {
        string idling = string.Concat(Enumerable.Repeat(@"nop\n", 4000));
        var files = Exported("qblox", Sample, Wired).Files
            .ToDictionary(file => file.Key, file => file.Value.Replace("add R1", idling + "add R1", StringComparison.Ordinal));

        Assert.Contains("behind real time", files.Check("qblox", Sample, Wired));
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void ABitThatIsUsedBeforeItArrivesIsCaught(string stack)
    {
        var slow = WiredWith(root => root["lab"]![stack]!["feedback_latency_ns"] = 504);

        Assert.Matches(
            "4 samples before it arrives|at 2100 ns 'q0.drive'|when no readout is due",
            Exported(stack, Sample, Wired).Files.Check(stack, Sample, slow));
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void RemovingThePlaceholderGuardIsCaught(string stack)
    {
        var guards = new Regex($@"(?<=""placeholders"": \[)[^\]]*|\n{OpenPulseWriter.Guard}\(\);");
        var files = Exported(stack, Sample, Unwired).Files
            .ToDictionary(file => file.Key, file => guards.Replace(file.Value, ""));

        Assert.Contains("guard", files.Check(stack, Sample, Unwired));
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void MissingEmptyTruncatedAndDeeplyNestedFilesAreDifferences(string stack)
    {
        var files = Exported(stack, Sample, Wired).Files;
        foreach (var (path, text) in files.Where(file => !Exporters.IsTheLabs(file.Key)))
        {
            Assert.Contains(path, files.Remove(path).Check(stack, Sample, Wired));
            string nested = new Regex(@"(?<=: )\{|play\(|import [ac]")
                .Replace(text, match => match.Value + string.Concat(Enumerable.Repeat("a[", 5000)), 1);
            Assert.All(
                ["", text[..(text.Length / 2)], nested],
                garbled => Assert.NotNull(files.SetItem(path, garbled).Check(stack, Sample, Wired)));
        }
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void FuzzedFilesNeverThrow(string stack)
    {
        const int Trials = 250;
        string[] oddities = "|-|0|-1|99999999999999999999|4294967295|1e999|(|}|[|\"|null|\\n|\n|R64|@shot|\0|\ud800".Split('|');

        // Long lists of samples are passed over, or nearly every change would fall in one.
        var tokens = new Regex(@"(?<samples>(-?[01]\.\d+([-+][\d.]+im)?, ){4,})|[\w.$@]+|\S");
        var (schedule, random) = (Rounds(1), new Random(6));
        var files = Exported(stack, schedule, Wired).Files;
        var words = files.Where(file => file.Key == QuaStack.ProgramPath || !file.Key.EndsWith(".py", StringComparison.Ordinal))
            .Where(file => !Exporters.IsTheLabs(file.Key))
            .Select(file => (file.Key, Words: tokens.Matches(file.Value).Where(word => !word.Groups["samples"].Success).ToList()))
            .ToList();

        int caught = Enumerable.Range(0, Trials).Count(_ =>
        {
            var (path, all) = words[random.Next(words.Count)];
            var word = all[random.Next(all.Count)];
            string other = random.Next(2) == 0 ? oddities[random.Next(oddities.Length)] : all[random.Next(all.Count)].Value;
            return files.SetItem(path, files[path].Remove(word.Index, word.Length).Insert(word.Index, other))
                .Check(stack, schedule, Wired) is not null;
        });

        Assert.InRange(caught, Trials * 3 / 4, Trials);
    }

    private static Schedule Changed<T>(Func<T, T> change)
        where T : Instruction =>
            Sample with { Instructions = [.. Sample.Instructions.Select(step => step is T match ? change(match) : step)] };

    private static string? Difference(string stack, Schedule exported) =>
        Exported(stack, exported, Wired).Files.Check(stack, Sample, Wired);
}
