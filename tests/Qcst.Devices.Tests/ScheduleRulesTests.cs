namespace Qcst.Devices.Tests;

public class ScheduleRulesTests
{
    private static readonly Target Device = TargetFile.Load(Repository.PathOf("tests/reference/one-transmon.target.json"));
    private static readonly Schedule Valid = ScheduleFile.Load(Repository.PathOf("tests/reference/one-transmon.schedule.json"));
    private static readonly Play Flip = new(0, "q0.drive", "x180");
    private static readonly Measure Read = new(0, "q0", "m");
    private static readonly Formula ByBit = new() { Linear = [new("d0", 1)] };

    private static readonly Dictionary<string, Instruction[]> Broken = new()
    {
        ["sorted by time"] = [new ShiftPhase(100, "q0.drive", new(1)), Flip],
        ["start is not a multiple"] = [Flip with { Time = 3 }],
        ["samples are not a multiple"] = [Flip with { Waveform = "odd" }],
        ["min_pulse"] = [Flip with { Waveform = "short" }],
        ["no channel"] = [Flip with { Channel = "q1.drive" }],
        ["no waveform"] = [Flip with { Waveform = "x270" }],
        ["no qubit"] = [Read with { Qubit = "q1" }],
        ["full scale"] = [Flip with { Amplitude = -3 }],
        ["overlaps"] = [Flip, Flip with { Time = 22 }],
        ["past the duration"] = [Flip with { Time = 2900 }],
        ["is being read out"] = [Read, Flip with { Time = 398 }],
        ["is being driven"] = [Flip, Read with { Time = 22 }],
        ["deliver at t = 600"] = [Read, Flip with { Time = 598, Condition = "m" }],
        ["nothing has written"] = [new ShiftPhase(0, "q0.drive", Formula.Of(new Bit("m")))],
        ["written twice"] = [Read with { Bit = "d0" }],
        ["max_photons"] = [new Play(0, "cavity.drive", "flat")],
        ["held by a slot"] = [new Slot(0, "gate", ["cavity"], 100), new Play(98, "cavity.drive", "x90")],
    };

    public static TheoryData<string> Rules => [.. Broken.Keys];

    [Fact]
    public void TheReferenceScheduleIsValid() => Assert.Empty(ScheduleRules.Violations(Valid, Device));

    [Theory]
    [MemberData(nameof(Rules))]
    public void EachRuleIsEnforced(string rule) =>
        Assert.Contains(rule, Assert.Single(ScheduleRules.Violations(With(Broken[rule]), Device)));

    [Fact]
    public void WhatJustMeetsTheRulesIsValid() =>
        Assert.Empty(
            ScheduleRules.Violations(
                With(Flip, Read with { Time = 24 }, Flip with { Time = 424 }, Flip with { Time = 624, Condition = "m" }),
                Device));

    [Fact]
    public void AnOutputCannotReadAnUnwrittenBit() =>
        Assert.Contains("output 'x'", Assert.Single(ScheduleRules.Violations(Valid with { Instructions = [] }, Device)));

    [Fact]
    public void TheLimitsOfTheElectronicsAreEnforced()
    {
        var strict = Device with { Timing = Device.Timing with { MinWait = 16, PhaseArithmeticNs = 20, MaxLookupBits = 0 } };
        string Fault(params Instruction[] instructions) => Assert.Single(ScheduleRules.Violations(With(instructions), strict));
        Assert.Contains("min_wait", Fault(Flip, Flip with { Time = 30 }));
        Assert.Contains("silent for 20", Fault(Flip, new ShiftPhase(42, "q0.drive", ByBit)));
        Assert.Contains("max_lookup_bits", Fault(new ShiftPhase(0, "q0.drive", new() { Table = new(["d0"], [0, 1]) })));
    }

    private static Schedule With(params Instruction[] instructions) => Valid with
    {
        Instructions = [.. instructions],
        Outputs = [],
        Waveforms = Valid.Waveforms.Add("odd", Constant(17)).Add("short", Constant(14)).Add("flat", Constant(26)),
    };

    private static ImmutableArray<Complex> Constant(int samples) => [.. Enumerable.Repeat(new Complex(0.3, 0.4), samples)];
}
