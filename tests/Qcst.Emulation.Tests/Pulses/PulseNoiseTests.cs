using Qcst.Devices;
using Qcst.Files;
using static Qcst.Emulation.Tests.PulseBench;

namespace Qcst.Emulation.Tests;

/// <summary>The density matrix and the trajectories, against QuTiP's master equation, closed forms and each other.</summary>
public class PulseNoiseTests
{
    private static readonly JsonField Reference = JsonFile.Read(Repository.PathOf("tests/reference/noise.json"));

    public static IEnumerable<object[]> ReferenceCases =>
        Reference.Entries().SelectMany(entry => entry.Value["probabilities"].Entries()
            .Select(noise => new object[] { entry.Key, Enum.Parse<NoiseSources>(noise.Key) }));

    [Theory]
    [MemberData(nameof(ReferenceCases))]
    internal void ExactProbabilitiesMatchQutip(string name, NoiseSources noise)
    {
        var (emulator, expected) = FromQutip(name, noise);

        Assert.True(emulator.CanBeExact(TestStates.Skew));
        Assert.InRange(emulator.Exact(TestStates.Skew).DistanceTo(expected), 0, 2e-7);
    }

    [Theory]
    [InlineData("transmon", 4000)]
    [InlineData("longitudinal", 500)]
    public void ShotsMatchQutip(string name, int shots)
    {
        var (emulator, expected) = FromQutip(name, NoiseSources.All);

        AssertDrawnFrom(expected, emulator.Sample(TestStates.Skew, shots, seed: 1));
    }

    [Fact]
    public void TheNoisyPovmSumsToTheIdentityAndMatchesQutip()
    {
        var (entry, (emulator, expected)) = (Reference["transmon"], FromQutip("transmon", NoiseSources.All));
        var rules = Rules(ScheduleFile.Read(entry["schedule"]), TargetFile.Read(entry["target"]), NoiseSources.All);

        var povm = new PulsePovm(rules, 3).Sampled(2000, seed: 2);

        Assert.Equal(2000, povm.Trajectories);
        Assert.All(Enumerable.Range(0, 9), index =>
            Assert.InRange((povm.Elements.Aggregate(Complex.Zero, (sum, element) => sum + element.Matrix[index])
                - (index % 4 == 0 ? 1 : 0)).Magnitude, 0, 1e-12));
        Assert.InRange(povm.On(TestStates.Skew).DistanceTo(expected), 0, 0.035);
        Assert.InRange(emulator.Povm(3, 2000, seed: 2).On(TestStates.Skew).DistanceTo(expected), 0, 0.004);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(-200e6)]
    public void AWarmQubitShowsItsT1AndT2(double? anharmonicityHz)
    {
        var target = Device([Qubit(0, anharmonicityHz, new Coherence(20, 15, 0.1))], []);
        double Excited(PulseScript script) =>
            new PulseEmulator(script.Measure("q0", "c").Build(), target, NoiseSources.All).Exact(PureState.Vacuum).Chance(1);
        double Fringe(long wait) => Enumerable.Range(0, 2).Sum(half =>
            (1 - (2 * half))
                * Excited(new PulseScript().Turn("q0", Math.PI / 2).Wait(wait).Turn("q0", Math.PI / 2, half * Math.PI)));

        Assert.Equal(0.1 * (1 - Math.Exp(-0.5)), Excited(new PulseScript().Wait(10_000)), 1e-8);
        Assert.Equal(Math.Exp(-2.0 / 15), Fringe(3000) / Fringe(1000), anharmonicityHz is null ? 1e-7 : 2e-3);
    }

