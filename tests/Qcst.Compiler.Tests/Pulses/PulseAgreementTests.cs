using Qcst.Devices;
using static Qcst.Compiler.Tests.PulseBench;

namespace Qcst.Compiler.Tests;

public class PulseAgreementTests
{
    internal static readonly Dictionary<string, Target> Targets = new()
    {
        ["longitudinal"] = Longitudinal,
        ["two cavities"] = FirstQubits(TargetFile.Load("two-cavity"), 2),
        ["transmon"] = Transmon,
        ["pair"] = Pair,
        ["opposite signs"] = Pair with
        {
            Dispersive = [new("q0", "cavity", 41000, -2)],
            Qubits = [Pair.Qubits[0] with { AnharmonicityHz = 2e8 }, Pair.Qubits[1]],
            Channels = [.. Pair.Channels.Select(channel => channel with { FullScaleHz = -channel.FullScaleHz })],
        },
        ["fine clock, weak drives"] = Pair with
        {
            Timing = new Timing(1 / 2.4, 16, 32, 350),
            Qubits = [Pair.Qubits[0] with { AnharmonicityHz = null }, Pair.Qubits[1] with { AnharmonicityHz = -8e7 }],
            Channels = [.. Pair.Channels.Select(channel => channel with { FullScaleHz = channel.FullScaleHz / 9 })],
        },
        ["slow electronics"] = Pair with
        {
            Timing = new Timing(2, 3, 9, 301) { MinWait = 20, PhaseArithmeticNs = 44, LookupNs = 90, MaxLookupBits = 4 },
            Modes = [Pair.Modes[0] with { MaxPhotons = null }],
        },
        ["two transmons"] = Pair with { Dispersive = Pair.Dispersive.Add(new("q1", "cavity", -21000, -1)) },
        ["one transmon, two cavities"] = Transmon with
        {
            Modes = Transmon.Modes.Add(Transmon.Modes[0] with { Name = "second" }),
            Dispersive = Transmon.Dispersive.Add(new("q0", "second", -45000, -2)),
            Channels = Transmon.Channels.Add(Transmon.Channels[0] with { Name = "second.drive", Mode = "second" }),
        },
    };

