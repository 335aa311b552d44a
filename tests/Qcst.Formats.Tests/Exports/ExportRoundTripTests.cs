using System.Globalization;
using CsCheck;
using Newtonsoft.Json.Linq;
using Qcst.Devices;
using static Qcst.Formats.Tests.ExportSamples;

namespace Qcst.Formats.Tests;

public class ExportRoundTripTests
{
    public static IEnumerable<object[]> Stacks => ControlStack.All.Select(stack => new object[] { stack.Key });

    [Theory]
    [MemberData(nameof(Stacks))]
    public void EveryKindOfInstructionReadsBack(string stack)
    {
        var export = Verified(stack, Rounds(7), Wired);

        Assert.Contains("40 ns open from 0 ns for the gate 'gate'", Assert.Single(export.Warnings));
        Assert.Contains(
            export.Files.Values,
            text => text.Contains("SLOT gate: the gate under test takes the next 40 ns", StringComparison.Ordinal));
        Assert.All(export.Files.Keys, path => Assert.StartsWith($"{stack}/", path, StringComparison.OrdinalIgnoreCase));
    }

    [Theory]
    [InlineData("qua")]
    [InlineData("openpulse")]
    public void SixteenRoundsWithTablesReadBack(string stack) => Verified(stack, Rounds(16, tableBits: 5), Wired);

    [Theory]
    [MemberData(nameof(Stacks))]
    public void ATargetWithNoLabSectionGetsMarkedPlaceholders(string stack)
    {
        var export = Verified(stack, Rounds(3), Unwired);
        var (folder, guard) = (stack, OpenPulseWriter.Guard);

        Assert.Contains(
            export.Warnings,
            warning => warning.Contains("placeholders for wiring and readout calibration", StringComparison.Ordinal));
        Assert.Contains(
            stack == "openpulse"
                ? $"\n{guard}();"
                : """ "placeholders": ["channels.cavity.drive", "channels.q0.drive", "readouts.q0"]""",
            export.Files[stack == "openpulse" ? OpenPulseWriter.Path : $"{folder}/settings.json"]);
    }

    [Fact]
    public void WiredDrivesDoNotHideAMissingReadoutCalibration()
    {
        var export = Verified("qua", Rounds(1), WiredWith(root => root["lab"]!["qua"]!["readouts"]!.Parent!.Remove()));

        Assert.Equal(["readouts.q0"], JObject.Parse(export.Files["qua/settings.json"])["placeholders"]!.Values<string>());
    }

