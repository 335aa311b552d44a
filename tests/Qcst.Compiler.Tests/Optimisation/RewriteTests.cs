using Qcst.Devices;

namespace Qcst.Compiler.Tests;

public class RewriteTests
{
    private static readonly Complex I = Complex.ImaginaryOne;

    [Fact]
    public void DisplacementsAddAsComplexNumbers()
    {
        var merged = Meaning.Lowered(Sketch.Of(1, (b, _, m) => b.Displace(m, 1).Displace(m, I)));
        Assert.Equal(1 + I, Assert.Single(merged.Operations).Alpha);
    }

    [Fact]
    public void AClosedLoopLeavesItsPhaseOnTheQubit()
    {
        var loop = Meaning.Lowered(Sketch.Of(1, (b, q, m) =>
            b.H(q[0]).Cd(q[0], m, 0.5).Displace(m, 0.5 * I).Cd(q[0], m, -0.5).Displace(m, -0.5 * I).H(q[0]).Measure(q[0], "x")));
        Assert.All(loop.Operations, op => Assert.Empty(op.Modes));
        Assert.Equal(Math.Cos(1), 1 - (2 * Meaning.ChanceOfOne(loop, PureState.Vacuum)), 1e-12);
    }

    [Fact]
    public void AnEcdKeepsItsFlip()
    {
        Assert.Equal([Gate.X], Meaning.Lowered(Sketch.Of(1, (b, q, m) => b.Ecd(q[0], m, 0))).Gates());
        Assert.Empty(Meaning.Lowered(Sketch.Of(1, (b, q, m) => b.Ecd(q[0], m, 1).Ecd(q[0], m, 1))).Operations);
    }

    [Fact]
    public void DisplacementsMergeThroughARotationOfTheMode() =>
        Assert.Equal(1, Meaning.Lowered(Sketch.Of(1, (b, q, m) =>
            b.H(q[0]).Cd(q[0], m, 0.5).Rotate(m, 0.7).Cd(q[0], m, 0.4))).Count(Gate.Cd));

    [Theory]
    [InlineData("barrier")]
    [InlineData("hadamard")]
    [InlineData("slot")]
    [InlineData("measurement")]
    public void OppositeCdsDoNotCancelAcross(string obstacle)
    {
        var circuit = Sketch.Of(1, (b, q, m) =>
        {
            b.H(q[0]).Cd(q[0], m, 0.5);
            b.Add(obstacle switch
            {
                "barrier" => new Operation(Gate.Barrier, [], [], []),
                "hadamard" => Operation.On(Gate.H, q[0]),
                "slot" => Operation.Displacing(Gate.Displace, [], m, 0.3) with { Slot = "probe" },
                _ => Operation.On(Gate.Measure, q[0]) with { Result = "c" },
            });
            b.Cd(q[0], m, -0.5);
        });
        Assert.Equal(2, DisplacementMerging.Run(circuit, null, entangling: true).Count(Gate.Cd));
    }

    [Fact]
    public void AMergeStaysWithinThePhotonLimit()
    {
        int Left(double alpha) => DisplacementMerging.Run(
            Sketch.Of(1, (b, _, m) => b.Displace(m, alpha).Displace(m, alpha)), GraphTargets.Longitudinal(1), entangling: false)
                .Operations.Length;
        Assert.Equal((1, 2), (Left(14), Left(16)));
    }

    [Theory]
    [InlineData(2e8, 4)]
    [InlineData(2e5, 6)]
    public void ThreeAcdsBecomeTwoOnlyWhereControlledPhasesAreCheap(double couplerHz, int displacements)
    {
        var target = GraphTargets.Dispersive(5, [0], (0, 1), (0, 2), (0, 3), (0, 4), (1, 3), (1, 4), (2, 3), (2, 4));
        target = target with
        {
            Channels = [.. target.Channels.Select(channel =>
                channel.Qubits is [not "q0", _] ? channel with { FullScaleHz = couplerHz } : channel)],
        };
        var circuit = Sketch.Of(4, (b, q, m) =>
        {
            var (first, second) = (new Register("a", q[..2]), new Register("b", q[2..]));
            b.H(q[0]).H(q[1]).H(q[2]).H(q[3]).Acd(first, m, 0.4 * I).Acd(second, m, -0.8).Acd(first, m, 0.4 * I);
        });
        Assert.Equal(displacements, Meaning.Lowered(circuit, target).Count(Gate.Cd));
    }

    [Fact]
    public void AGateAndItsInverseCancelFromTheInsideOut()
    {
        var circuit = Sketch.Of(3, (b, q, _) => b.Ry(q[1], 1).Cx(q[0], q[1]).Cx(q[1], q[2]).T(q[1]).Cx(q[1], q[2])
            .Rz(q[1], -Math.PI / 4).Cx(q[0], q[1]).Ry(q[1], -1));
        Assert.Empty(Meaning.Lowered(circuit).Operations);
    }

