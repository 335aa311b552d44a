using System.Runtime.Intrinsics;
using Qcst.Emulation;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler.Tests;

public class SearchTests
{
    [Fact]
    public void EachLaneFindsTheBottomOfRosenbrocksValley()
    {
        var starts = Enumerable.Range(0, 21).Select(k => new[] { -2 + (0.2f * k), 1.5f - (0.1f * k) });
        var ends = new Tournament(() => new Rosenbrock()).Round(starts, steps: 300);
        Assert.Equal(21, ends.Length);
        Assert.All(ends, end => Assert.InRange(double.Hypot(end.Point[0] - 1, end.Point[1] - 1), 0, 0.02));
    }

    /// <summary>Eight levels are too few for these layers, so the charge at the cutoff is part of what is tested.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void TheGradientIsTheSlopeOfTheCost(int modes)
    {
        var (ansatz, random) = (new EcdAnsatz(Depth: 3, modes), new Random(modes));
        var objective = new EcdObjective(TwoColumns(modes).Cut(2, Enumerable.Repeat(8, modes)), ansatz);
        float[] point = [.. Enumerable.Range(0, ansatz.Parameters).Select(_ => (float)(random.NextDouble() - 0.4))];
        (point[6], point[7]) = (0, 0);

        const float Step = 0.004f;
        var (gradient, unused) = (new Lanes[point.Length], new Lanes[point.Length]);
        objective.Evaluate([.. point.Select(Vector512.Create)], gradient);
        Assert.All(Enumerable.Range(0, point.Length), k =>
        {
            Lanes[] moved = [.. point.Select(Vector512.Create)];
            moved[k] += Lanes.Zero.WithElement(0, Step).WithElement(1, -Step);
            var cost = objective.Evaluate(moved, unused);
            Assert.Equal((cost[0] - cost[1]) / (2 * Step), gradient[k][5], 2e-3);
        });
    }

    /// <summary>The fidelities of the circuits published with ECD_control (Eickbusch et al.), at their depths.</summary>
    [Theory]
    [InlineData(1, 4, 0.9982)]
    [InlineData(2, 5, 0.9936)]
    [InlineData(3, 6, 0.9976)]
    [InlineData(4, 7, 0.9986)]
    [InlineData(5, 8, 0.9954)]
    public void FockStatesMatchThePublishedCircuits(int level, int depth, double published)
    {
        var layers = LayerSearch.Preparing(NamedStates.Number(level)).Rungs(depth).Last();
        Assert.Equal(depth, layers.Depth);
        Assert.InRange(EmulatedFidelity(layers, NamedStates.Number(level)), published - 0.0005, 1);
    }

    /// <summary>Squeezing has a long tail and takes large ECDs, so a search could gain from its cutoff.</summary>
    [Fact]
    public void TheClaimedInfidelityIsTheTrueOne()
    {
        var state = NamedStates.Squeezed(1.1, 0.7, new Complex(6, -3));
        Assert.All(LayerSearch.Preparing(state).Rungs(5), layers =>
            Assert.Equal(1 - EmulatedFidelity(layers, state), layers.Infidelity, 1e-7));
    }

    [Fact]
    public async Task OneThreadFindsTheSameLayersAsMany()
    {
        static double[] Arguments() =>
            [.. new LayerSearch(Isometry.Preparing(TestStates.Skew)).Rungs(4).Last().Gates.SelectMany(op => op.Arguments)];
        var oneThread = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;
        Assert.Equal(Arguments(), await new TaskFactory(oneThread).StartNew(Arguments));
    }

    [Fact]
    public void ABrightCoherentStateTakesNoLayerAndAProductTakesItsModesInTurn()
    {
        var state = PureState.Coherent(new Complex(9, 14)).Beside(NamedStates.Number(1));
        var layers = LayerSearch.Preparing(state).For(new DepthGoal(0.002))!;
        Assert.Equal([1, 1, 1, 1], layers.Gates.Where(op => op.Gate == Gate.Ecd).Select(op => op.Modes[0].Index));
        Assert.InRange(EmulatedFidelity(layers, state), 0.998, 1);
    }

    [Theory]
    [InlineData(0.0001, 5)]
    [InlineData(0.01, 4)]
    [InlineData(0.1, 3)]
    public void NoiseDecidesHowFarPastTheLeastDepthToGo(double costOfALayer, int depth)
    {
        // Three, four and five layers reach Fock 1 to 0.019, 0.0016 and under 1e-4.
        var goal = new DepthGoal(0.05, layers => costOfALayer * layers.Depth);
        Assert.Equal(depth, LayerSearch.Preparing(NamedStates.Number(1)).For(goal)!.Depth);
    }

    private static Isometry TwoColumns(int modes)
    {
        var random = new Random(7);
        FockState Drawn() => new(
            1,
            [2, 2, .. Enumerable.Repeat(3, modes)],
            [.. Enumerable.Range(0, modes == 1 ? 12 : 36).Select(_ => random.NextDouble() * Phasor.Of(random.Next()))]);
        return new(Drawn(), Drawn());
    }

    private static double EmulatedFidelity(Layering layers, PureState wanted)
    {
        var builder = new CircuitBuilder();
        builder.AddQubit("q");
        Enumerable.Range(0, wanted.Levels.Length).ToList().ForEach(mode => builder.AddMode($"m{mode}"));
        using var final = GateEmulator.FinalState(builder.Build() with { Operations = layers.Gates }, PureState.Vacuum);
        return final.ToJointState().Project(wanted)[0].Norm();
    }

    private sealed class Rosenbrock : ILaneObjective
    {
        public int Parameters => 2;

        public Lanes Evaluate(ReadOnlySpan<Lanes> point, Span<Lanes> gradient)
        {
            Lanes along = Lanes.One - point[0], across = point[1] - (point[0] * point[0]);
            (gradient[0], gradient[1]) = ((-2 * along) - (400 * point[0] * across), 200 * across);
            return (along * along) + (100 * across * across);
        }
    }
}
