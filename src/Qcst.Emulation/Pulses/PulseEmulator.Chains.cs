using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>The results that a <see cref="Chain"/> gives: exact ones with many bits, and nearly exact ones with noise.</summary>
internal sealed partial class PulseEmulator
{
    // With fewer bits, following each branch through the pulses is quicker than building a chain.
    private const int FewestChainBits = 11;

    // In vectors that are followed, which is known at once, and in complex multiplications, which takes the chain to know.
    private const double MostChainVectors = 1 << 20, MostChainWork = 1.5e11;

    // A chain takes about as long for this many branches as a trajectory does.
    private const double BranchesForATrajectory = 25;

    private const int MostDriftChains = 9;

    /// <summary>
    /// Two independent estimates of the probabilities with noise, or null if only shots can give them. They are equal if nothing
    /// had to be sampled.
    /// </summary>
    /// <param name="input">The state.</param>
    /// <param name="branches">Records and faults with a chance of at least one in this many are all followed.</param>
    /// <param name="seed">Fixes the sample of the others.</param>
    public Distribution[]? Estimates(InputState input, double branches, long seed) =>
        ByOperators(input) is { } exact ? [exact, exact]
        : Plans([.. Starts(input, Accuracy.Fine).Select(start => start.State)], 1, branches, double.PositiveInfinity) is { } plans
            ? [.. Enumerable.Range(0, 2).Select(copy => Probabilities(plans, (2 * seed) + copy))]
            : null;

    private bool ChainSuits(int width) => outline.Value?.FewestVectors(width) <= MostChainVectors;

    private Distribution? ExactByChain(InputState input) =>
        timeline.BitCount >= FewestChainBits && ChainSuits(input.Components.Length)
        && Plans([.. Starts(input, Accuracy.Fine).Select(start => start.State)], 1, double.PositiveInfinity, 0) is { } plans
            ? Probabilities(plans, 0)
            : null;

    private Povm? PovmByChain(PulsePovm povm, int levels, int trajectories, long seed)
    {
        double branches = BranchesForATrajectory * trajectories;
        bool suits = IsQuiet
            ? timeline.BitCount >= FewestChainBits && (trajectories > 0 || ChainSuits(levels))
            : trajectories > 0;
        var start = povm.Start(Accuracy.Fine).State.Normalised();
        if (!suits || Plans([start], levels, IsQuiet ? double.PositiveInfinity : branches, branches) is not { } plans)
        {
            return null;
        }

        var elements = plans.SelectMany(plan => plan.Measurement.Run(seed)
            .Select(result => (result.Outputs, Array.ConvertAll(result.Element, value => levels * plan.Weight * value))));
        var whole = povm.Completed(elements);
        return plans.Any(plan => plan.Measurement.HasSampled)
            ? whole with { Trajectories = (int)Math.Min(levels * plans.Sum(plan => plan.Measurement.Branches), int.MaxValue) }
            : whole;
    }

    /// <summary>The sum is set to 1: it is short by what the bases left out, or off by the sampling of faint branches.</summary>
    private Distribution Probabilities((double Weight, ChainMeasurement Measurement)[] plans, long seed)
    {
        var raw = Tally(plans.SelectMany(plan =>
            plan.Measurement.Run(seed).Select(result => (result.Outputs, plan.Weight * result.Element[0].Real))));
        double total = raw.Outcomes.Sum(outcome => outcome.Probability);
        return raw with
        {
            Outcomes = [.. raw.Outcomes.Select(each => each with { Probability = Math.Max(each.Probability, 0) / total })],
            EdgeWeight = Math.Abs(1 - total),
        };
    }

    /// <summary>
    /// A chain for each node of the drift, each cut for its share of some branches, or of fewer if that is too dear.
    /// </summary>
    private (double Weight, ChainMeasurement Measurement)[]? Plans(RowState[] starts, int width, double branches, double fewer)
    {
        if (outline.Value is null || SteadyNodes() is not { } nodes)
        {
            return null;
        }

        List<(double, ChainMeasurement)> plans = [];
        foreach (var (weight, node) in nodes)
        {
            if (ChainBuilder.Build(node.outline.Value!, node.noiseless.Value, starts) is not { } chain)
            {
                return null;
            }

            var cut = ChainCut.Best(chain, width, weight * branches);
            for (double count = weight * Math.Min(branches, fewer); cut.Work > MostChainWork && count >= 1000; count /= 2)
            {
                cut = ChainCut.Best(chain, width, count);
            }

            if (cut.Work > MostChainWork)
            {
                return null;
            }

            plans.Add((weight, new ChainMeasurement(chain, width, cut)));
        }

        return [.. plans];
    }

    /// <summary>
    /// The order of the rule follows from how far drift turns a qubit between readings, or a few photons in a shot.
    /// </summary>
    private (double Weight, PulseEmulator Steady)[]? SteadyNodes()
    {
        if (!timeline.Device.Drifts)
        {
            return [(1, this)];
        }

        double longest = outline.Value?.Passages.Max(passage => passage.Parts.Sum(part => part.Length))
            ?? timeline.OutcomeSteps.OfType<Stretch>().Max(stretch => stretch.Length);
        double turn = Math.Max(
            longest * timeline.Device.Qubits.Max(qubit => qubit.Drift),
            3 * timeline.Duration * timeline.Device.Modes.Select(mode => mode.Drift).DefaultIfEmpty().Max());
        int order = turn < 0.35 ? 2 : (int)(2.5 + (2 * Math.Min(turn, 100)));
        return Math.Pow(order, drifting.Length) > MostDriftChains
            ? null
            : [.. DriftNodes.Of(schedule, drifting, order).Select(node => (node.Weight, steady(node.Schedule)))];
    }
}