    /// <summary>At |α| = 20 the density matrix of a dephased state does not fit, so this runs on trajectories.</summary>
    [Fact]
    public void ABrightWarmModeShowsItsT1AndT2()
    {
        var target = Device([], [Mode(0, 0, new Coherence(10, 8, 0.5))]);
        var emulator = new PulseEmulator(new PulseScript().Wait(2000).Build(), target, NoiseSources.All);
        var alpha = new Complex(12, 16);

        var (mean, error) = emulator.Average(
            PureState.Coherent(alpha), 3000, 5, state => [state.Photons(), (state.MeanAmplitude() / alpha).Real]);

        Assert.Equal(0.5 + (399.5 * Math.Exp(-0.2)), mean[0], 4 * error[0]);
        Assert.Equal(Math.Exp(-0.25), mean[1], 4 * error[1]);
        Assert.InRange(error[0], 1e-6, 0.3);
        Assert.InRange(error[1], 1e-6, 0.004);
    }

    /// <summary>Loss while the branches are 2α apart leaves the qubit a coherence of exp(−2|α|²(1 − e^{−κt})).</summary>
    [Fact]
    public void PhotonLossDephasesACat()
    {
        var target = Device([Qubit(0)], [Mode(0, 0, new Coherence(200, null, 0))]);
        double shrink = Math.Exp(-10.0 / 200 / 2);
        var schedule = new PulseScript().Turn("q0", Math.PI / 2).Displace("m0", 15).Displace("q0.m0", 2).Wait(10_000)
            .Displace("q0.m0", -2 * shrink).Turn("q0", Math.PI / 2).Measure("q0", "c").Build();
        double excited = (1 + Math.Exp(-8 * (1 - (shrink * shrink)))) / 2;
        var emulator = new PulseEmulator(schedule, target, NoiseSources.PhotonLoss);

        Assert.Equal(excited, emulator.Exact(PureState.Vacuum).Chance(1), 5e-4);
        AssertDrawnFrom(new(["c"], [new([0], 1 - excited), new([1], excited)]), emulator.Sample(PureState.Vacuum, 4000, seed: 3));
    }

    /// <summary>Decay at a random time leaves the mode turned by χ times that time.</summary>
    [Theory]
    [InlineData(1.0)]
    [InlineData(30.0)]
    public void DecayDuringAWaitDephasesTheMode(double alpha)
    {
        var target = Device(
            [Qubit(0, null, new Coherence(20, null, 0))], [Mode(0)], new DispersiveCoupling("q0", "m0", -10e3, 0));
        var schedule = new PulseScript().Turn("q0", Math.PI).Displace("m0", alpha).Wait(20_000).Build();
        var rate = new Complex(1.0 / 20_000, -2e-5 * Math.PI);
        var kept = Complex.Exp(-rate * (20_000 + (5 * alpha)));
        var expected = kept + (rate.Real / rate * (1 - kept));

        var (mean, error) = new PulseEmulator(schedule, target, NoiseSources.QubitDecay)
            .Average(PureState.Vacuum, 2000, 7, state =>
            [state.MeanAmplitude().Real / alpha, state.MeanAmplitude().Imaginary / alpha]);

        // The tolerance covers decay during the pulses, which the closed form treats roughly.
        Assert.Equal(expected.Real, mean[0], 0.006 + (4 * error[0]));
        Assert.Equal(expected.Imaginary, mean[1], 0.006 + (4 * error[1]));
    }

    [Theory]
    [InlineData(NoiseSources.PhotonLoss | NoiseSources.ModeHeating)]
    [InlineData(NoiseSources.ModeDephasing)]
    [InlineData(NoiseSources.QubitDecay | NoiseSources.QubitHeating | NoiseSources.QubitDephasing)]
    internal void TrajectoriesMatchTheDensityMatrixAt900Photons(NoiseSources noise)
    {
        var (schedule, target) = FirstEcdWithNoise();
        var timeline = new Timeline(schedule, target, noise, ImmutableDictionary<string, Operation>.Empty);
        var quiet = new PulseEmulator(schedule, target).FinalState(TestStates.Skew);
        double[] Observe(JointState state) =>
            [state.Fidelity(quiet, [0]), state.MeanAmplitude().Real, state.MeanAmplitude().Imaginary];
        var rules = new Branching(timeline, null);

        var (exact, noError) = new PulseEmulator(schedule, target, noise).Average(TestStates.Skew, 2, 0, Observe);
        var sampled = new ShotWalk(rules, toEnd: true)
            .Run([rules.Start(TestStates.Skew, Accuracy.Statistical)], 1500, 1, end =>
            Observe(rules.InFinalFrames(end.State).ToJointState(1))).ToList();

        Assert.All(noError, error => Assert.Equal(0, error));
        Assert.InRange(exact[0], 0.5, 0.95);
        Assert.All(exact.Index(), figure => Assert.Equal(
            figure.Item, sampled.Average(row => row[figure.Index]),
            4 * Math.Sqrt(sampled.Average(row => Math.Pow(row[figure.Index] - figure.Item, 2)) / sampled.Count)));
    }

