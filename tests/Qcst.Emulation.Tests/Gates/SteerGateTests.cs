namespace Qcst.Emulation.Tests;

public class SteerGateTests
{
    /// <summary>The rotations leave the grid turned, and the displacements leave it offset, as the gate finds it.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AStateBecomesTheGoalThatTheBitChooses(bool isSet)
    {
        var builder = new CircuitBuilder();
        var (qubit, chooser, mode) = (builder.AddQubit("q"), builder.AddQubit("c"), builder.AddMode("m"));
        var bit = builder.Ry(chooser, isSet ? Math.PI : 0).Measure(chooser, "b");
        builder.Reset(chooser).Rotate(mode, 0.7).Displace(mode, new Complex(0.4, -0.3));
        builder.Add(StateMap.Steering(qubit, mode, [TestMaps.First, TestMaps.Second], bit.Name));
        var turned = TestStates.Skew.Amplitudes.Select((amplitude, n) => amplitude * Phasor.Of(0.7 * n));
        var input = new PureState([3], [.. turned], [new Complex(-0.4, 0.3) * Phasor.Of(0.7)]);

        var final = GateEmulator.FinalStates(builder.Build(), input).MaxBy(end => end.State.Amplitudes.Sum(Phasor.Norm))!;

        var goal = new JointState([2, 1], [3], [0], isSet ? TestMaps.SecondGoal : TestMaps.FirstGoal);
        Assert.Equal(1, goal.Fidelity(final.State, [0, 1]), 1e-9);
    }

    [Fact]
    public void TheReflectionsKeepEveryPairsPhaseAndAreUnitary()
    {
        var reflections = TestMaps.First.Reflections();
        Complex[] Mapped(Complex[] state)
        {
            Complex[] copy = [.. state];
            reflections.ForEach(reflection => reflection.Apply(copy));
            return copy;
        }

        var amplitudes = TestMaps.First.Pairs.SelectMany(pair => Mapped(pair.From).Zip(pair.To));
        Assert.All(amplitudes, both => Near.Equal(both.Second, both.First, 1e-12));
        Complex[] a = [1, 2, new(0, 3), 4, -5, 6], b = [new(2, 1), 0, 1, -1, 0, new(0, 7)];
        Near.Equal(StateMap.Inner(a, b), StateMap.Inner(Mapped(a), Mapped(b)), 1e-10);
    }

    [Theory]
    [InlineData("orthogonal", new[] { 1, 1.0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 0, 0, 0, 1, 0 })]
    [InlineData("not zero", new[] { 1, 0.0, 0, 0, 0, 1, 0, 0, 0 })]
    [InlineData("whole states", new[] { 2, 1.0, 0, 0, 0, 1, 0, 0, 0 })]
    [InlineData("whole states", new[] { 1e30, 1.0, 0, 0, 0, 1, 0, 0, 0 })]
    public void NumbersThatAreNoMapAreRefused(string cause, double[] numbers)
    {
        var builder = new CircuitBuilder();
        var gate = new Operation(Gate.Steer, [builder.AddQubit("q")], [builder.AddMode("m")], [.. numbers]);
        Assert.Contains(cause, Assert.Throws<QcstException>(() => builder.Add(gate).Build()).Cause);
    }
}
