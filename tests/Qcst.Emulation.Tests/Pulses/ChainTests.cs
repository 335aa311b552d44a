using Qcst.Devices;
using static Qcst.Emulation.Tests.PulseBench;

namespace Qcst.Emulation.Tests;

/// <summary>Chains of dense matrices, against branches integrated one by one and against the master equation.</summary>
public class ChainTests
{
    private static readonly Readout Turning = new(0) { ModePhases = ByName<ReadoutTurn>.None.Add("m0", new(0.1, -0.3)) };

    private static readonly Target Quiet = Device(
        [Qubit(0, -200e6, readout: Turning)], [Mode(0, -2e3)], new DispersiveCoupling("q0", "m0", -0.5e6, 1e3));

    private static readonly Target Noisy = Device(
        [
            Qubit(0, null, new Coherence(12, 8, 0.1), Turning with
            {
                Error0 = 0.02, Error1 = 0.05, ModeBlur = ByName<double>.None.Add("m0", 0.3),
            }),
        ],
        [Mode(0, -2e3, new Coherence(20, 14, 0.2))],
        new DispersiveCoupling("q0", "m0", -0.5e6, 1e3));

    private static readonly InputState Mixed = new((0.6, TestStates.Skew), (0.4, PureState.Coherent(new Complex(0.3, -0.8))));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void ProductsOfMatricesAreRightAtEveryWidth(int lanes)
    {
        var random = new Random(lanes);
        Slab Filled(int rows, int columns) =>
            Slab.Of(
                [.. Enumerable.Range(0, rows * columns).Select(_ => new Complex(random.NextDouble(), -random.NextDouble()))],
                columns, 1);
        var (left, right) = (Filled(199, 163), Filled(163, 11));

        var product = Simd.WithLanes(lanes, () => left * right);

        Assert.All(Enumerable.Range(0, 199 * 11).Select(index => Math.DivRem(index, 11)), at => Assert.InRange(
            Enumerable.Range(0, 163).Aggregate(-product[at.Quotient, at.Remainder], (sum, k) =>
                sum + (left[at.Quotient, k] * right[k, at.Remainder])).Magnitude, 0, 1e-11));
    }

    [Fact]
    public void EveryCutGivesTheProbabilitiesOfTheBranches()
    {
        var schedule = Rounds(3, 2);
        var rules = Rules(schedule, Quiet);
        var starts = Mixed.Components.Select(term => RowState.Of(term.State, 1, Accuracy.Fine).Times(Math.Sqrt(term.Weight)));
        var chain = ChainBuilder.Build(ChainOutline.For(rules.Timeline)!, rules, starts)!;
        var expected = new PulseEmulator(schedule, Quiet).Exact(Mixed);

        Assert.All(Enumerable.Range(0, chain.Links.Length + 1), joint => Assert.InRange(
            expected.DistanceTo(new Distribution(
                [], [.. new ChainMeasurement(chain, 1, new ChainCut(joint, double.PositiveInfinity, 0))
                .Run(0).Select(result => new Outcome([.. result.Outputs], result.Element[0].Real))])),
            0,
            3e-6));
    }

    [Fact]
    public void TwentySixBitsAreExactAndShotsFollowThem()
    {
        var emulator = new PulseEmulator(Rounds(15, 10, pulse: 0.02), Quiet with { Qubits = [Qubit(0)] });

        var exact = emulator.Exact(TestStates.Skew);

        Assert.True(emulator.CanBeExact(TestStates.Skew));
        Assert.InRange(exact.EdgeWeight, 0, 1e-6);
        AssertDrawnFrom(exact, emulator.Sample(TestStates.Skew, 600, seed: 1));
    }

    [Fact]
    public void ThePovmOfManyBitsGivesTheProbabilitiesOfTheBranches()
    {
        var schedule = Rounds(6, 4, pulse: 0.05);
        var rules = Rules(schedule, Quiet);

        var povm = new PulseEmulator(schedule, Quiet).Povm(3, 0, 0);

        Assert.Null(povm.Trajectories);
        Assert.InRange(povm.On(TestStates.Skew).DistanceTo(new PulsePovm(rules, 3).Exact().On(TestStates.Skew)), 0, 3e-6);
    }

