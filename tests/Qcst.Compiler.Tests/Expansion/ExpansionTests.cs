using Qcst.Emulation;

namespace Qcst.Compiler.Tests;

public class ExpansionTests
{
    private static readonly Dictionary<string, Func<int, Complex[]>> States = new()
    {
        ["uniform"] = bits => Sketch.State(bits, _ => 1),
        ["plane wave"] = bits => Sketch.State(bits, j => Phasor.Of(0.7 * j)),
        ["one value"] = bits => Sketch.State(bits, j => j == 5 ? 1 : 0),
        ["sine"] = bits => Sketch.State(bits, j => Math.Sin(Math.PI * (j + 1) / ((1 << bits) + 1))),
        ["two waves"] = bits => Sketch.State(bits, j => Phasor.Of(0.3 * j) + (0.4 * Phasor.Of(1 - (1.1 * j)))),
        ["faint second wave"] = bits => Sketch.State(bits, j => Phasor.Of(0.3 * j) + (1e-9 * Phasor.Of(-1.1 * j))),
        ["one excitation"] = bits => Sketch.State(bits, j => BitOperations.IsPow2(j) ? j : 0),
        ["gaussian"] = bits => Sketch.Gaussian(bits, 1.5 / Math.Sqrt(1 << bits)),
        ["signed"] = bits => Sketch.State(bits, j => Math.Sin(1 + (j * j * 0.37))),
        ["complex"] = bits => Sketch.State(bits, j => new Complex(Math.Sin(1 + (j * j * 0.37)), Math.Cos(j * j * j * 0.11))),
    };

    [Theory]
    [InlineData("uniform", 6, 0)]
    [InlineData("plane wave", 6, 0)]
    [InlineData("one value", 4, 0)]
    [InlineData("sine", 10, 17)]
    [InlineData("two waves", 6, 9)]
    [InlineData("faint second wave", 5, 7)]
    [InlineData("one excitation", 5, 7)]
    [InlineData("gaussian", 4, 6)]
    [InlineData("gaussian", 6, 31)]
    [InlineData("signed", 5, 26)]
    [InlineData("complex", 5, 56)]
    public void AStateIsPreparedExactlyAndStructureSavesGates(string name, int bits, int mostControlledPhases)
    {
        var state = States[name](bits);
        var circuit = Sketch.Of(bits, (b, q, _) => b.Prepare(new Register("r", q), state));
        var (generic, cheap) = (Last(circuit, optimise: false), Last(circuit, optimise: true));

        Assert.All([generic, cheap], prepared =>
        {
            var found = Amplitudes(prepared);
            var phase = found.Zip(state, (ours, wanted) => ours * Complex.Conjugate(wanted)).Aggregate(Complex.Add);
            Assert.All(found.Zip(state), pair => Assert.Equal(0, (pair.First - (phase * pair.Second)).Magnitude, 1e-10));
        });
        Assert.InRange(cheap.Count(Gate.CPhase), 0, mostControlledPhases);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ThePreparedValueHasItsLowestBitFirst(bool optimise)
    {
        var circuit = Sketch.Of(2, (b, q, _) => b.Prepare(new Register("r", q), Math.Sqrt(1 / 8.0), 0, Math.Sqrt(7 / 8.0), 0));
        var found = Amplitudes(Last(circuit, optimise));
        Assert.Equal(7 / 8.0, found[2].Norm(), 1e-12);
        Assert.Equal(0, found[1].Norm(), 1e-12);
    }

    [Fact]
    public void TheQftOfOneHasThePositiveExponentAndItsBitReversal()
    {
        var found = Amplitudes(Last(Sketch.Of(2, (b, q, _) => b.X(q[0]).Qft(new Register("r", q))), optimise: false));
        Complex[] wanted = [0.5, new(0, 0.5), -0.5, new(0, -0.5)];
        Assert.All(found.Zip(wanted), pair =>
            Assert.Equal(0, ((pair.First * Phasor.Of(-found[0].Phase)) - pair.Second).Magnitude, 1e-12));
    }

    [Fact]
    public void WithoutOptimisationTheCircuitKeepsItsThreeAcdsAndItsSwaps()
    {
        var plain = Meaning.Lowered(Sketch.Transform(3, 0.55, measured: false), optimise: false);
        Assert.Equal((18, 2, 3), (plain.Count(Gate.Cd), plain.Count(Gate.Swap), plain.Count(Gate.Displace)));
    }

    [Fact]
    public void AResetUsesTheBitJustMeasuredAndIsDroppedWhereItCannotMatter()
    {
        var circuit = Sketch.Of(1, (b, q, m) =>
        {
            b.Reset(q[0]).H(q[0]).Measure(q[0], "first");
            b.Cd(q[0], m, 0.4).Reset(q[0]).Reset(q[0]).Ry(q[0], 1).Measure(q[0], "second");
            b.Reset(q[0]);
        });
        Gate[] seen = [Gate.H, Gate.Measure, Gate.Cd, Gate.X, Gate.Release, Gate.Ry, Gate.Measure];
        Assert.Equal(seen, Meaning.Lowered(circuit.ForItsOutputs(), optimise: false).Gates());
        Assert.Equal([.. seen, Gate.X, Gate.Release], Meaning.Lowered(circuit, optimise: false).Gates());
    }

    [Fact]
    public void AResetAfterARotationMeasuresAfreshUnderAnUnusedName()
    {
        var circuit = Sketch.Of(1, (b, q, _) =>
        {
            b.H(q[0]).Measure(q[0], "reset0");
            b.H(q[0]).Reset(q[0]).Measure(q[0], "after");
        });
        var lowered = Meaning.Lowered(circuit);
        Assert.Equal(["reset0", "reset1", "after"], lowered.Operations.Select(op => op.Result).OfType<string>());
        Assert.Equal(circuit.Outputs, lowered.Outputs);
    }

    [Fact]
    public void AConditionalResetOfAMeasuredQubitNeedsBothBits()
    {
        var circuit = Sketch.Of(1, (b, q, _) =>
        {
            b.Ry(q[0], 2).Measure(q[0], "before");
            b.If(b.AddRandomBit("coin"), body => body.Reset(q[0])).Measure(q[0], "after");
        });
        var lowered = Meaning.Lowered(circuit, GraphTargets.Longitudinal(1));
        Assert.Equal(Math.Pow(Math.Sin(1), 2) / 2, Meaning.ChanceOfOne(lowered, PureState.Vacuum), 1e-10);
    }

    [Fact]
    public void WithNoTargetOtherGatesPassThrough()
    {
        var circuit = Sketch.Of(1, (b, q, m) => b.Cd(q[0], m, 1).Squeeze(m, 0.2).Cd(q[0], m, -1).MeasurePhotons(m, "n"));
        Assert.Equal(circuit.Gates(), Last(circuit, optimise: true).Gates());
    }

    private static Circuit Last(Circuit circuit, bool optimise) => Pipeline.Gates(circuit, null, optimise, 0)[^1].Circuit;

    private static Complex[] Amplitudes(Circuit circuit) =>
        GateEmulator.FinalState(circuit, PureState.Vacuum).Project(PureState.Vacuum);
}
