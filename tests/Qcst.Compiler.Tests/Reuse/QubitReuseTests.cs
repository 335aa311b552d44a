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
}
