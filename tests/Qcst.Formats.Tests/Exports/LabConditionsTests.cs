using System.Text.RegularExpressions;
using Newtonsoft.Json.Linq;
using Qcst.Devices;
using static Qcst.Formats.Tests.ExportSamples;

namespace Qcst.Formats.Tests;

/// <summary>What a real lab adds to a schedule: delays, heralds, choices between pulses, and the limits of its outputs.</summary>
public class LabConditionsTests
{
    public static IEnumerable<object[]> Stacks => ControlStack.All.Select(stack => new object[] { stack.Key });

    [Theory]
    [MemberData(nameof(Stacks))]
    public void DelayedLinesReadBackOnlyAgainstTheirOwnDelays(string stack)
    {
        var schedule = Rounds(2);
        schedule = schedule with { Instructions = [.. schedule.Instructions.Where(step => step is not Slot)] };
        foreach (var (cavity, qubit) in new (double, double)[] { (7.2, 0), (-9, 0), (3, 13), (0, -6) })
        {
            var files = Verified(stack, schedule, Delayed(cavity, qubit)).Files;

            Assert.NotNull(files.Check(stack, schedule, Delayed(cavity + 1, qubit)));
        }
    }

    [Fact]
    public void ALineThatArrivesLateIsSentEarly()
    {
        var schedule = Of(24, [new Play(0, Cavity, "w", 0.01), new Play(0, Transmon, "w")], ("w", Bump(24, 1)));

        string text = Verified("openpulse", schedule, Delayed(cavity: 8, qubit: 0)).Files[OpenPulseWriter.Path];

        // After the gap for preparation the cavity's pulse starts at once, and the qubit's 8 ns later.
        const string Gap = @"delay\[2000dt - durationof\(.*\)\]";
        Assert.Matches(Gap + @" \$0;\s+(turn\S+ \$0;\s+)?pulse_0\S+ \$0;", Regex.Replace(text, @".*\$1.*\n", ""));
        Assert.Matches(
            Gap + @" \$1;\s+idle_8 \$1;\s+(turn\S+ \$1;\s+)?pulse_0\S+ \$1;", Regex.Replace(text, @".*\$0.*\n", ""));
    }

    [Fact]
    public void WhatIsLeftOfADelayIsWarnedOf() => Assert.Contains(
        Verified("qua", Rounds(1), Delayed(cavity: 6, qubit: 0)).Warnings,
        warning => warning.Contains("leaves 2.0 ns", StringComparison.Ordinal));

    [Theory]
    [MemberData(nameof(Stacks))]
    public void AHeraldedScheduleReadsBack(string stack)
    {
        var target = Exporters.Constrain(Delayed(cavity: 4, qubit: 8), [StackNames.Parse(stack)]);
        var leavesState = Of(24, [new Play(0, Transmon, "w"), new ShiftPhase(24, Cavity, new Formula(0.3))], ("w", Bump(24, 1)));

        var rounds = Rounds(2);
        var plain = rounds.Instructions.Select(step => step is Play { Time: 0 } play ? play with { Condition = null } : step);

        Verified(stack, Herald.Before(rounds with { Instructions = [.. plain] }, target), target);
        Verified(stack, Herald.Before(leavesState with { PreparedAt = 24 }, target), target);
    }

    [Theory]
    [InlineData("qua")]
    [InlineData("openpulse")]
    public void PulsesThatOverlapUnderExclusiveConditionsReadBack(string stack)
    {
        BitValue a = new("a", true), b = new("b", true), notA = new("a", false), notB = new("b", false);
        Instruction[] steps =
        [
            new Measure(0, "q0", "a"), new Measure(1200, "q0", "b"),
            new Play(2400, Transmon, "long", 0.9, 0.2) { When = [a, notB] },
            new Play(2400, Cavity, "long", 0.02, 1) { When = [a, notB] },
            new Play(2400, Transmon, "short", 0.5, -1) { When = [notA] },
            new Play(2412, Cavity, "long", 0.03, 2) { When = [a, b] },
            new Play(2480, Transmon, "short"),
        ];
        var schedule = Of(2600, steps, ("long", Bump(80, 1)), ("short", Bump(24, 1)));

        Verified(stack, schedule, Wired);
        Assert.Contains("can only skip a pulse", Refusal("qblox", schedule, Wired));
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void APulseThatNeedsBitsToBeZeroReadsBack(string stack)
    {
        Instruction[] steps =
        [
            new Measure(0, "q0", "a"), new Measure(1200, "q0", "b"),
            new Play(2400, Transmon, "w") { When = [new("a", false), new("b", false)] }, new Play(2424, Transmon, "w"),
        ];

        Verified(stack, Of(2448, steps, ("w", Bump(24, 1))), Wired);
    }

    // The first row of the matrix has the length 1.1, so 0.5 V · 0.9 · 1.1 + 0.035 V = 0.53 V.
    [Fact]
    public void AQuaOutputThatClipsAfterItsMixerMatrixIsRefusedAndFailsItsCheck()
    {
        Target With(double offset) => WiredWith(root => ((JObject)root["lab"]!["qua"]!["channels"]![Transmon]!).Merge(
            JObject.FromObject(new { scale = 0.9, correction = new[] { 0.88, 0.66, 0, 1 }, offsets_v = new[] { offset, 0 } }),
            new JsonMergeSettings { MergeArrayHandling = MergeArrayHandling.Replace }));
        var schedule = Of(16, [new Play(0, Transmon, "w")], ("w", [.. Enumerable.Repeat(Complex.ImaginaryOne, 16)]));
        var edited = Verified("qua", schedule, With(0.003)).Files
            .ToDictionary(file => file.Key, file => file.Value.Replace("0.003", "-0.035", StringComparison.Ordinal));

        Assert.Contains("reaches 0.53 V", Refusal("qua", schedule, With(-0.035)));
        Assert.Contains("clips", edited.Check("qua", schedule, With(-0.035)));
    }

    [Theory]
    [InlineData(0.49)]
    [InlineData(2.01)]
    public void AQbloxGainRatioOutOfRangeIsRefused(double ratio) => Assert.Contains(
        "0.5 to 2",
        Refusal("qblox", Rounds(1), WiredWith(root => root["lab"]!["qblox"]!["channels"]![Cavity]!["correction"]![0] = ratio)));

    [Fact]
    public void AQuaReadoutMayHaveOneInput()
    {
        var files = Verified("qua", Rounds(1), WiredWith(root =>
            root["lab"]!["qua"]!["readouts"]!["q0"]!["inputs"] = new JArray(2))).Files;

        Assert.Contains("demod.full(\"cos\", value_m0, \"out1\")", files["qua/program.py"]);
        Assert.Equal(2, (int)JObject.Parse(files["qua/config.json"])["elements"]!["readout0_q0"]!["outputs"]!["out1"]![1]!);
    }

    [Fact]
    public void NoOpenPulseDefcalHasADurationAsItsParameter() =>
        Assert.DoesNotMatch(@"defcal \w+\(duration", Verified("openpulse", Rounds(1), Wired).Files[OpenPulseWriter.Path]);

    private static Target Delayed(double cavity, double qubit) =>
        Wired with { Channels = [Wired.Channels[0] with { DelayNs = cavity }, Wired.Channels[1] with { DelayNs = qubit }] };
}
