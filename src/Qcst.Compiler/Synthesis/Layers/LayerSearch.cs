using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>How a depth is chosen.</summary>
/// <param name="Infidelity">The least depth that reaches this will do.</param>
/// <param name="NoiseCost">The infidelity that noise adds. If given, a deeper circuit wins where the sum is lower.</param>
internal sealed record DepthGoal(double Infidelity, Func<Layering, double>? NoiseCost = null)
{
    /// <summary>Whether an optimised pulse is wanted in place of layers, wherever there is one mode.</summary>
    public bool ByControl { get; init; }
}

/// <summary>
/// The ECD layers for one problem. The search works about the origin, between plain displacements, so that a bright state costs
/// no more than a dim one.
/// </summary>
internal sealed class LayerSearch
{
    public const int MostLayers = QcstProgram.MostPrepareLayers;

    /// <summary>The settings of a scan or a sweep share their input, which is then searched for once.</summary>
    private static readonly ConditionalWeakTable<PureState, ConcurrentDictionary<int, LayerSearch>> Preparations = [];

    private readonly Isometry problem;
    private readonly Complex[] offsets;
    private readonly ILadder ladder;
    private readonly Complex[] before, after;

    /// <param name="problem">What is wanted.</param>
    /// <param name="offsets">A further displacement of each mode at the end.</param>
    public LayerSearch(Isometry problem, IEnumerable<Complex>? offsets = null)
    {
        var (centred, from, to) = problem.AtOrigin();
        (this.problem, this.offsets) = (problem, [.. offsets ?? new Complex[problem.Modes]]);
        ladder = ProductLadder.For(centred) ?? (ILadder)new DepthLadder(centred);
        before = [.. from.Select(centre => -centre)];
        after = [.. to.Zip(this.offsets, Complex.Add)];
        Size = centred.LevelsFor(1e-3).Aggregate((double)centred.ColumnsFor(1e-3), (size, levels) => size * levels);
    }

    /// <summary>The amplitudes that matter, which is about how hard the problem is.</summary>
    public double Size { get; }

    /// <summary>The search that makes a state from vacuum, for <see cref="Rungs"/> up to this depth.</summary>
    public static LayerSearch Preparing(PureState state, int deepest = MostLayers) =>
        Preparations.GetOrCreateValue(state).GetOrAdd(deepest, _ => new LayerSearch(Isometry.Preparing(state), state.Offsets));

    /// <summary>From no ECD upwards. There are none if the problem is too large to search.</summary>
    public IEnumerable<Layering> Rungs(int deepest = MostLayers)
    {
        for (int index = 0; Rung(index, deepest) is { } rung; index++)
        {
            // A rung's own plain displacements come last on their modes, and join the ones that follow.
            var plain = rung.Gates.ToLookup(op => op.Gate == Gate.Displace ? op.Modes[0] : (Mode?)null);
            var last = after.Select((alpha, mode) => plain[new Mode(mode)].Aggregate(alpha, (sum, op) => sum + op.Alpha));
            yield return rung with { Gates = [.. Displacements(before), .. plain[null], .. Displacements(last)] };
        }
    }

    /// <summary>The layers for a goal, or the best found if none reaches it. Null if there are no rungs.</summary>
    /// <param name="goal">What is wanted.</param>
    /// <param name="isTooLong">Ends the search, where something else is known to do with less.</param>
    public Layering? For(DepthGoal goal, Func<Layering, bool>? isTooLong = null)
    {
        if (goal.ByControl && problem.Modes == 1)
        {
            return Steered(goal.Infidelity);
        }

        double Total(Layering layers) => layers.Infidelity + (goal.NoiseCost?.Invoke(layers) ?? 0);

        // One more layer would add about its share of the noise, even if it were perfect.
        double NextAtBest(Layering last) => goal.NoiseCost!(last) * (last.Depth + 1) / Math.Max(1, last.Depth);
        Layering? best = null, chosen = null;
        foreach (var rung in Rungs().TakeWhile(rung => rung.Depth == 0 || isTooLong?.Invoke(rung) != true))
        {
            best = best is null || rung.Infidelity < best.Infidelity ? rung : best;
            chosen = rung.Infidelity <= goal.Infidelity && (chosen is null || Total(rung) < Total(chosen)) ? rung : chosen;

            if (chosen is not null && (goal.NoiseCost is null || chosen.IsExact || NextAtBest(rung) >= Total(chosen)))
            {
                break;
            }
        }

        return chosen ?? best;
    }

    /// <summary>A plain displacement and rotation if those will do, and otherwise one optimised pulse.</summary>
    private Layering Steered(double allowed)
    {
        if (Rungs(deepest: 0).FirstOrDefault() is { } plain && plain.Infidelity <= Steering.AimFor(allowed))
        {
            return plain;
        }

        var steered = Steering.For(problem, allowed);
        return steered with { Gates = [.. steered.Gates, .. Displacements(offsets)] };
    }

    private Layering? Rung(int index, int deepest)
    {
        lock (ladder)
        {
            return ladder.Rung(index, deepest);
        }
    }

    private static IEnumerable<Operation> Displacements(IEnumerable<Complex> alphas) => alphas
        .Select((alpha, mode) => Operation.Displacing(Gate.Displace, [], new Mode(mode), alpha))
        .Where(op => op.Alpha != 0);
}
