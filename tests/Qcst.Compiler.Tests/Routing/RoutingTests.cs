using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Compiler.Tests;

public class RoutingTests
{
    [Theory]
    [InlineData("longitudinal-12", 2, false)]
    [InlineData("dispersive-register", 3, false)]
    [InlineData("dispersive-register", 3, true)]
    public void TheTransformKeepsItsMeaningOnShippedTargets(string target, int bits, bool measured)
    {
        var circuit = Sketch.Transform(bits, 0.55, measured);
        Assert.All([false, true], optimise => Meaning.Lowered(circuit, TargetFile.Load(target), optimise));
    }

    [Fact]
    public void TheSameCircuitGetsTheSameRoute()
    {
        string Route() =>
            Pipeline
                .Gates(Sketch.Transform(3, 0.55, true), TargetFile.Load("dispersive-register"), true, 0)[^1]
                .Circuit.ToString();
        Assert.Equal(Route(), Route());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void OnAFullyConnectedLongitudinalTargetQubitsStayPutAndEachAcdStaysTogether(bool optimise)
    {
        var stages = Pipeline.Gates(
            Sketch.Transform(4, 0.38, measured: false),
            TargetFile.Load("longitudinal-12"),
            optimise,
            0);
        Assert.Equal(stages[^2].Places.ToArray(), stages[^1].Places.ToArray());

        Assert.InRange(stages[^1].Circuit.Count(Gate.Cd), 16, 24);
        string runs = string.Concat(stages[^1].Circuit.Operations.Select(op => op.Gate == Gate.Cd ? 'c' : ' '));
        Assert.All(runs.Split(' ', StringSplitOptions.RemoveEmptyEntries), run => Assert.Equal(0, run.Length % 4));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ASpareTransmonIsABusThatEndsReleased(bool optimise)
    {
        var stage = Pipeline.Gates(
            Sketch.Transform(2, 0.8, false), GraphTargets.Dispersive(5, [2], GraphTargets.Line(5)), optimise, 0)[^1];
        Assert.DoesNotContain(2, stage.Places);
        Assert.Equal(Gate.Release, stage.Circuit.Operations.Last(op => op.Qubits.Contains(new Qubit(2))).Gate);
    }

    [Fact]
    public void ConsecutiveCopiesShareOneCnotOnTheBus()
    {
        var circuit = Sketch.Of(2, (b, q, m) => b.H(q[0]).H(q[1]).Acd(new Register("r", q), m, 0.5));
        int OnBus(bool optimise) => Meaning.Lowered(circuit, GraphTargets.Dispersive(3, [0], GraphTargets.Line(3)), optimise)
            .Operations.Count(op => op.Gate == Gate.CPhase && op.Qubits.Contains(new Qubit(0)));
        Assert.Equal((4, 3), (OnBus(false), OnBus(true)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WithNoQubitSpareTheOneWithTheCdsSitsOnTheTransmon(bool optimise)
    {
        var circuit = Sketch.Of(2, (b, q, m) => b.H(q[0]).Cx(q[0], q[1]).Cd(q[1], m, 0.5));
        Assert.Equal(1, Meaning.Lowered(circuit, TargetFile.Load("dispersive-pair"), optimise).Count(Gate.CPhase));
    }

    [Fact]
    public void ALoneQubitNeedsNoBus() => Assert.Equal(
        0, Meaning.Lowered(Sketch.Of(1, (b, q, m) => b.H(q[0]).Ecd(q[0], m, 1)), TargetFile.Load("dispersive-register"))
            .Count(Gate.CPhase));

    [Fact]
    public void AMeasuredQubitStartsWhereThereIsAReadout()
    {
        var circuit = Sketch.Of(2, (b, q, _) => b.H(q[0]).Measure(q[0], "c"));
        var routed = Meaning.Lowered(circuit, GraphTargets.Longitudinal(3, GraphTargets.Line(3)).ReadingOnly(2), optimise: false);
        Assert.Equal([Gate.H, Gate.Measure], routed.Gates());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ConditionalGatesSurviveRouting(bool optimise)
    {
        var circuit = Sketch.Of(2, (b, q, m) =>
        {
            var bit = b.H(q[1]).Measure(q[1], "c");
            b.If(bit, body => body.X(q[1]).Displace(m, 1)).Measure(q[1], "after");

            // P(1) = (1 − Re⟨D(2iy)⟩)/2 tells the coherent state 1 from vacuum.
            b.H(q[0]).Cd(q[0], m, new Complex(0, 0.4)).H(q[0]).Measure(q[0], "probe");
        });
        var routed = Meaning.Lowered(circuit, GraphTargets.Dispersive(3, [0], GraphTargets.Line(3)), optimise);
        var outcomes = GateEmulator.Exact(routed, PureState.Vacuum).Outcomes;
        double Chance(params double[] values) =>
            outcomes.Where(outcome => outcome.Values.SequenceEqual(values)).Sum(outcome => outcome.Probability);
        Assert.Equal((1 - Math.Exp(-0.32)) / 4, Chance(0, 0, 1), 1e-9);
        Assert.Equal((1 - (Math.Exp(-0.32) * Math.Cos(1.6))) / 4, Chance(1, 0, 1), 1e-9);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AConditionalRotationReachesTheTransmonAndMayDependOnABit(bool optimise)
    {
        var circuit = Sketch.Of(2, (b, q, m) => b.H(q[0]).H(q[1]).Add(new Operation(Gate.ConditionalRotate, [q[0]], [m], [0.7]))
            .If(b.Measure(q[0], "c"), body => body.Add(new Operation(Gate.ConditionalRotate, [q[1]], [m], [1.1])))
            .Cd(q[1], m, 0.4).Rx(q[1], 1).Measure(q[1], "probe"));
        Assert.Equal(3, Meaning.Lowered(circuit, GraphTargets.Dispersive(3, [0], GraphTargets.Line(3)), optimise)
            .Count(Gate.ConditionalRotate));
    }

    [Fact]
    public void ADisconnectedGraphServesACircuitThatFitsOnePart()
    {
        var circuit = Sketch.Of(3, (b, q, m) => b.H(q[0]).Cx(q[0], q[1]).Cx(q[1], q[2]).Cd(q[2], m, 0.5));
        Assert.Equal(2, Meaning.Lowered(circuit, GraphTargets.Dispersive(6, [5], (0, 1), (3, 4), (4, 5))).Count(Gate.CPhase));
    }

    [Fact]
    public void TargetNamesThatACircuitCannotUseAreReplaced()
    {
        var target = GraphTargets.Longitudinal(1);
        target = target with { Qubits = [.. target.Qubits, target.Qubits[0] with { Name = "spare \"one\"" }] };
        Assert.Equal(["qubit[0]", "qubit[1]"], Meaning.Lowered(Sketch.Of(1, (b, q, _) => b.H(q[0])), target).Qubits.ToArray());
    }
}
