using Qcst.Devices;
using static Qcst.Emulation.Tests.PulseBench;

namespace Qcst.Emulation.Tests;

/// <summary>Each kind of channel, the frames and the slots against closed forms, with their signs.</summary>
public class PulseClosedFormTests
{
    private static readonly Target Linear = Device([Qubit(0), Qubit(1)], [Mode(0), Mode(1)]);

    [Fact]
    public void AModeDriveDisplacesByMinusITimesTheConjugateSignal()
    {
        var state = Run(new PulseScript().Play("m0", Enumerable.Repeat(new Complex(0.6, 0.8), 10)), PureState.Vacuum);

        Assert.Equal(1, state.ModeFidelity(PureState.Coherent(new Complex(-0.8, -0.6))), 1e-12);
    }

    [Fact]
    public void AQubitDriveTurnsAboutTheConjugateSignal()
    {
        var state = Run(new PulseScript().Play("q1", Enumerable.Repeat(Phasor.Of(0.3), 10)), PureState.Vacuum);

        AssertClose([Math.Cos(0.5), -Complex.ImaginaryOne * Phasor.Of(-0.3) * Math.Sin(0.5)], state.Amplitudes);
        Assert.Equal<int>([1, 2], state.QubitLevels.AsEnumerable());
    }

    [Fact]
    public void AControlledPhaseLowersThePhaseOfBothExcited()
    {
        var script = new PulseScript().Turn("q0", Math.PI / 2, Math.PI / 2).Turn("q1", Math.PI / 2, Math.PI / 2);

        var state = Run(script.Play("q0.q1", Enumerable.Repeat(new Complex(0.7, 0.5), 10)), PureState.Vacuum);

        AssertClose([0.5, 0.5, 0.5, 0.5 * Phasor.Of(-0.7)], state.Amplitudes);
    }

    [Fact]
    public void AClosedLoopLeavesItsAreaOnTheQubit()
    {
        var script = new PulseScript().Turn("q0", Math.PI / 2, Math.PI / 2)
            .Displace("q0.m0", 0.5).Displace("m0", new Complex(0, 0.5))
            .Displace("q0.m0", -0.5).Displace("m0", new Complex(0, -0.5));

        var state = Run(script, PureState.Vacuum);

        Assert.Equal(1, state.ModeFidelity(PureState.Vacuum), 1e-12);
        AssertClose([Phasor.Of(-1) / 2], [state.Amplitudes[state.ModeSize] * Complex.Conjugate(state.Amplitudes[0])]);
    }

    [Fact]
    public void TheFinalStateIsInTheChannelsFrames()
    {
        var schedule = new PulseScript().Shift("m0", new Formula(0.4)).Shift("q0.m0", new Formula(2)).Wait(1000).Build() with
        {
            DetuningsHz = ImmutableSortedDictionary<string, double>.Empty.Add("m0", 1e5),
        };
        var withoutDrive = Linear with { Channels = [.. Linear.Channels.Where(channel => channel.Name != "m0")] };

        Assert.Equal(1, new PulseEmulator(schedule, Linear).FinalState(PureState.Coherent(20))
            .ModeFidelity(PureState.Coherent(20 * Phasor.Of(0.4 + (0.2 * Math.PI)))), 1e-10);
        schedule = schedule with { Instructions = [schedule.Instructions[1]], DetuningsHz = schedule.DetuningsHz.Clear() };
        Assert.Equal(1, new PulseEmulator(schedule, withoutDrive).FinalState(PureState.Coherent(3))
            .ModeFidelity(PureState.Coherent(3 * Phasor.Of(2))), 1e-10);
    }

    [Theory]
    [InlineData(2.0, 250_000)]
    [InlineData(20.0, 300)]
    [InlineData(20.0, 5_000)]
    public void KerrShearsACoherentState(double alpha, int samples)
    {
        double angle = 2e-9 * Math.PI * 1000 * samples;
        var emulator = new PulseEmulator(new PulseScript().Wait(samples).Build(), Device([], [Mode(0, 1000)]));

        var mean = emulator.FinalState(PureState.Coherent(alpha)).MeanAmplitude();

        AssertClose([alpha * Complex.Exp(alpha * alpha * (Phasor.Of(-angle) - 1))], [mean], 1e-7);
    }

    [Fact]
    public void AShortPulseBetweenLongIdlesIsNotSteppedOver()
    {
        var script = new PulseScript().Wait(100_000).Play("q0", Enumerable.Repeat<Complex>(Math.PI / 3.2, 16)).Wait(1L << 39)
            .Measure("q0", "c");
        var target = Linear with { Channels = [Linear.Channels[0] with { FullScaleHz = 2 * FullScaleHz }] };

        Assert.Equal(1, new PulseEmulator(script.Build(), target).Exact(TestStates.Skew).Chance(1), 1e-12);
    }

