using Qcst.Devices;
using static Qcst.Emulation.Tests.PulseBench;

namespace Qcst.Emulation.Tests;

/// <summary>T2, drift, readout turns, skew, lists of conditions and several modes on one qubit, against closed forms.</summary>
public class TrueDeviceTests
{
    private static readonly Complex Alpha = new(0.6, -0.5);

    /// <summary>The qubit's heating gives 60% of the pure dephasing at the largest χ, and next to none at the smallest.</summary>
    [Theory]
    [InlineData(-300e3)]
    [InlineData(-30e3)]
    [InlineData(-1e3)]
    public void AModesRamseyFringeFallsToOneOverEInItsT2(double chiHz)
    {
        var target = Device(
            [Qubit(0, null, new Coherence(5, null, 0.03))],
            [Mode(0, 0, new Coherence(50, 50, 0))],
            new DispersiveCoupling("q0", "m0", chiHz, 0));
        double Fringe(long wait)
        {
            var (mean, _) = new PulseEmulator(new PulseScript().Wait(wait).Build(), target, NoiseSources.All).Average(
                PureState.FromFock(1, 1), 0, 0, state => [state.MeanAmplitude().Real, state.MeanAmplitude().Imaginary]);
            return double.Hypot(mean[0], mean[1]);
        }

        Assert.Equal(Math.Exp(-1), Fringe(90_000) / Fringe(40_000), 1e-4);
    }

    [Fact]
    public void TheShippedCavitiesShowTheirT2() => Assert.All(TargetFile.Shipped.Select(TargetFile.Load), target => Assert.All(
        target.Modes.Where(mode => mode.Coherence.T2Us is not null),
        mode => Assert.Equal(1, Dephasing.OfMode(target, mode).RamseyUs / mode.Coherence.T2Us!.Value, 0.002)));

    [Fact]
    public void AQubitsDriftIsPartOfItsT2AndAnEchoRemovesIt()
    {
        // The drift gives half of the decay at T2: (2π σ T2)²/2 = 1/2.
        var target = Device([Qubit(0, null, new Coherence(null, 40, 0)) with { DriftHz = 1e6 / (2 * Math.PI * 40) }], []);
        PulseEmulator Run(PulseScript script) =>
            new(script.Turn("q0", Math.PI / 2).Measure("q0", "c").Build(), target, NoiseSources.All);
        var ramsey = Run(new PulseScript().Turn("q0", Math.PI / 2).Wait(40_000));
        var echo = Run(new PulseScript().Turn("q0", Math.PI / 2).Wait(20_000).Turn("q0", Math.PI).Wait(20_000));

        Assert.Equal((1 + Math.Exp(-1)) / 2, ramsey.Exact(PureState.Vacuum).Chance(1), 5e-4);
        Assert.Equal((1 + Math.Exp(-0.5)) / 2, echo.Exact(PureState.Vacuum).Chance(0), 5e-4);
        AssertDrawnFrom(ramsey.Exact(PureState.Vacuum), ramsey.Sample(PureState.Vacuum, 6000, seed: 1));
        AssertDrawnFrom(echo.Exact(PureState.Vacuum), echo.Sample(PureState.Vacuum, 6000, seed: 1));
    }

    [Fact]
    public void DriftDetunesALongPulse()
    {
        const double rabi = Math.PI / 2000, drift = 1.5e-3;
        var target = Device([Qubit(0) with { DriftHz = drift * 1e9 / (2 * Math.PI) }], []);
        var schedule = new PulseScript().Play("q0", Enumerable.Repeat<Complex>(10 * rabi, 2000)).Measure("q0", "c").Build();
        double excited = Enumerable.Range(-60, 121).Select(k => k / 10.0).Sum(x => Math.Exp(-x * x / 2) / Math.Sqrt(200 * Math.PI)
            * Math.Pow(rabi / double.Hypot(rabi, drift * x) * Math.Sin(1000 * double.Hypot(rabi, drift * x)), 2));
        var emulator = new PulseEmulator(schedule, target, NoiseSources.All);

        Assert.Equal(excited, emulator.Exact(PureState.Vacuum).Chance(1), 1e-5);
        AssertDrawnFrom(new(["c"], [new([0], 1 - excited), new([1], excited)]), emulator.Sample(PureState.Vacuum, 400, seed: 2));
    }