    [Fact]
    public void QubitGatesDoNotFuseAcrossABarrierOrACondition()
    {
        var circuit = Sketch.Of(2, (b, q, _) => b.H(q[0]).Cz(q[0], q[1]).Barrier().Cz(q[0], q[1]).H(q[0])
            .If(b.AddRandomBit("coin"), body => body.H(q[0])).H(q[0]));
        Assert.Equal(circuit.Gates(), GateFusion.Run(circuit).Gates());
    }

    [Fact]
    public void QftSwapsBecomePlaces()
    {
        var circuit = Sketch.Of(3, (b, q, _) => b.X(q[0]).Ry(q[2], 1).Qft(new Register("r", q)));
        Assert.Equal(0, Meaning.Lowered(circuit).Count(Gate.Swap));
        Assert.Equal([2, 1, 0], Pipeline.Gates(circuit, null, optimise: true, 0)[^1].Places.ToArray());
    }

    [Fact]
    public void GatesThatNoOutputSeesGoOnlyIfTheStateIsNotWanted()
    {
        var circuit = Sketch.Of(2, (b, q, m) => b.H(q[0]).H(q[1]).Cd(q[0], m, 0.5).Cz(q[0], q[1]).Measure(q[0], "c"));
        Assert.Equal([Gate.H, Gate.Measure], Meaning.Lowered(circuit.ForItsOutputs()).Gates());
        Assert.Equal(circuit.Gates(), Meaning.Lowered(circuit).Gates());

        var unmeasured = circuit with { Operations = circuit.Operations[..^1], Outputs = [] };
        Assert.Equal(unmeasured.Gates(), Meaning.Lowered(unmeasured).Gates());
    }

    [Fact]
    public void AGateUnderTestStaysEvenIfNoOutputSeesIt()
    {
        var circuit = Sketch.Of(1, (b, q, m) => b.UnderTest("probe", gate => gate.Squeeze(m, 0.1)).Measure(q[0], "c"));
        Assert.Contains(Meaning.Lowered(circuit, GraphTargets.Longitudinal(1)).Operations, op => op.Slot == "probe");
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(0.011, 2)]
    [InlineData(0.031, 1)]
    public void SmallRotationsGoWeakestFirstWhileTheBudgetLasts(double budget, int left)
    {
        var circuit = Sketch.Of(3, (b, q, _) =>
            b.H(q[0]).H(q[1]).H(q[2]).CPhase(q[0], q[1], 0.08).CPhase(q[1], q[2], (2 * Math.PI) - 0.04).CPhase(q[0], q[2], 1));
        Assert.Equal(left, Meaning.Lowered(circuit, budget: budget).Count(Gate.CPhase));
    }

    [Theory]
    [InlineData(0, 5)]
    [InlineData(1e-5, 4)]
    [InlineData(0.02, 3)]
    public void EmptyTopBitsNeedNoDisplacement(double budget, int displacements)
    {
        var window = Sketch.State(5, j => Math.Exp(-Math.Pow((j - 15.3) * 0.7, 2) / 2) * Phasor.Of(0.2 * j));
        var circuit = Sketch.Of(5, (b, q, m) =>
            b.Prepare(new Register("r", q), window)
                .Acd(new Register("r", q), m, new Complex(0.1, 0.15)).InverseQft(new Register("r", q)));
        Assert.Equal(displacements, Meaning.Lowered(circuit, budget: budget).Count(Gate.Cd));
    }

    [Fact]
    public void PaddingReportsTheDistanceThatItCauses()
    {
        var circuit = Sketch.Transform(3, 1.2, measured: false);
        var padded = ZeroPadding.Run(Stage.InPlace("registers", circuit), budget: 0.015);
        Assert.InRange(padded.Allowance, 0.01, 0.015);
        Assert.Equal(padded.Allowance, Meaning.DistanceFrom(circuit)(padded), 1e-6);
    }

    [Fact]
    public void TheCostModelKnowsTheLengthOfAnEcdAndOfFeedback()
    {
        var target = TargetFile.Load(Repository.PathOf("tests/reference/one-transmon.target.json"));
        double Length(Action<CircuitBuilder, ImmutableArray<Qubit>, Mode> write) =>
            DurationEstimate.After(Sketch.Of(1, write), target).Total;

        // ECD_control's pulses for this device last 712 ns at β = 4.
        Assert.InRange(Length((b, q, m) => b.Ecd(q[0], m, 4)), 0.9 * 712, 1.1 * 712);
        Assert.Equal(400 + 200 + 24, Length((b, q, _) => b.If(b.Measure(q[0], "c"), body => body.X(q[0]))));
    }
}
