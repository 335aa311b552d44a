namespace Qcst.Compiler.Tests;

public class QubitReuseTests
{
    [Fact]
    public void AQubitReleasedOnlyUnderAConditionIsResetBeforeItServesAgain()
    {
        var circuit = Sketch.Of(2, (b, q, _) =>
        {
            var coin = b.AddRandomBit("coin");
            b.X(q[0]).If(coin, body => body.X(q[0]).Add(Operation.On(Gate.Release, q[0]))).Measure(q[1], "fresh");
        });
        var packed = QubitReuse.Run(circuit);

        Assert.Single(packed.Qubits);
        Assert.Equal(0, Meaning.ChanceOfOne(packed, PureState.Vacuum), 1e-12);
    }

    [Fact]
    public void AQubitServesAnotherBetweenItsResetAndItsNextUse()
    {
        var circuit = Sketch.Of(2, (b, q, _) =>
        {
            b.X(q[0]).Reset(q[0]).Ry(q[1], 1).Measure(q[1], "between");
            b.Ry(q[0], 0.6).Measure(q[0], "after");
        });
        var packed = QubitReuse.Run(circuit, room: 1);

        Assert.Single(packed.Qubits);
        Assert.Equal(Math.Pow(Math.Sin(0.3), 2), Meaning.ChanceOfOne(packed, PureState.Vacuum), 1e-12);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    public void AQubitThatIsFinishedWithIsResetOnlyForWantOfRoom(int room, int qubits)
    {
        var circuit = Sketch.Of(2, (b, q, mode) =>
            b.H(q[0]).Cd(q[0], mode, new Complex(0.4, 0)).H(q[1]).Cd(q[1], mode, new Complex(0, 0.3)).H(q[1]).Measure(q[1], "b"));
        var packed = QubitReuse.Run(circuit, room);

        // ⟨D(0.6i)⟩ on an equal mixture of |0.4⟩ and |−0.4⟩.
        double contrast = Math.Exp(-0.18) * Math.Cos(2 * 0.6 * 0.4);
        Assert.Equal(qubits, packed.Qubits.Length);
        Assert.Equal((1 - contrast) / 2, Meaning.ChanceOfOne(packed, PureState.Vacuum), 1e-12);
    }
}
