using Newtonsoft.Json.Linq;
using Qcst.Devices;
using Qcst.Files;
using static Qcst.Formats.Tests.ExportSamples;

namespace Qcst.Formats.Tests;

public class ExportLimitTests
{
    private static readonly ControlStack[] All = [.. ControlStack.All];
    private static readonly Target ReferenceTarget = TargetFile.Load(
        Repository.PathOf("tests/reference/one-transmon.target.json"));
    private static readonly Schedule Reference = ScheduleFile.Load(
        Repository.PathOf("tests/reference/one-transmon.schedule.json"));

    [Fact]
    public void ConstrainAddsEachStacksLimits()
    {
        var target = ReferenceTarget with { Timing = new Timing(1, 6, 8, 200) };

        Assert.Equal(target.Timing, Exporters.Constrain(target, [StackNames.Parse("openpulse")]).Timing);
        Assert.Equal(
            new Timing(1, 12, 16, 252 + 16 + 64) { MinWait = 16, PhaseArithmeticNs = 16, LookupNs = 64, MaxLookupBits = 12 },
            Exporters.Constrain(target, [StackNames.Parse("qua")]).Timing);
        Assert.Equal(
            new Timing(1, 12, 16, 392 + (2 * 16)) { MinWait = 8, PhaseArithmeticNs = 16, LookupNs = 3 * 16, MaxLookupBits = 2 },
            Exporters.Constrain(target, [StackNames.Parse("qblox")]).Timing);
    }

    [Fact]
    public void ConstrainIsIdempotentAndNeverLoosens()
    {
        var strict = Wired with
        {
            Timing = new Timing(1, 8, 32, 900) { MinWait = 24, PhaseArithmeticNs = 40, LookupNs = 300, MaxLookupBits = 1 },
        };
        var once = Exporters.Constrain(Wired, All);

        Assert.Equal(strict.Timing, Exporters.Constrain(strict, All).Timing);
        Assert.Equal(once.Timing, Exporters.Constrain(once, All.Reverse()).Timing);
        Assert.Empty(ScheduleRules.Violations(Rounds(3), once));
    }

    [Fact]
    public void AWindowThatOutlastsTheReadoutLengthensTheLatency()
    {
        var target = WiredWith(root => root["lab"]!["qua"]!["readouts"]!["q0"]!["pulse_ns"] = 600);

        Assert.Equal(
            196 + 600 - 700 + 272 + 16 + 64, Exporters.Constrain(target, [StackNames.Parse("qua")]).Timing.FeedbackLatencyNs);
    }

    [Fact]
    public void TheReferenceScheduleIsPlayedAsItStandsOrRefusedByName()
    {
        var instant =
            ReferenceTarget with { Lab = """{"qua": {"feedback_latency_ns": 200, "phase_arithmetic_ns": 0, "lookup_ns": 0}}""" };

        Verified("openpulse", Reference, ReferenceTarget);
        Verified("qua", Reference, instant);
        Assert.Contains("feedback latency", Refusal("qua", Reference, ReferenceTarget));
        Assert.Contains("feedback latency", Refusal("qblox", Reference, ReferenceTarget));
    }

    [Theory]
    [InlineData("qua")]
    [InlineData("qblox")]
    public void WhatAnInstrumentCannotTimeIsRefused(string stack)
    {
        var fine = Unwired with { Timing = new Timing(1, 1, 1, 0) };
        Play first = new(0, Transmon, "w"), second = new(22, Transmon, "w");
        Schedule With(params Instruction[] steps) => Of(2000, steps, ("w", Bump(22, 1))) with { RandomBits = ["d"] };

        Assert.Contains("sample period", Refusal(stack, With(first), fine with { Timing = fine.Timing with { SampleNs = 0.5 } }));
        Assert.Contains("grid of 4 ns", Refusal(stack, With(first, second with { Condition = "d" }), fine));
        Assert.Contains("clock grid", Refusal(stack, With(new Measure(2, "q0", "m")), fine));
        Assert.Contains("full scale", Refusal(stack, With(first with { Amplitude = 1.1 }), fine));
        Assert.Contains(
            "intermediate frequency",
            Refusal(stack, With(first) with { DetuningsHz = Reference.DetuningsHz.Add(Transmon, 6e8) }, fine));
    }

    [Fact]
    public void QbloxNeedsSilenceForItsPhaseArithmetic()
    {
        Instruction[] steps =
            [new Play(0, Transmon, "w"), new ShiftPhase(24, Transmon, Formula.Of(new Bit("d"))), new Play(24, Transmon, "w")];
        var schedule = Of(48, steps, ("w", Bump(24, 1))) with { RandomBits = ["d"] };

        Assert.Contains("phase arithmetic", Refusal("qblox", schedule, Unwired));
        Verified("qua", schedule, Unwired);
    }

