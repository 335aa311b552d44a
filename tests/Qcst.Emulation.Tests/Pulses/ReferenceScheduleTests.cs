using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Emulation.Tests;

/// <summary>A dithered position measurement with three echoed conditional displacements at about 900 photons.</summary>
public class ReferenceScheduleTests
{
    internal static readonly Target Target = TargetFile.Load(Repository.PathOf("tests/reference/one-transmon.target.json"));
    internal static readonly Schedule Schedule =
        ScheduleFile.Load(Repository.PathOf("tests/reference/one-transmon.schedule.json"));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void GivesTheExpectedProbabilitiesAtEveryVectorWidth(int lanes)
    {
        var expected = JsonFile.Read(Repository.PathOf("tests/reference/one-transmon.expected.json"))["outcomes"].Items();

        var actual = Simd.WithLanes(lanes, () => new PulseEmulator(Schedule, Target).Exact(TestStates.Skew));

        Assert.Equal("x", Assert.Single(actual.Outputs));
        Assert.Equal(expected.Count, actual.Outcomes.Length);
        Assert.All(expected, outcome =>
            Assert.Equal(outcome["p"].Number(), actual.Chance(outcome["values"].Items()[0].Number()), 1e-4));
        Assert.Equal(1, actual.Outcomes.Sum(outcome => outcome.Probability), 1e-7);
        Assert.InRange(actual.EdgeWeight, 0, 1e-12);
    }

    [Fact]
    public void ShotsFollowTheProbabilitiesAndRecordTheirBits()
    {
        var emulator = new PulseEmulator(Schedule, Target);

        var shots = emulator.Sample(TestStates.Skew, 20_000, seed: 3).ToList();

        PulseBench.AssertDrawnFrom(emulator.Exact(TestStates.Skew), shots);
        Assert.All(shots.Take(100), shot => Assert.Equal(
            Schedule.Outputs[0].Value.Evaluate(name => shot.Bits[Schedule.Bits.IndexOf(name)] ? 1 : 0), shot.Values[0]));
    }

    [Fact]
    public void ThePovmGivesTheProbabilitiesOfAnyState()
    {
        var emulator = new PulseEmulator(Schedule, Target);

        var povm = emulator.Povm(5, 0, 0);

        Assert.Null(povm.Trajectories);
        Assert.All([TestStates.Skew, TestStates.Paper], state =>
            Assert.InRange(povm.On(state).DistanceTo(emulator.Exact(state)), 0, 1e-7));
    }
}