    /// <summary>The method is of first order within a link, so it is held to a share of what the noise does.</summary>
    [Theory]
    [InlineData(NoiseSources.PhotonLoss)]
    [InlineData(NoiseSources.ModeHeating)]
    [InlineData(NoiseSources.ModeDephasing)]
    [InlineData(NoiseSources.QubitDecay)]
    [InlineData(NoiseSources.QubitHeating)]
    [InlineData(NoiseSources.QubitDephasing)]
    [InlineData(NoiseSources.ReadoutError)]
    [InlineData(NoiseSources.ReadoutBlur)]
    [InlineData(NoiseSources.ModeDrift)]
    [InlineData(NoiseSources.QubitDrift)]
    [InlineData(NoiseSources.All)]
    internal void SummedFaultsMatchTheMasterEquation(NoiseSources noise)
    {
        var schedule = Rounds(1, 1, pulse: 0.5);
        var target = noise is NoiseSources.ModeDrift or NoiseSources.QubitDrift
            ? TargetFigures.Set(TargetFigures.Set(Noisy, "modes[0].drift_hz", 6e4), "qubits[0].drift_hz", 4e5)
            : Noisy;
        var emulator = new PulseEmulator(schedule, target, noise);
        var exact = emulator.Exact(TestStates.Skew);
        double effect = exact.DistanceTo(new PulseEmulator(schedule, Noisy).Exact(TestStates.Skew));

        var povm = emulator.Povm(3, 20_000, seed: 1);

        Assert.InRange(effect, 1e-3, 0.2);
        Assert.InRange(povm.On(TestStates.Skew).DistanceTo(exact), 0, 3e-4 + (0.03 * effect));
    }

    [Fact]
    public void SampledBranchesAverageToAllOfThem()
    {
        var timeline = Rules(Rounds(2, 1), Noisy, NoiseSources.QubitDecay | NoiseSources.ReadoutError).Timeline;
        var quiet = Rules(Rounds(2, 1), Noisy);
        var chain = ChainBuilder.Build(ChainOutline.For(timeline)!, quiet, [RowState.Of(TestStates.Skew, 1, Accuracy.Fine)])!;
        Distribution Mean(ChainCut cut, int runs) => new([], [.. Enumerable.Range(0, runs)
            .SelectMany(seed => new ChainMeasurement(chain, 1, cut).Run(seed))
            .Select(result => new Outcome([.. result.Outputs], result.Element[0].Real / runs))]);
        var (backward, sampled) = (Mean(new(0, double.PositiveInfinity, 0), 1), new ChainCut(chain.Links.Length, 100, 0));

        Assert.InRange(Mean(sampled, 1).DistanceTo(backward), 0.008, 0.2);
        Assert.InRange(Mean(sampled, 400).DistanceTo(backward), 0, 0.004);
    }

    [Fact]
    public void AMixtureOfStatesThatOverlapKeepsItsTermsUnderNoise()
    {
        var emulator = new PulseEmulator(Rounds(1, 0), Noisy, NoiseSources.QubitDecay);
        var terms = Mixed.Components.SelectMany(term => emulator.Exact(term.State).Outcomes
            .Select(outcome => outcome with { Probability = term.Weight * outcome.Probability }));

        Assert.InRange(emulator.Exact(Mixed).DistanceTo(new Distribution([], [.. terms])), 0, 1e-6);
    }

    /// <summary>
    /// Rounds that each probe the mode and reset the qubit. The first group's phases read a random bit and the group's earlier
    /// bits, and the second group's only its own. Each group has an output.
    /// </summary>
    private static Schedule Rounds(int first, int second, double pulse = 0.3)
    {
        var script = new PulseScript();
        List<Output> outputs = [];
        foreach (var (name, count) in new[] { ("a", first), ("b", second) })
        {
            List<Term> terms = name == "a" ? [new("r", 1)] : [];
            for (int round = 0; round < count; round++)
            {
                var (bit, way) = ($"{name}{round}", Complex.FromPolarCoordinates(2 * pulse, name == "a" ? 0.4 : 1.7));
                script.Turn("q0", Math.PI / 2).Displace("m0", way).Wait(150).Turn("q0", Math.PI).Wait(100).Displace("m0", -way)
                    .Shift("q0", new Formula(0.5) { Linear = [.. terms] }).Turn("q0", Math.PI / 2).Measure("q0", bit).Wait(300)
                    .Turn("q0", Math.PI, condition: bit).Shift("m0", Formula.Of(new Bit(bit), -0.9));
                terms.Add(new(bit, 1 + (round % 2)));
            }

            outputs.Add(new Output(name, new Formula { Linear = [.. terms] }));
        }

        return script.Build("r") with { Outputs = [.. outputs] };
    }
}