    [Theory]
    [InlineData("qua", 32_500)]
    [InlineData("qblox", 8_192)]
    public void WaveformMemoryIsFilledToTheLastSampleAndNoFurther(string stack, int longest)
    {
        var random = new Random(2);
        ImmutableArray<Complex> noise =
            [.. Enumerable.Range(0, longest + 4).Select(_ => new Complex(random.NextDouble(), random.NextDouble()) / 2)];
        Schedule Noise(int length) => Of(length, [new Play(0, Transmon, "w")], ("w", noise[..length]));

        Verified(stack, Noise(longest), Wired);
        Assert.Contains($"needs {2 * (longest + 4)} waveform samples", Refusal(stack, Noise(longest + 4), Wired));
    }

    [Theory]
    [InlineData("qua", "instructions", 10, "instruction memory")]
    [InlineData("qblox", "instructions", 60, "instruction memory")]
    [InlineData("openpulse", "instructions", 10, "instruction memory")]
    [InlineData("qua", "max_lookup_bits", 1, "lookup table")]
    [InlineData("qblox", "max_lookup_bits", 1, "lookup table")]
    public void ALimitFromTheLabSectionIsEnforced(string stack, string key, int value, string named) =>
        Assert.Contains(
            named,
            Refusal(stack, Rounds(3), WiredWith(root => root["lab"]![stack]![key] = value)));

    [Fact]
    public void QbloxRefusesWhatItsTriggersAndModulesCannotCarry()
    {
        var pair = Exporters.Constrain(TargetFile.Load("longitudinal-12"), All);
        string drive = pair.QubitDrive(0)!.Name;
        Play[] resets = [new(2000, drive, "w", Condition: "a"), new(2100, drive, "w", Condition: "b")];
        Schedule Apart(int ns) =>
            Of(3000, [new Measure(0, "q0", "a"), new Measure(ns, "q1", "b"), .. resets], ("w", Bump(24, 1)));

        Verified("qblox", Apart(252), pair);
        Verified("qblox", Rounds(15), Unwired);
        Assert.Contains("trigger network", Refusal("qblox", Apart(248), pair));
        Assert.Contains("15 trigger addresses", Refusal("qblox", Rounds(16), Unwired));
        Assert.Contains("over 6 sequencers", Refusal("qblox", Rounds(12), Wired));
    }

    [Fact]
    public void LinesThatShareAnOutputAreWarnedOf()
    {
        var shared = WiredWith(root =>
        {
            root["lab"]!["openpulse"]!["channels"]![Transmon] = new JObject { ["port"] = "storage", ["scale"] = 1 };
        });

        Assert.Contains(
            Verified("openpulse", Rounds(1), shared).Warnings,
            warning => warning.Contains("share an output", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("\"shots\": 2000", "\"shot\": 2000", "unknown key 'shot'")]
    [InlineData(", \"threshold\": 0.00042", "", "'threshold' is missing")]
    [InlineData("\"mixer\": \"negative\", \"scale\": 0.9}", "\"scale\": 0.9}", "'mixer' is missing")]
    [InlineData("\"q0.drive\": {\"slot\"", "\"q1.drive\": {\"slot\"", "unknown key 'q1.drive'")]
    [InlineData("\"lo_hz\": 6570000000", "\"lo_hz\": 6.57", "intermediate frequency limit")]
    [InlineData("\"pulse_ns\": 480", "\"pulse_ns\": 482", "4 ns clock")]
    [InlineData("\"pulse_ns\": 480", "\"pulse_ns\": 800", "outlasts")]
    [InlineData("[3, 4]", "[2, 4]", "shares an output")]
    [InlineData("[3, 4]", "[3, 3]", "two different ports")]
    [InlineData("\"storage\"", "\"x; reset $0\"", "cannot be a name")]
    [InlineData("\"scale\": 0.6", "\"scale\": 1.5", "above the limit")]
    public void AFaultInTheLabSectionIsNamedWithItsLine(string right, string wrong, string named)
    {
        string text = File.ReadAllText(Repository.PathOf("examples/lab-target.json"));
        var root = JsonFile.Parse(text.Replace(right, wrong, StringComparison.Ordinal), "mine.json");
        var target = TargetFile.Read(root);

        var error = Assert.Throws<QcstException>(() => Exporters.CheckLab(root, target));

        Assert.Contains(named, error.Message);
        Assert.Matches(@"^mine.json: line [2-6]\d, column \d+, lab", error.Message);
        Assert.StartsWith("mine.json: lab", Assert.Throws<QcstException>(() => Exporters.Constrain(target, All)).Message);
    }
}
