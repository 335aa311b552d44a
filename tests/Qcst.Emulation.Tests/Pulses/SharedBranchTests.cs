using Qcst.Devices;
using static Qcst.Emulation.Tests.PulseBench;

namespace Qcst.Emulation.Tests;

/// <summary>
/// Schedules whose branches are merged or whose modes are compressed. Pulses here are exact gates, so the gate engine,
/// which shares no code with the pulse engine, gives the expected probabilities.
/// </summary>
public class SharedBranchTests
{
    private static readonly PureState Entangled =
        new([3, 2], [0.5, new Complex(0, 0.3), 0.2, -0.6, new Complex(0.1, 0.4), 0.3], [0, 0]);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void MergedBranchesGiveTheProbabilitiesOfAMixedInput(int lastMode)
    {
        var (schedule, circuit) = Rounds(lastMode);
        var input = new InputState((0.7, Entangled), (0.3, TestStates.Skew.Beside(PureState.Coherent(new Complex(0.5, 1)))));

        var actual = new PulseEmulator(schedule, Device([Qubit(0)], [Mode(0), Mode(1)])).Exact(input);

        Assert.InRange(actual.DistanceTo(GateEmulator.Exact(circuit, input)), 0, 1e-7);
        Assert.InRange(actual.EdgeWeight, 0, 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void MergedBranchesGiveThePovm(int lastMode)
    {
        var (schedule, circuit) = Rounds(lastMode);

        var povm = new PulseEmulator(schedule, Device([Qubit(0)], [Mode(0), Mode(1)])).Povm(3, 0, 0);

        Assert.InRange(
            povm.On(TestStates.Skew).DistanceTo(GateEmulator.Exact(circuit, TestStates.Skew.Beside(PureState.Vacuum))), 0, 1e-7);
    }

    [Fact]
    public void ShotsOfTwoModesFollowTheirProbabilities()
    {
        var (schedule, circuit) = Rounds(lastMode: 1);

        var shots = new PulseEmulator(schedule, Device([Qubit(0)], [Mode(0), Mode(1)])).Sample(Entangled, 5000, seed: 1);

        AssertDrawnFrom(GateEmulator.Exact(circuit, Entangled), shots);
    }

    [Fact]
    public void TooManyBitsAreRefusedAtOnceAndCanStillBeSampled()
    {
        var script = Enumerable.Range(0, 3000)
            .Aggregate(new PulseScript(), (sofar, k) => sofar.Turn("q0", Math.PI / 2).Measure("q0", $"c{k}"));
        var emulator = new PulseEmulator(script.Build(), Device([Qubit(0)], []));

        Assert.Contains("3000 bits", Assert.Throws<QcstException>(() => emulator.Exact(PureState.Vacuum)).Cause);
        Assert.InRange(emulator.Sample(PureState.Vacuum, 1, seed: 1).Single().Bits.Count(bit => bit), 1380, 1620);
    }

    /// <summary>
    /// Seven rounds that probe the first mode, then three that probe some mode and read none of the earlier bits.
    /// </summary>
    private static (Schedule Schedule, Circuit Circuit) Rounds(int lastMode)
    {
        var (script, builder) = (new PulseScript(), new CircuitBuilder());
        var (qubit, previous) = (builder.AddQubit("q0"), builder.AddRandomBit("r"));
        Mode[] modes = [builder.AddMode("m0"), builder.AddMode("m1")];
        for (int round = 0; round < 10; round++)
        {
            var (mode, alpha) = round < 7 ? (0, new Complex(0.02 * round, 0.2)) : (lastMode, new Complex(0.4, -0.1));
            var phase = round == 7 ? new Formula(0.2) : Formula.Of(previous, 0.9);
            script.Turn("q0", Math.PI / 2).Displace($"q0.m{mode}", alpha).Shift("q0", phase).Turn("q0", Math.PI / 2)
                .Measure("q0", $"c{round}");
            builder.Add(Operation.On(Gate.Rx, qubit, Math.PI / 2)).Add(Operation.Displacing(Gate.Cd, [qubit], modes[mode], alpha))
                .Add(Operation.On(Gate.FeedPhase, qubit) with { Angle = phase }).Add(Operation.On(Gate.Rx, qubit, Math.PI / 2));
            previous = builder.Measure(qubit, $"c{round}");
            script.Turn("q0", Math.PI, condition: previous.Name);
            builder.Add(Operation.On(Gate.X, qubit) with { Condition = previous });
        }

        var schedule = script.Build("r");
        return (
            schedule, schedule.Outputs.Aggregate(builder, (sofar, output) => sofar.Output(output.Name, output.Value)).Build());
    }
}