    [Fact]
    public void AModesDriftIsPartOfItsT2()
    {
        var target = Device([], [Mode(0, 0, new Coherence(null, 40, 0)) with { DriftHz = 1e6 / (2 * Math.PI * 40) }]);
        var emulator = new PulseEmulator(new PulseScript().Displace("m0", Alpha).Wait(20_000).Build(), target, NoiseSources.All);

        var (mean, error) = emulator.Average(PureState.Vacuum, 4000, 1, state => [(state.MeanAmplitude() / Alpha).Real]);

        Assert.Equal(Math.Exp(-0.25 - 0.125), mean[0], 4 * error[0]);
        Assert.InRange(error[0], 1e-6, 0.012);
    }

    /// <summary>The second size is too bright for a density matrix, so it runs on trajectories.</summary>
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(1, 40)]
    public void AReadoutTurnsAndBlursAModeByTheTrueLevel(int level, double size)
    {
        var readout = new Readout(0, 0.3, 0.3)
        {
            ModePhases = ByName<ReadoutTurn>.None.Add("m0", new(0.2, -0.7)),
            ModeBlur = ByName<double>.None.Add("m0", 0.3),
        };
        var schedule = new PulseScript().Turn("q0", level * Math.PI).Measure("q0", "a").Measure("q0", "b").Build();
        var expected = Math.Exp(-0.09) * Phasor.Of(level == 0 ? -0.4 : 1.4) * Alpha;

        var (mean, error) = new PulseEmulator(
            schedule, Device([Qubit(0, readout: readout)], [Mode(0)]), NoiseSources.All).Average(
            PureState.Coherent(size * Alpha), 2000, 3,
                end => [end.MeanAmplitude().Real / size, end.MeanAmplitude().Imaginary / size]);

        Assert.Equal(expected.Real, mean[0], 1e-5 + (4 * error[0]));
        Assert.Equal(expected.Imaginary, mean[1], 1e-5 + (4 * error[1]));
        Assert.Equal(size > 1, error[0] > 0);
    }

    /// <summary>
    /// The mode turns at χ from its displacement until the qubit is flipped back, so a late line shortens that time.
    /// </summary>
    [Theory]
    [InlineData(7.0)]
    [InlineData(-2.3)]
    [InlineData(-60.6)]
    public void ALateLineArrivesLate(double lateNs)
    {
        const double chiHz = -1e6;
        var compiled = Delayed(Device([Qubit(0)], [Mode(0)], new DispersiveCoupling("q0", "m0", chiHz, 0)), 11);
        Complex[] bump = [.. Enumerable.Range(0, 21).Select(k => (Complex)(0.02 * Math.Pow(Math.Sin(Math.PI * k / 20), 2)))];
        var schedule = new PulseScript().Turn("q0", Math.PI).Wait(70).Play("m0", bump).Wait(100).Build();
        Complex End(Target device) => new PulseEmulator(TrueDevice.Plays(schedule, compiled, device), device)
            .FinalState(PureState.Vacuum).MeanAmplitude();

        Assert.Equal(2e-9 * Math.PI * chiHz * lateNs, (End(Delayed(compiled, 11 + lateNs)) / End(compiled)).Phase, 1e-6);
    }

    [Fact]
    public void PulsesThatOverlapBrieflyAreSplitWithinTheAccuracyOfShots()
    {
        var target = Device([Qubit(0, -200e6)], [Mode(0, -2)], new DispersiveCoupling("q0", "m0", -50e3, -5));
        var schedule = new PulseScript().Turn("q0", 1).Wait(-6).Displace("m0", 2 * Alpha).Wait(-5).Turn("q0", 2, 1).Build();
        var rules = Rules(schedule, target);

        var end = rules.Timeline.Steps.Aggregate(rules.Start(TestStates.Skew, Accuracy.Statistical), rules.Advance);

        var expected = new BruteForcePulses(schedule, target, 40).FinalState(TestStates.Skew);
        Assert.Equal(1, end.State.Normalised().ToJointState(1).Fidelity(expected, [0]), 5e-8);
    }

    /// <summary>Each time the qubit heats, it turns the mode far from where its jumps were being taken.</summary>
    [Fact]
    public void ABrightModeDecaysThroughALongWaitBesideAWarmQubit()
    {
        var target = Device(
            [Qubit(0, null, new Coherence(50, null, 0.1))],
            [Mode(0, -1, new Coherence(200, null, 0))],
            new DispersiveCoupling("q0", "m0", -33e3, 0));

        var (mean, error) = new PulseEmulator(new PulseScript().Wait(400_000).Build(), target, NoiseSources.All)
            .Average(PureState.Coherent(10), 100, 1, state => [state.Photons()]);

        Assert.Equal(100 * Math.Exp(-2), mean[0], 0.01 + (4 * error[0]));
    }

    [Fact]
    public void ADeviceWithOtherWiringIsRefused()
    {
        var (compiled, other) = (Device([Qubit(0)], [Mode(0)]), Device([Qubit(0)], [Mode(1)]));

        Assert.Contains(
            "'m1'", Assert.Throws<QcstException>(() => TrueDevice.Plays(new PulseScript().Build(), compiled, other)).Cause);
    }

    [Fact]
    public void PlaysThatExcludeEachOtherMayOverlapAcrossAShift()
    {
        var target = Device([Qubit(0)], [Mode(0)]);
        var schedule = new PulseScript().Turn("q0", 1).Turn("q0", 0.7, 1).Turn("q0", 2, -1).Turn("q0", 1.1).Measure("q0", "c")
            .Build("a", "b");
        var plays = schedule.Instructions.OfType<Play>().ToArray();
        schedule = schedule with
        {
            Instructions =
            [
                plays[0],
                plays[1] with { When = [new("a", true), new("b", false)] },
                new ShiftPhase(40, "q0", new Formula(0.9)),
                plays[2] with { Time = 48, When = [new("b", true)] },
                .. schedule.Instructions[3..],
            ],
        };
        var read = ScheduleFile.Read(Files.JsonFile.Parse(ScheduleFile.Write(schedule), null));

        Assert.Empty(ScheduleRules.Violations(read, target));
        Assert.InRange(
            new PulseEmulator(read, target).Exact(PureState.Vacuum)
                .DistanceTo(new BruteForcePulses(schedule, target, 1).Exact(PureState.Vacuum)),
            0,
            1e-9);
    }

    /// <summary>Each mode is driven while the other rests.</summary>
    [Fact]
    public void ADrivenModeFeelsARestingOne()
    {
        var target = Device([], [Mode(0, 50e3), Mode(1)]) with { CrossKerr = [new("m1", "m0", -0.7e6)] };
        var schedule = new PulseScript().Displace("m0", Alpha).Wait(30).Displace("m1", -Alpha).Wait(20).Build();
        var input = TestStates.Skew.Beside(PureState.FromFock(1, Complex.ImaginaryOne));

        var actual = new PulseEmulator(schedule, target).FinalState(input);

        Assert.Equal(1, actual.Fidelity(new BruteForcePulses(schedule, target, 24).FinalState(input), []), 1e-9);
    }

    /// <summary>
    /// A Ramsey fringe counts the photons of the first mode while the second is driven, and they decay meanwhile.
    /// </summary>
    [Theory]
    [InlineData(NoiseSources.None)]
    [InlineData(NoiseSources.PhotonLoss)]
    internal void AFinishedModeStillShiftsItsQubit(NoiseSources noise)
    {
        var target = Device(
            [Qubit(0)], [Mode(0, 0, new Coherence(1, null, 0)), Mode(1)], new DispersiveCoupling("q0", "m0", -0.4e6, 0));
        var schedule = new PulseScript().Displace("m0", Alpha).Displace("m1", 0.1).Turn("q0", Math.PI / 2).Wait(900)
            .Turn("q0", Math.PI / 2, 1).Measure("q0", "c").Build();
        var emulator = new PulseEmulator(schedule, target, noise);

        AssertDrawnFrom(emulator.Exact(TestStates.Skew), emulator.Sample(TestStates.Skew, 5000, seed: 5));
    }

    [Fact]
    public void AShotKnowsItsChance()
    {
        var emulator = new PulseEmulator(
            new PulseScript().Turn("q0", 1).Displace("q0.m0", Alpha).Turn("q0", 1, 2, "r").Measure("q0", "c").Build("r"),
            Device([Qubit(0)], [Mode(0)]));
        var exact = emulator.Exact(TestStates.Skew);

        Assert.All(
            emulator.SampleWithChances(TestStates.Skew, 30, seed: 1),
            drawn => Assert.Equal(exact.Chance([.. drawn.Shot.Values]), drawn.Chance, 1e-5));
    }

    private static Target Delayed(Target target, double delayNs) => TargetFigures.Set(target, "channels[1].delay_ns", delayNs);
}
