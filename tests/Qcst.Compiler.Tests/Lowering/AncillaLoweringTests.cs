using Qcst.Emulation;

namespace Qcst.Compiler.Tests;

public class AncillaLoweringTests
{
    private static readonly RegisterPlan Fine = new(5, 0.4, Window.Gaussian);

    [Fact]
    public void TheTransformBecomesTheSixAcdsOfThePaper()
    {
        const double Spacing = 0.38, Step = Math.PI / (16 * Spacing);
        var circuit = AncillaLowering.Run(Protocols.Transfer(), _ => new RegisterPlan(4, Spacing, Window.Gaussian));
        (Gate, int, Complex)[] expected =
        [
            (Gate.Acd, 0, new(0, Spacing / 2)), (Gate.Acd, 4, -Spacing), (Gate.Acd, 0, new(0, Spacing / 2)),
            (Gate.AcdStar, 0, -Step / 2), (Gate.AcdStar, 4, new(0, -Step)), (Gate.AcdStar, 0, -Step / 2),
        ];
        var found = circuit.Operations.Where(op => !op.Modes.IsEmpty).ToList();
        Assert.Equal(expected.Select(acd => (acd.Item1, acd.Item2)), found.Select(op => (op.Gate, op.Qubits[0].Index)));
        Assert.All(expected.Zip(found), pair => Near.Equal(pair.First.Item3, pair.Second.Alpha, 1e-15));
        Assert.Equal(2, circuit.Operations.Count(op => op.Gate == Gate.InverseQft));
    }

    [Fact]
    public void TheRegistersHoldTheCoherentAmplitudesWithTheirPhases()
    {
        const double Step = Math.PI / (32 * 0.28);
        var final = GateEmulator.FinalState(
            AncillaLowering.Run(Protocols.Transfer(), _ => Fine with { Spacing = 0.28 }),
            TestStates.Skew);
        var overlap = final.Project(PureState.Vacuum)
            .Select(
                (stored, index) =>
                {
                    var conjugate = Step * new Complex(((index + 16) % 32) - 16, -((((index / 32) + 16) % 32) - 16));
                    var wanted =
                        Math.Exp(-conjugate.Norm() / 2)
                        * (0.6 + (0.48 * conjugate) + (new Complex(0, 0.64) * conjugate * conjugate / Math.Sqrt(2)));
                    return Complex.Conjugate(wanted * Step / Math.Sqrt(Math.PI)) * stored;
                })
            .Aggregate(Complex.Add);
        Assert.InRange(overlap.Norm(), 1 - 1e-6, 1 + 1e-9);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 2)]
    [InlineData(2, 1)]
    [InlineData(3, 3)]
    public void AnyCircuitOfSumGatesKeepsItsMeaning(int firstReading, int secondReading)
    {
        // Changes basis both ways, joins two registers, and turns, displaces and conditions along the way.
        var builder = new CircuitBuilder();
        var (a, mode, b, coin) = (
            builder.AddAncilla("a"),
            builder.AddMode("cavity"),
            builder.AddAncilla("b"),
            builder.AddRandomBit("coin"));
        builder.Displace(a, new Complex(0.3, -0.2)).Sum(0.4, new Quadrature(a, 0.3), new Quadrature(mode, 1.1));
        builder
            .Rotate(a, 0.3)
            .Sum(-0.3, mode.Q, a.P)
            .Displace(b, new Complex(-0.1, 0.4))
            .Sum(0.35, a.Q, new Quadrature(b, -Math.PI / 2));
        builder.If(coin, then => then.Sum(0.3, b.Q, mode.P));
        builder.Measure(new Quadrature(a, firstReading * Math.PI / 2), "x");
        builder.Measure(new Quadrature(b, secondReading * Math.PI / 2), "y");
        var lowered = AncillaLowering.Run(builder.Build(), _ => Fine);
        var (ideal, found) = (
            GateEmulator.Exact(builder.Build(), TestStates.Skew),
            GateEmulator.Exact(lowered, TestStates.Skew));
        Func<ImmutableArray<double>, double>[] moments =
        [
            v => v[0],
            v => v[1],
            v => v[0] * v[1],
            v => v[0] * v[0] * v[1],
            v => Math.Pow(v[0], 3),
        ];
        Assert.All(moments, moment => Assert.Equal(Mean(ideal, moment), Mean(found, moment), 1e-4));
    }

    [Theory]
    [InlineData(Window.Uniform, 3, 0)]
    [InlineData(Window.Sine, 4, 2)]
    [InlineData(Window.Gaussian, 3, 1)]
    public void ReadingABitAtATimeChangesNoProbability(Window window, int bits, int dither)
    {
        var plan = new RegisterPlan(bits, 0.5, window, dither);
        var whole = AncillaLowering.Run(Protocols.Quadrature(0.7), _ => plan);
        var streamed = QubitReuse.Run(
            AncillaLowering.Run(Protocols.Quadrature(0.7), _ => plan with { Style = RegisterStyle.BitByBit }));
        Assert.Equal(window == Window.Uniform ? 1 : 2, streamed.Qubits.Length);
        var pairs = GateEmulator.Exact(whole, TestStates.Skew)
            .Outcomes.Zip(GateEmulator.Exact(streamed, TestStates.Skew).Outcomes)
            .ToList();
        Assert.Equal(1 << (bits + dither), pairs.Count);
        Assert.All(pairs, pair =>
            Near.Equal(
                new(pair.First.Values[0], pair.First.Probability),
                new(pair.Second.Values[0], pair.Second.Probability),
                1e-9));
    }

    [Fact]
    public void OneMemoryQubitNearlyMakesTheGaussianWindow()
    {
        double[] window = Window.Gaussian.Amplitudes(5, 0.3);
        Assert.InRange(Math.Pow(new WindowChain(window).Amplitudes.Zip(window, (a, b) => a * b).Sum(), 2), 0.997, 1 - 1e-6);
    }

    [Theory]
    [InlineData("squeeze", "operation 2: 'squeeze' on ancilla 'a' cannot be lowered")]
    [InlineData("slanted", "neither parallel nor at right angles")]
    [InlineData("photons", "'measure_photons' on ancilla 'a'")]
    public void WhatCannotBeLoweredIsNamed(string fault, string message)
    {
        var builder = new CircuitBuilder();
        var (mode, a) = (builder.AddMode("cavity"), builder.AddAncilla("a"));
        builder.Sum(1, a.Q, mode.Q);
        _ = fault switch
        {
            "squeeze" => builder.Squeeze(a, 0.1),
            "slanted" => builder.Sum(1, new Quadrature(a, 0.5), mode.Q),
            _ => (object)builder.MeasurePhotons(a, "n"),
        };
        Assert.Contains(message, Assert.Throws<QcstException>(() => AncillaLowering.Run(builder.Build(), _ => Fine)).Message);
    }

    private static double Mean(Distribution distribution, Func<ImmutableArray<double>, double> f) =>
        distribution.Outcomes.Sum(outcome => outcome.Probability * f(outcome.Values));
}