    public static TheoryData<string> Names => [.. Targets.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void RandomCircuitsEndInTheGatesState(string name) => Assert.All(Enumerable.Range(0, 4), seed => Assert.InRange(
        Infidelity(new RandomNativeCircuit(Targets[name], seed).Unitary(16), Targets[name], TestStates.Skew),
        -1e-8,
        Targets[name].Dispersive.IsEmpty ? 1e-8 : 1e-3));

    [Theory]
    [MemberData(nameof(Names))]
    public void RandomAdaptiveCircuitsGiveTheGatesOutcomes(string name) =>
        Assert.All(Enumerable.Range(0, 3), seed =>
        {
            var circuit = new RandomNativeCircuit(Targets[name], seed).Adaptive(rounds: 3, gates: 5);
            Assert.All([circuit, circuit.ForItsOutputs()], either => Assert.InRange(
                Distance(either, Targets[name], TestStates.Skew), 0, Targets[name].Dispersive.IsEmpty ? 1e-6 : 0.01));
        });

    [Fact]
    public void ThousandsOfLongitudinalGatesDoNotDrift() =>
        Assert.InRange(Infidelity(
            new RandomNativeCircuit(Longitudinal, 1, reach: 0.1).Unitary(2000), Longitudinal, TestStates.Skew), -1e-8, 1e-6);

    /// <summary>
    /// The lengths are those of ECD_control's pulses for the same device, and the infidelities under half of theirs.
    /// </summary>
    [Theory]
    [InlineData(1, 5e-5, 264)]
    [InlineData(2, 1.5e-4, 412)]
    [InlineData(4, 6e-4, 712)]
    [InlineData(6, 1.5e-3, 1012)]
    public void OneEcdIsShortAndAccurate(double beta, double infidelity, int peerLength)
    {
        Assert.InRange(ValidSchedule(On(Transmon, c => c.Ecd(Q0, Cavity, beta)), Transmon).Duration, 200, 1.05 * peerLength);
        Assert.All([0, Math.PI / 2, 2.3], angle => Assert.InRange(
            Infidelity(
                On(Transmon, c => c.H(Q0).Ecd(Q0, Cavity, beta * Phasor.Of(angle))), Transmon, TestStates.Paper), 0, infidelity));
    }

    [Fact]
    public void AnEcdKeepsWithinThePhotonLimit()
    {
        // With no Kerr terms the mode follows dα/dt = −i(χkα + ε), and the echo is the only qubit pulse.
        var linear = Transmon with
        {
            Modes = [Transmon.Modes[0] with { KerrHz = 0, MaxPhotons = 100 }],
            Dispersive = [new("q0", "cavity", -32800, 0)],
        };
        var schedule = ValidSchedule(On(linear, c => c.Ecd(Q0, Cavity, new Complex(3, 4))), linear);
        var signal = new Complex[schedule.Duration];
        foreach (var play in schedule.Plays("cavity.drive"))
        {
            Complex[] samples =
                [.. schedule.Waveforms[play.Waveform].Select(sample => sample * play.Amplitude * Phasor.Of(play.Phase))];
            samples.CopyTo(signal, play.Time);
        }

        long echo = schedule.Plays("q0.drive").Single().Time + 12;
        double peak = Enumerable.Range(0, 2).Max(level =>
        {
            Complex alpha = 0;
            return signal.Select((sample, t) => (alpha = (alpha * Phasor.Of(Math.Tau * 32800e-9 * (t < echo ? level : 1 - level)))
                - (Complex.ImaginaryOne * Math.Tau * 0.4 * Complex.Conjugate(sample))).Norm()).Max();
        });
        Assert.InRange(peak, 99, 100.001);
    }

    [Fact]
    public void ALargeDisplacementKeepsAQubitsPhase() =>
        Assert.InRange(
            Infidelity(
                On(Transmon, c => c.H(Q0).Barrier().Displace(Cavity, new Complex(5, -7)).Barrier()),
                Transmon,
                TestStates.Skew),
            0,
            2e-3);

    /// <summary>With 64 photons a plain flip would fail once in 250.</summary>
    [Fact]
    public void AFlipBesideABrightModeIsComplete()
    {
        var circuit = On(Transmon, c => c.Displace(Cavity, 8).X(Q0).Measure(Q0, "m"));
        Assert.InRange(Distance(circuit, Transmon, PureState.Vacuum), 0, 2e-5);
    }

    [Fact]
    public void ALongIdleIsEchoed()
    {
        var circuit = On(Pair, c =>
        {
            c.H(Q0).Barrier().Measure(Q1, "wait");
            c.Barrier().H(Q0).Output("back", Formula.Of(c.Measure(Q0, "back")));
        });

        // Unechoed, 1.5 µs at χ = 33 kHz and four photons would flip a third of the shots.
        Assert.InRange(Distance(circuit, Pair, PureState.Coherent(2)), 0, 1e-4);
    }

    [Fact]
    public void AGateUnderTestActsInTheCircuitsAxes() => Assert.InRange(
        Infidelity(
            On(Transmon, c => c.H(Q0).Cd(
                Q0, Cavity, 0.5).Rotate(Cavity, 0.9).UnderTest("probe", t => t.Displace(Cavity, new Complex(0.3, 0.8))).H(Q0)),
            Transmon,
            TestStates.Skew),
        0,
        2e-4);

    /// <summary>
    /// Equal weak rounds, then halving ones from β = 11.5, which leave the mode up to 130 photons for the later pulses.
    /// </summary>
    [Theory]
    [InlineData("eickbusch-2022", 0, 3, 2.0, 0.003)]
    [InlineData("sivak-2023", 1, 4, 11.5, 0.02)]
    public void SemiclassicalMeasurementsSurviveABrightMode(string name, int weak, int sharp, double largest, double distance)
    {
        var target = TargetFile.Load(name);
        Assert.InRange(Distance(Semiclassical(target, weak, sharp, largest), target, TestStates.Paper), 0, distance);
    }

    internal static Circuit Semiclassical(Target target, int weak, int sharp, double largest) => On(target, c =>
    {
        var phase = new Formula();
        for (int round = -weak; round < sharp; round++)
        {
            c.H(Q0).Cd(Q0, Cavity, round < 0 ? new Complex(0, 0.18) : largest / (2 << round));
            var bit = c.Phase(Q0, round < 0 ? new Formula(Math.PI / 2) : phase).H(Q0).Measure(Q0, $"m{round + weak}");
            c.If(bit, reset => reset.X(Q0));
            phase = round < 0 ? phase : (phase with { Linear = phase.Linear.Add(new Term(bit.Name, -Math.PI)) }).Scaled(0.5);
        }
    }).ForItsOutputs();
}
