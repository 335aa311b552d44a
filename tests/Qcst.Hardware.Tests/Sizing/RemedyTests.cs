using System.Globalization;
using System.Text.RegularExpressions;
using Qcst.Devices;

namespace Qcst.Hardware.Tests;

/// <summary>Each test meets a refusal or a failed verdict, does what it says, and must get further.</summary>
public class RemedyTests
{
    private static readonly QcstProgram Quadrature = new(Protocol.Quadrature) { Input = TestStates.Skew };
    private static readonly QcstProgram Transfer = new(Protocol.Transfer) { Input = TestStates.Skew };
    private static readonly QcstProgram Ladder = Quadrature with { Construction = Construction.Semiclassical, Tolerance = 0.2 };
    private static readonly QcstProgram Rounds = Work.Husimi(TestStates.Skew, 0.3) with { Construction = Construction.Adaptive };
    private static readonly WeakAxis Weak = new(3, 0.5, 1) { Linear = true };

    private static readonly Dictionary<string, (QcstProgram Refused, QcstProgram Mended)> Mendings = new()
    {
        ["Give 1."] = (Quadrature with { Centre = [1, 2] }, Quadrature with { Centre = [1] }),
        ["Give the state's ⟨a⟩"] = (Quadrature with { Centre = [1e9] }, Quadrature with { Centre = [0.3] }),
        ["name that construction and window"] =
            (Quadrature with { Multiples = [2, 2, 1] }, Ladder with { Multiples = [2, 2, 1] }),
        ["Give a list like"] = (Ladder with { Multiples = [8, 2, 1] }, Ladder with { Multiples = [8, 8, 4, 2, 1] }),
        ["Remove one of the two"] = (Ladder with { Multiples = [2, 2, 1], Bits = 5 }, Ladder with { Bits = 5 }),
        ["Add \"linear\": true"] =
            (Rounds with { WeakAxis = Weak with { Linear = false, Doubled = 1 } },
                Rounds with { WeakAxis = Weak with { Doubled = 1 } }),
        ["Give a 'dither' of 1 or more"] = (Rounds with { WeakAxis = new(3, 0.5, 0) }, Rounds with { WeakAxis = new(3, 0.5, 4) }),
        ["Give a 'doubled' from 0"] = (Rounds with { WeakAxis = Weak with { Doubled = 2 } }, Rounds with { WeakAxis = Weak }),
        ["Leave 'construction' out"] =
            (Rounds with { Construction = Construction.Registers, Bits = 3 }, Rounds with { Construction = null, Bits = 3 }),
        ["or leave 'spacing' out"] = (Quadrature with { Spacing = 2.5 }, Quadrature),
        ["Use a dimmer input"] =
            (Quadrature with { Input = PureState.Coherent(31) }, Quadrature with { Input = PureState.Coherent(20) }),
    };

    public static TheoryData<string> Remedies => [.. Mendings.Keys];

    [Theory]
    [MemberData(nameof(Remedies))]
    public void ARefusedProgramIsSizedOnceMended(string remedy)
    {
        var (refused, mended) = Mendings[remedy];
        Assert.Contains(remedy, Assert.Throws<QcstException>(() => Toolchain.Sized(refused, Work.OneTransmon)).Remedy);
        Assert.True(Toolchain.Sized(mended, Work.OneTransmon).IsSized);
    }

    [Fact]
    public void TheBitsThatAreSuggestedFit()
    {
        var register = TargetFile.Load("longitudinal-12");
        var refusal = Assert.Throws<QcstException>(() => Toolchain.Sized(Transfer with { Bits = 8, Spacing = 0.2 }, register));
        int bits = (int)Figure(refusal.Remedy, "at most");
        Assert.NotEmpty(Toolchain.Stages(Transfer with { Bits = bits, Spacing = 0.2, Optimise = false }, register));
    }

    [Fact]
    public void TooManyOutcomesAreRefusedBeforeAnyWork()
    {
        var huge = Rounds with { Bits = 10, Spacing = 0.01, Dither = 8, WeakAxis = Weak with { Dither = 8 } };
        Assert.Contains("less 'dither'", Assert.Throws<QcstException>(() => Work.Compile(huge)).Remedy);
        Assert.True(Work.Compile(huge with { Bits = 3, Spacing = 0.6, Dither = 0, WeakAxis = Weak }).Verified);
    }

    [Fact]
    public void FoldingIsNamedAndItsRemediesHelp()
    {
        var folded = Quadrature with { Input = PureState.Coherent(2), Bits = 4, Spacing = 0.7, Tolerance = 0.1 };
        var report = Work.Compile(folded);
        Assert.Matches("beyond the lattice, and folds back in. A smaller 'spacing' with more 'bits' .* 'centre'", report.Fault());
        Assert.Contains(report.Notes, note => note.Contains("sets 'bits' and 'spacing'. Left out"));
        Assert.True(Work.Compile(folded with { Bits = 5, Spacing = 0.35 }).Verified);
        Assert.True(Work.Compile(folded with { Centre = [2] }).Verified);
        Assert.True(Work.Compile(folded with { Bits = null, Spacing = null }).Verified);
    }

    [Fact]
    public void ABluntReadingIsNamedAndTheToleranceThatIsSuggestedPasses()
    {
        var blunt = Quadrature with { Input = NamedStates.Number(4), Bits = 3, Spacing = 0.4 };
        var report = Work.Compile(blunt);
        Assert.Contains("More 'bits' would help", report.Fault());
        Assert.True(Work.Compile(blunt with { Bits = 5 }).TotalError < report.TotalError / 2);
        Assert.True(Work.Compile(blunt with { Tolerance = Figure(report.Notes[^1], "'tolerance' of") }).Verified);
    }

    [Fact]
    public void KerrIsNamedAndADimmerStateHelps()
    {
        var target = Work.OneTransmon with { Modes = [Work.OneTransmon.Modes[0] with { KerrHz = -150 }] };
        var program = Ladder with { Multiples = [4, 4, 2, 1], Spacing = 0.5, PulseTolerance = 0.005 };
        var report = Work.Compile(program, target);
        Assert.Matches(@"0\.005\. Kerr shears .* A dimmer state", report.Fault());
        var dimmer = program with { Input = PureState.FromFock(0.9, new Complex(0, 0.43)) };
        Assert.True(Work.Compile(dimmer, target).PulseError < 0.9 * report.PulseError);
    }

    [Fact]
    public void ALargeChiIsNamedAndShorterPulsesHelp()
    {
        static Target WithPulses(double nanoseconds) => Work.OneTransmon with
        {
            Dispersive = [Work.OneTransmon.Dispersive[0] with { ChiHz = -700e3 }],
            Channels = [Work.OneTransmon.Channels[0], Work.OneTransmon.Channels[1] with { PulseNs = nanoseconds }],
        };
        var program = Ladder with { Multiples = [4, 4, 2, 1], Spacing = 0.5, PulseTolerance = 0.005 };
        var report = Work.Compile(program, WithPulses(60));
        Assert.Matches(@"0\.005\. χ is too large for the pulses: .* A shorter 'pulse_ns'", report.Fault());
        Assert.True(Work.Compile(program, WithPulses(24)).PulseError < report.PulseError / 2);
    }

    private static double Figure(string text, string after) =>
        double.Parse(Regex.Match(text, after + @" (\d+(\.\d+)?)").Groups[1].Value, CultureInfo.InvariantCulture);
}
