using System.Text.RegularExpressions;
using Newtonsoft.Json.Linq;
using Qcst.Devices;
using Qcst.Files;
using static Qcst.Formats.Tests.ExportSamples;

namespace Qcst.Formats.Tests;

public class QuaTimingTests
{
    private static readonly Schedule Sample = Rounds(3);
    private static readonly Scan Alone = Exporters.Alone(Sample);
    private static readonly ImmutableSortedDictionary<string, string> Files = Exported("qua", Sample, Wired).Files;
    private static readonly Dictionary<string, long> Stalls = new() { ["m0"] = 100, ["m1"] = 300, ["m2"] = 212 };

    [Fact]
    public void StrictTimingHoldsOnlyPlainPulses()
    {
        string program = Files[QuaStack.ProgramPath];
        var blocks = Regex.Matches(program, @"(?m)^( +)with strict_timing_\(\):\n(\1 .*\n)+");

        Assert.True(blocks.Count >= 3);
        Assert.All(blocks, block => Assert.DoesNotMatch("measure|assign|cond|hold", block.Value));
        Assert.DoesNotMatch(@"\bamp\(", program);
    }

    [Fact]
    public void AStallDelaysEverythingAfterItAndNothingElse()
    {
        // Round k reads at 924 + 2600 k ns, and its reset pulse at 2100 + 2600 k ns is the first thing to wait for that bit.
        long Late(long time) => time + Stalls.Values.Where((_, round) => time >= 2100 + (2600 * round)).Sum();
        var stretched = Sample with
        {
            Duration = Late(Sample.Duration),
            Instructions = [.. Sample.Instructions.Select(step => step with { Time = Late(step.Time) })],
        };

        var played = new QuaRehearsal(Files.Text, Alone, Wired, bit => Stalls[bit]).Played().Settings[0].Schedule;

        Assert.Null(Stalled(stretched));
        Assert.NotNull(Stalled(Sample));
        Assert.Equal(stretched.Instructions.Select(step => step.Time), played.Instructions.Select(step => step.Time));

        static string? Stalled(Schedule schedule) =>
            Exporters.Check(StackNames.Parse("qua"), Files.Text, Exporters.Alone(schedule), Wired, bit => Stalls[bit]);
    }

    [Fact]
    public void TimeStampsGiveBackEachStallEvenWhenTheCounterWraps()
    {
        var stamps = StampsWithStalls();
        foreach (var stamp in stamps["cycles"]!.Values().Values<JValue>().ToList())
        {
            stamp!.Value = ((long)stamp + (1L << 32) - 626_000) % (1L << 32);
        }

        var read = Read(stamps);

        // Only a conditional pulse follows the last bit, and that has no stamp.
        Assert.Equal(Stalls.Take(2), read.Stalls.Select(seen => KeyValuePair.Create(seen.Key, seen.Value.Distinct().Single())));
        Assert.Equal((16, 0), (read.Shots, read.Unexplained));
    }

    [Fact]
    public void ALineThatSlipsAloneIsNotTakenForAStall()
    {
        var stamps = StampsWithStalls();
        var cavity = stamps["cycles"]!["line0_cavity_drive"]!;
        cavity[1] = (long)cavity[1]! + 10;

        Assert.Equal(40, Read(stamps).Unexplained);
    }

    [Theory]
    [InlineData("program_sha256", "\"0\"", "another program")]
    [InlineData("cycles", "{}", "too few time stamps")]
    public void OtherTimeStampsAreRefused(string key, string value, string cause)
    {
        var stamps = StampsWithStalls();
        stamps[key] = JToken.Parse(value);

        Assert.Contains(cause, Assert.Throws<QcstException>(() => Read(stamps)).Message);
    }

    [Fact]
    public void AStallInTheTargetComesOutOfTheWaitAfterIt()
    {
        var known = WiredWith(root => root["lab"]!["qua"]!["stalls_ns"] = new JObject { ["m1"] = 100 });
        var tooLong = WiredWith(root => root["lab"]!["qua"]!["stall_ns"] = 400);

        Assert.NotNull(Verified("qua", Sample, known).Files.Check("qua", Sample, Wired));
        Assert.Contains("never all silent", Refusal("qua", Sample, tooLong));
        Assert.Equal(272 + 16 + 64 + 400, Exporters.Constrain(tooLong, [StackNames.Parse("qua")]).Timing.FeedbackLatencyNs);
    }

    [Fact]
    public void AReadoutThatNothingIsFedFromStillPauses()
    {
        var schedule = Of(2024, [new Measure(0, "q0", "m"), new Play(2000, Transmon, "w")], ("w", Bump(24, 1)));

        Assert.Contains("lab.hold(4, [bit_m]", Verified("qua", schedule, Wired).Files[QuaStack.ProgramPath]);
    }

    [Theory]
    [InlineData(@"(lab.hold.*bit_m0.*\n)( +(align|wait).*\n)+", "$1", "drift apart")]
    [InlineData(@"(condition=bit_m0\)\n) +align\(\)\n", "$1", "drift apart")]
    [InlineData(@"(hold\(4, \[bit_m0), [^]]*", "$1", "only plain pulses")]
    [InlineData(@"frame_rotation_2pi\(turn_1,", "frame_rotation_2pi(Util.cond(bit_m0, 0.1, 0.0),", "only plain pulses")]
    [InlineData(", keep_phase=True", "", "not one that exports use")]
    [InlineData(@"lab.prepare\(\)", "", "preparation hook must be called")]
    [InlineData(@"lab.gate\(0, (\S+), 10\)", "wait(10, $1)", "not called in its slot")]
    [InlineData(@"\A(?s)(.*)lab.prepare\(\)(.*?)lab.save", "$1$2lab.prepare()\n        lab.save", "preparation hook")]
    public void AnEditThatWouldLetAStallDoHarmIsCaught(string pattern, string replacement, string expected)
    {
        var edited = Files.SetItem(QuaStack.ProgramPath, Regex.Replace(Files[QuaStack.ProgramPath], pattern, replacement));

        Assert.Contains(expected, edited.Check("qua", Sample, Wired));
    }

    private static JObject StampsWithStalls() =>
        JObject.Parse(new QuaRehearsal(Files.Text, Alone, Wired, bit => Stalls[bit]).StampsJson());

    private static QuaStampReader Read(JObject stamps) =>
        new(new JsonField(stamps, null), new QuaRehearsal(Files.Text, Alone, Wired));
}