    [Fact]
    public void ASeedFixesEachShotWhateverIsRunBesideIt()
    {
        var (emulator, _) = FromQutip("transmon", NoiseSources.All);
        string Text(IEnumerable<Shot> shots) => string.Concat(shots.Select(shot => shot.Values[0]));

        string endless = Text(emulator.Sample(TestStates.Skew, long.MaxValue, seed: 4).Take(40));

        Assert.Equal(Text(emulator.Sample(TestStates.Skew, 1, seed: 4)), endless[..1]);
        Assert.Equal(Text(FromQutip("transmon", NoiseSources.All).Emulator.Sample(TestStates.Skew, 40, seed: 4)), endless);
        Assert.NotEqual(Text(emulator.Sample(TestStates.Skew, 40, seed: 5)), endless);
    }

    [Fact]
    public void ShotsWithoutAFaultAreTheNoiselessShots()
    {
        var noisy = FromQutip("transmon", NoiseSources.ReadoutError).Emulator.Sample(TestStates.Skew, 2000, seed: 6);
        var quiet = FromQutip("transmon", NoiseSources.None).Emulator.Sample(TestStates.Skew, 2000, seed: 6);

        Assert.InRange(noisy.Zip(quiet).Count(pair => pair.First.Bits[0] != pair.Second.Bits[0]), 0.02 * 2000, 0.09 * 2000);
    }

    [Fact]
    public void ExactNoiseOnALargeSystemIsRefusedWithAdvice()
    {
        var target = TargetFile.Load("longitudinal-12");
        var script = Enumerable.Range(0, 12).Aggregate(new PulseScript(), (sofar, qubit) => sofar.Turn($"q{qubit}.drive", 0.5));
        var emulator = new PulseEmulator(script.Measure("q0", "c").Build(), target, NoiseSources.All);

        Assert.False(emulator.CanBeExact(TestStates.Skew));
        Assert.Contains("shots", Assert.Throws<QcstException>(() => emulator.Exact(TestStates.Skew)).Remedy);
    }

    private static (PulseEmulator Emulator, Distribution Expected) FromQutip(string name, NoiseSources noise)
    {
        var entry = Reference[name];
        return (
            new PulseEmulator(ScheduleFile.Read(entry["schedule"]), TargetFile.Read(entry["target"]), noise),
            new Distribution(
            ["k"], [.. entry["probabilities"][noise.ToString()].Items().Select((p, k) => new Outcome([k], p.Number()))]));
    }

    /// <summary>
    /// The reference schedule up to the end of its first echoed conditional displacement, on a much noisier device.
    /// </summary>
    private static (Schedule Schedule, Target Target) FirstEcdWithNoise()
    {
        var (schedule, target) = (ReferenceScheduleTests.Schedule, ReferenceScheduleTests.Target);
        return (
            schedule with
            {
                Duration = 460,
                RandomBits = [],
                Outputs = [],
                Instructions = [.. schedule.Instructions.Where(step => step.Time < 460)],
            },
            target with
            {
                Modes = [target.Modes[0] with { Coherence = new Coherence(20, 28.817, 0.2) }],
                Qubits = [target.Qubits[0] with { Coherence = new Coherence(3, 2, 0.1) }],
            });
    }
}
