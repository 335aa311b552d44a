using Qcst.Devices;
using static Qcst.Emulation.Tests.PulseBench;

namespace Qcst.Emulation.Tests;

/// <summary>The engine's methods for a qubit and a mode that are driven together for long.</summary>
public class OptimisedPulseTests
{
    private static readonly Readout Faulty = new(60, Error0: 0.02, Error1: 0.06)
    {
        ModePhases = ByName<ReadoutTurn>.None.Add("m0", new(0.3, -0.8)),
        ModeBlur = ByName<double>.None.Add("m0", 0.15),
    };

    [Theory]
    [InlineData(1, -200e6)]
    [InlineData(2, null)]
    [InlineData(4, 90e6)]
    [InlineData(8, -200e6)]
    public void BothDrivesTogetherMatchBruteForce(int lanes, double? anharmonicity)
    {
        var target = Device([Qubit(0, anharmonicity)], [Mode(0, -90e3)], new DispersiveCoupling("q0", "m0", -4e6, 60e3));
        var schedule = Together(new PulseScript(), 150, seed: lanes).Build();
        var expected = new BruteForcePulses(schedule, target, 50).FinalState(TestStates.Skew);

        var actual = Simd.WithLanes(lanes, () => new PulseEmulator(schedule, target).FinalState(TestStates.Skew));

        Assert.Equal(1, actual.Fidelity(expected, [0]), 1e-10);
        Assert.InRange(actual.EdgeWeight, 0, 1e-12);
    }

    /// <summary>The master equation, integrated for each record of bits, shares no step with the walk of operators.</summary>
    [Fact]
    public void NoisyChancesAndThePovmMatchTheMasterEquation()
    {
        var target = Device(
            [Qubit(0, null, new(4, 3, 0.1), Faulty)],
            [Mode(0, -90e3, new(9, 7, 0.2))],
            new DispersiveCoupling("q0", "m0", -4e6, 60e3));
        var script = Together(new PulseScript(), 48, seed: 1).Measure("q0", "a").Wait(60).Turn("q0", Math.PI, condition: "a");
        script.Shift("m0", new Formula(0.2) { Linear = [new("a", 0.9), new("coin", -1.3)] });
        script.Shift("q0", Formula.Of(new Bit("coin"), 0.7));
        var schedule = Together(script, 40, seed: 2).Measure("q0", "b").Wait(60).Build("coin");
        var timeline = Rules(schedule, target, NoiseSources.All).Timeline;
        var ends = new DensityWalk(timeline).Run(TestStates.Skew, timeline.OutcomeSteps);
        var outcomes = ends.Select(end => new Outcome([.. timeline.Outputs(end.Bits)], end.Probability));
        var expected = new Distribution([], [.. outcomes]);
        var noisy = new PulseEmulator(schedule, target, NoiseSources.All);

        var povm = noisy.Povm(3, trajectories: 1, seed: 1);

        Assert.InRange(expected.DistanceTo(new PulseEmulator(schedule, target).Exact(TestStates.Skew)), 0.02, 1);
        Assert.InRange(povm.On(TestStates.Skew).DistanceTo(expected), 0, 1e-4);
        Assert.InRange(noisy.Estimates(TestStates.Skew, 1, seed: 1)![0].DistanceTo(expected), 0, 1e-4);
        AssertDrawnFrom(expected, noisy.Sample(TestStates.Skew, 3000, seed: 1));
    }

    private static PulseScript Together(PulseScript script, int length, int seed)
    {
        var random = new Random(seed);
        IEnumerable<Complex> Wave(double size)
        {
            var (first, second) = (Phasor.Of(Math.Tau * random.NextDouble()), Phasor.Of(Math.Tau * random.NextDouble()));
            return Enumerable.Range(0, length).Select(k => size * ((first * Math.Sin(k / 11.0)) + (second * Math.Sin(k / 29.0))));
        }

        return script.Play("q0", Wave(0.45)).Wait(-length).Play("m0", Wave(0.12));
    }
}