    [Fact]
    public void ABrightStateHasItsPoissonStatisticsInAnyFrame()
    {
        var schedule = new PulseScript().Displace("m0", 13).Build();

        var followed = new PulseEmulator(schedule, Linear).FinalState(PureState.Vacuum);
        var plain = new PulseEmulator(schedule, Linear, levels: 400).FinalState(PureState.Vacuum);

        Assert.Equal(1, followed.ModeLevels[0]);
        Assert.Equal(169, plain.Photons(), 1e-6);
        Assert.Equal(0.030673, plain.Amplitudes[169].Norm(), 1e-6);
        Assert.Equal(0.117100, followed.ModeFidelity(PureState.Coherent(14)) / Math.PI, 1e-6);
    }

    [Fact]
    public void ForcedLevelsThatAreTooFewAreRefusedWithWhatDoesNotFit()
    {
        var schedule = new PulseScript().Displace("m0", 3).Build();

        var error = Assert.Throws<QcstException>(() =>
            new PulseEmulator(schedule, Linear, levels: 10).FinalState(PureState.Vacuum));

        Assert.Contains("41.26%", error.Cause);
        Assert.Equal(9, new PulseEmulator(schedule, Linear).FinalState(PureState.Vacuum).Photons(), 1e-9);
    }

    [Fact]
    public void AStateBeyondTheLimitIsRefused()
    {
        var target = Device([Qubit(0)], [Mode(0)], new DispersiveCoupling("q0", "m0", 1, 0));
        var emulator = new PulseEmulator(new PulseScript().Turn("q0", 1).Build(), target);

        Assert.Contains("16384", Assert.Throws<QcstException>(() => emulator.FinalState(PureState.Coherent(1e6))).Cause);
        Assert.Contains(
            "2 modes", Assert.Throws<QcstException>(() => emulator.FinalState(TestStates.Skew.Beside(TestStates.Skew))).Cause);
    }

    [Fact]
    public void ConditionalPlaysFollowTheBit()
    {
        var script = new PulseScript().Turn("q0", Math.PI / 2).Measure("q0", "c").Turn("q0", Math.PI, condition: "c")
            .Play("m0", Enumerable.Repeat(Complex.One, 10), condition: "c").Measure("q0", "after");
        var emulator = new PulseEmulator(script.Build(), Linear);

        var (mean, error) = emulator.Average(PureState.Vacuum, 1000, 1, state => [state.Photons()]);

        Assert.Equal(0.5, emulator.Exact(PureState.Vacuum).Chance(1, 0), 1e-12);
        Assert.Equal(0.5, emulator.Exact(PureState.Vacuum).Chance(0, 0), 1e-12);
        Assert.Equal(0.5, mean[0], 4 * error[0]);
        Assert.Equal(0.5 / Math.Sqrt(1000), error[0], 1e-3);
        Assert.Throws<QcstException>(() => emulator.FinalState(PureState.Vacuum));
    }

    [Theory]
    [InlineData(Gate.Rotate, NoiseSources.None)]
    [InlineData(Gate.Displace, NoiseSources.None)]
    [InlineData(Gate.Squeeze, NoiseSources.None)]
    [InlineData(Gate.Squeeze, NoiseSources.PhotonLoss)]
    [InlineData(Gate.BeamSplitter, NoiseSources.None)]
    internal void ASlotActsInTheFramesAsTheGateEngineDoes(Gate gate, NoiseSources noise)
    {
        var builder = new CircuitBuilder();
        Mode first = builder.AddMode("m0"), second = builder.AddMode("m1");
        var operation = new Operation(
            gate, [], gate == Gate.BeamSplitter ? [second, first] : [second], gate == Gate.Rotate ? [0.7] : [0.4, 1.1]);
        var rotate = new Operation(Gate.Rotate, [], [second], [-0.2 * Math.PI]);
        var circuit = builder.Add(rotate with { Arguments = [-0.3 - (0.2 * Math.PI)] }).Add(operation).Add(rotate).Build();
        var input = (gate == Gate.BeamSplitter ? TestStates.Paper : PureState.Vacuum)
            .Beside(new PureState([3], TestStates.Skew.Amplitudes, [new Complex(1, -2)]));
        var script = new PulseScript().Shift("m1", new Formula(0.3)).Wait(100)
            .Add(new Slot(100, "test", [.. operation.Modes.Select(mode => $"m{mode.Index}")], 100));
        var schedule =
            script.Wait(100).Build() with { DetuningsHz = ImmutableSortedDictionary<string, double>.Empty.Add("m1", 1e6) };
        var expected = GateEmulator.FinalState(circuit, input).ToJointState();
        var target = Device([], [Mode(0), Mode(1, 0, new Coherence(1e12, null, 0))]);

        var (mean, _) = new PulseEmulator(schedule, target, noise, new Dictionary<string, Operation> { ["test"] = operation })
            .Average(input, 2, 0, state => [state.Fidelity(expected, [])]);

        Assert.Equal(1, mean[0], 1e-7);
        Assert.Contains("'test'", Assert.Throws<QcstException>(() => new PulseEmulator(schedule, target)).Cause);
    }

    private static JointState Run(PulseScript script, PureState input) =>
        new PulseEmulator(script.Build(), Linear).FinalState(input);

    private static void AssertClose(Complex[] expected, Complex[] actual, double tolerance = 1e-10)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(expected.Zip(actual), pair => Assert.InRange((pair.First - pair.Second).Magnitude, 0, tolerance));
    }
}