    // A tone at LO − IF carries the conjugate, so 0.02 + 0.04i at scale 0.9 must leave an OPX+ as 0.5 V · 0.9 · (0.02 − 0.04i).
    [Fact]
    public void ANegativeMixerIsGivenTheConjugateAndTheOppositeFrequency()
    {
        var schedule =
            Of(16, [new Play(0, Cavity, "w")], ("w", [new Complex(0.02, 0.04), .. Enumerable.Repeat(new Complex(0.05, 0), 15)]));
        schedule = schedule with { DetuningsHz = schedule.DetuningsHz.Add(Cavity, -500_000) };

        var files = Verified("qua", schedule, Wired).Files;
        var config = JObject.Parse(files["qua/config.json"]);

        Assert.Contains(
            $"\"line0_cavity_drive\", {5_360_000_000 - (5_260_000_000 - 500_000)}, keep_phase", files["qua/program.py"]);
        Assert.Equal(
            5_360_000_000 - 5_260_000_000,
            (long)config["elements"]!["line0_cavity_drive"]!["intermediate_frequency"]!);
        Assert.Equal(0.009, (double)config["waveforms"]!["line0_cavity_drive_pulse0_i"]!["samples"]![0]!, 8);
        Assert.Equal(-0.018, (double)config["waveforms"]!["line0_cavity_drive_pulse0_q"]!["samples"]![0]!, 8);
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void ShortWaitsArePaddedAndTheChannelsStayAligned(string stack)
    {
        var target = Wired with { Timing = Wired.Timing with { Granularity = 1 } };
        var plays = Enumerable.Range(0, 100)
            .SelectMany(k => new Play[] { new(51 * k, Cavity, "w", 0.01, Math.PI * k), new(51 * k, Transmon, "w") });

        Verified(stack, Of(5100, plays, ("w", Bump(45, 0.8))), target);
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void AnyUnconditionalPlaysReadBack(string stack)
    {
        var target = Wired with { Timing = new Timing(1, 1, 1, 0) };
        var stretch = Gen.Select(Gen.Int[0, 2], Gen.Int[1, 150], (kind, length) =>
            kind == 0 ? Bump(length, 0.9) : [.. Enumerable.Repeat(kind == 1 ? new Complex(0.6, -0.3) : 0, length)]);
        var play = Gen.Select(Gen.Int[0, 30], stretch.Array[1, 4], Gen.Double[-7, 7]);
        var random = new PCG(1, 6);
        for (int trial = 0; trial < 25; trial++)
        {
            var (steps, waveforms, time) = (new List<Instruction>(), new List<(string, ImmutableArray<Complex>)>(), 0L);
            foreach (var (wait, stretches, phase) in play.Array[1, 6].Generate(random, null, out _))
            {
                waveforms.Add(($"w{time}", [.. stretches.SelectMany(samples => samples)]));
                steps.AddRange([
                    new ShiftPhase(time, Transmon, new Formula(phase)),
                    new Play(time + wait, Transmon, $"w{time}", 1, phase / 3),
                ]);
                time += wait + stretches.Sum(samples => samples.Length);
            }

            Verified(stack, Of(time, steps, [.. waveforms]), target);
        }
    }

    [Fact]
    public void RepeatedShapesAreStoredOnceAndSilencesNotAtAll()
    {
        var sequence = JObject.Parse(Verified("qblox", Rounds(4), Wired).Files["qblox/line0_cavity_drive.json"]);

        Assert.Equal([44, 44], sequence["waveforms"]!.Values().Select(wave => wave["data"]!.Count()));
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void LongPlateausOnLongitudinalAndControlledPhaseChannelsFitInMemory(string stack)
    {
        var target = TargetFile.Load("longitudinal-12");
        var plays = target.Channels.Where(channel => channel.Kind is ChannelKind.Longitudinal or ChannelKind.ControlledPhase)
            .DistinctBy(channel => channel.Kind).Select(channel => new Play(100_000, channel.Name, "flat", 0.01, 0.7));
        ImmutableArray<Complex> flat = [.. Bump(20, 0.5), .. Enumerable.Repeat(new Complex(0.5, 0.1), 40_000), .. Bump(20, 0.5)];

        Verified(stack, Of(240_040, plays, ("flat", flat)), target);
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void APhaseThatWrapsShortOfATurnReadsBack(string stack)
    {
        var wrapped = new Formula(0.2) { Linear = [new("a", 1.1), new("b", 0.7)], Wrap = 1.5 };
        var schedule = Of(224, [new ShiftPhase(200, Transmon, wrapped), new Play(200, Transmon, "w")], ("w", Bump(24, 1)));

        Verified(stack, schedule with { RandomBits = ["a", "b"] }, Wired);
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void NamesWithQuotesNewlinesAndCodeStayInert(string stack)
    {
        const string Code = "\"\"\"');}\nimport os\r\nstop # */ \\ \u2028 coding: utf-7 ";
        var target =
            Unwired with { Channels = [.. Unwired.Channels.Select(channel => channel with { Name = channel.Name + Code })] };
        var plain = Rounds(2, rename: name => name switch { "m0" => "if", "d0" => "bit_1", _ => name + Code });
        var schedule = plain with
        {
            DetuningsHz = plain.DetuningsHz.Clear(),
            Instructions = [.. plain.Instructions.Select(step => step switch
            {
                Play play => play with { Channel = play.Channel + Code },
                ShiftPhase shift => shift with { Channel = shift.Channel + Code },
                _ => step,
            })],
        };

        var export = Verified(stack, schedule, target);

        var code = export.Files.Select(file => file.Key.EndsWith(".json", StringComparison.Ordinal)
            ? (string?)JObject.Parse(file.Value)["program"] ?? ""
            : file.Value);
        Assert.All(code.SelectMany(text => text.Split('\n')), line =>
        {
            Assert.Matches("^[ -~]*$", line);
            Assert.DoesNotContain("import os", line.Split(["#", "//"], StringSplitOptions.None)[0]);
            Assert.DoesNotContain("coding:", line);
        });
        Assert.All(export.Files.Keys, path => Assert.Matches(@"\A[a-z]+/\w+\.[a-z]+\z", path));
        Assert.All(export.Warnings, warning => Assert.DoesNotContain('\n', warning));
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void TheBytesDoNotDependOnTheLocale(string stack)
    {
        var (expected, original) = (Exported(stack, Rounds(2), Wired), CultureInfo.CurrentCulture);
        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (odd.NumberFormat.NumberDecimalSeparator, odd.NumberFormat.NegativeSign) = (",", "\u2212");
        CultureInfo.CurrentCulture = odd;
        try
        {
            Assert.Equal(expected.Files, Verified(stack, Rounds(2), Wired).Files);
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    [Theory]
    [MemberData(nameof(Stacks))]
    public void FilesSavedWithCrlfAndAByteOrderMarkStillReadBack(string stack)
    {
        var files = Exported(stack, Rounds(1), Wired).Files.ToDictionary(
            file => file.Key, file => "\uFEFF" + file.Value.ReplaceLineEndings("\r\n"));

        Assert.Null(files.Check(stack, Rounds(1), Wired));
    }
}
