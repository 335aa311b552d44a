using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Emulation;

/// <summary>
/// Integrates the samples of a valid schedule under a target's Hamiltonian and noise. It knows nothing of what a waveform was
/// meant to do. An instance keeps the propagators of its qubit pulses, and may be used from several threads.
/// </summary>
internal sealed partial class PulseEmulator
{
    private const int MostExactBits = 24, MostMisreadBits = 16;

    // Two modes on one qubit multiply their levels, so few of their records can be followed, and fewer in seconds.
    private const int MostSharedBits = 16, QuickSharedBits = 12;

    // In matrix elements times evaluations of the master equation. An average has trajectories to fall back on, so it gives up
    // sooner.
    private const double MostExactWork = 5e9, MostAverageWork = 5e8, WorkOfAStretch = 4e3;

    private const int MostDriftNodes = 2000;

    private readonly Timeline timeline;
    private readonly ImmutableArray<string> bitNames;
    private readonly Branching rules;
    private readonly Lazy<Branching> noiseless;
    private readonly Lazy<ChainOutline?> outline;
    private readonly Schedule schedule;
    private readonly (double Hertz, string[] Channels)[] drifting;
    private readonly Func<Schedule, PulseEmulator> steady;

    /// <param name="schedule">What is played.</param>
    /// <param name="target">The device.</param>
    /// <param name="noise">Which of the target's noise applies.</param>
    /// <param name="slots">The gate for each slot.</param>
    /// <param name="levels">When given, each mode must fit in this many plain Fock levels between plays, or the run is
    /// refused.</param>
    public PulseEmulator(
        Schedule schedule, Target target, NoiseSources noise = NoiseSources.None,
        IReadOnlyDictionary<string, Operation>? slots = null, int? levels = null)
    {
        Branching Rules(NoiseSources sources) =>
            new(new Timeline(schedule, target, sources, slots ?? ImmutableDictionary<string, Operation>.Empty), levels);
        rules = Rules(noise);
        (timeline, bitNames) = (rules.Timeline, schedule.Bits);
        noiseless = new(() => timeline.Device.Decoheres ? Rules(NoiseSources.None) : rules);
        outline = new(() => ChainOutline.For(timeline));
        (this.schedule, drifting) = (schedule, DriftNodes.Drifting(schedule, target, noise));
        steady = detuned => new PulseEmulator(detuned, target, noise & ~DriftNodes.Sources, slots, levels);
    }

    /// <summary>The measurements that may be misread. Each splits a pure branch four ways.</summary>
    private int Misreadings => timeline.Steps.OfType<QubitReading>()
        .Count(reading => timeline.Device.Qubits[reading.Qubit] is { Error0: > 0 } or { Error1: > 0 });

    private bool IsQuiet => !timeline.Device.Decoheres && Misreadings == 0;

    private bool SharesAQubit => timeline.Device.CoupledModes.Any(coupled =>
        coupled.Select(coupling => coupling.Mode).Intersect(timeline.OutcomeSteps.SelectMany(timeline.ModesMovedBy)).Count() > 1);

    private int BitLimit => Misreadings > 0 ? MostMisreadBits : SharesAQubit ? MostSharedBits : MostExactBits;

    private bool PureBranchesSuffice => !timeline.Device.Decoheres && timeline.BitCount + Misreadings <= BitLimit;

    private bool PureBranchesAreQuick => PureBranchesSuffice && (timeline.BitCount <= QuickSharedBits || !SharesAQubit);

    /// <summary>Whether <see cref="Exact"/> can be expected to do the work. With drift it finds that out as it goes.</summary>
    public bool CanBeExact(InputState input) =>
        PureBranchesAreQuick || (IsQuiet ? ChainSuits(input.Components.Length) : DensityFits(input, MostExactWork));

    /// <summary>Whether drawing some shots from <see cref="Exact"/> should take less work than <see cref="Sample"/>.</summary>
    public bool ExactIsCheaperThan(InputState input, long shots)
    {
        // Only the shots that jump are integrated alone, unless every shot has a jitter of its own.
        double stretches = timeline.OutcomeSteps.Count(step => step is Stretch) * shots * (timeline.Device.Jitters ? 1 : 0.2);
        return PureBranchesSuffice
            ? 1L << (timeline.BitCount + Misreadings) <= shots
            : DensityFits(input, Math.Min(MostExactWork, WorkOfAStretch * stretches));
    }

    /// <summary>The probability of every list of outputs.</summary>
    /// <exception cref="QcstException">
    /// There are too many bits, or there is noise and the density matrix is too large.
    /// </exception>
    public Distribution Exact(InputState input)
    {
        if (IsQuiet && ExactByChain(input) is { } distribution)
        {
            return distribution;
        }

        if (PureBranchesSuffice)
        {
            var walk = new ExactWalk<double>(rules, vectors => ComplexSpans.Norm(vectors));
            var records = walk.Run(
                Starts(input, Accuracy.Fine).ConvertAll(start => new SharedBranch(start, [new BitRecord(0, [1])])));
            return Tally(records) with { EdgeWeight = walk.Lost };
        }

        if (!IsQuiet && ByOperators(input) is { } noisy)
        {
            return noisy;
        }

        if (timeline.Device.Drifts)
        {
            return OverDrift(input);
        }

        if (IsQuiet || !DensityFits(input, MostExactWork))
        {
            throw new QcstException(
                !IsQuiet
                    ? "exact probabilities with noise need a density matrix for each record of bits, "
                        + "and that is too much work for this schedule"
                    : $"the schedule has {timeline.BitCount} bits, and the limit for exact probabilities is {BitLimit}",
                QcstException.TakeShots);
        }

        var ends = new DensityWalk(timeline).Run(input, timeline.OutcomeSteps);
        return Tally(ends.Where(end => end.State is not null).Select(end => (timeline.Outputs(end.Bits), end.Probability))) with
        {
            EdgeWeight = ends.Sum(end => end.Probability * (end.State?.Lost ?? 1)),
        };
    }

    /// <summary>Shots, lazily and in constant memory. A seed gives the same ones at any thread count.</summary>
    public IEnumerable<Shot> Sample(InputState input, long shots, long seed)
    {
        var walk = new ShotWalk(rules);
        return walk.Run(Starts(input, Accuracy.Statistical), shots, seed, walk.ShotOf);
    }

    /// <summary>
    /// Shots without noise, each with the product of the chances of its bits. Where a mode is finished with before another, the
    /// chances of the later bits are those given that mode's photon number, which the shot has drawn. Either way, for any other
    /// distribution Q of the bits, the mean of max(0, 1 − Q/chance) is at least the total variation distance to Q.
    /// </summary>
    public IEnumerable<(Shot Shot, double Chance)> SampleWithChances(PureState input, long shots, long seed)
    {
        var walk = new ShotWalk(noiseless.Value);
        return walk.Run(Starts(input, Accuracy.Statistical), shots, seed, branch => (walk.ShotOf(branch), branch.Chance));
    }

    /// <summary>The state at the end, without noise, as a further pulse of phase 0 would see it.</summary>
    /// <exception cref="QcstException">The schedule measures or has random bits.</exception>
    public JointState FinalState(PureState input)
    {
        if (timeline.BitCount > 0)
        {
            throw new QcstException(
                "a schedule with measurements or random bits has no single final state", "Ask for probabilities or shots.");
        }

        return FinalStates(input).Single().State;
    }

    /// <summary>The same after each record of bits.</summary>
    public IEnumerable<RecordState> FinalStates(PureState input)
    {
        var pure = noiseless.Value;
        List<PulseBranch> start = [pure.Start(input, Accuracy.Fine)];
        var ends = timeline.Steps.Aggregate(start, (branches, step) => step is SplitStep split
            ? [.. branches.SelectMany(branch => Branching.Split(branch, split)).Where(Matters)]
            : [.. Workers.Map(branches.Count, true, k => pure.Advance(branches[k], step))]);
        return ends.Select(end => RecordState.Of(bitNames, end.Controller.Bits, Final(end.State)));

        static bool Matters(PulseBranch branch) => branch.State.Weight > RecordState.Faintest;
    }

    /// <summary>
    /// The mean of some expectation values of the final state, with their standard errors. A small system is solved as a density
    /// matrix, and its errors are zero.
    /// </summary>
    public (double[] Mean, double[] Error) Average(
        InputState input, int trajectories, long seed, Func<JointState, double[]> observe)
    {
        if (ExactEnds(input) is { } ends)
        {
            var terms = ends.Select(end => (end.Weight, Values: observe(Final(end.State.Normalised())))).ToList();
            double total = terms.Sum(term => term.Weight);
            return ([.. terms[0].Values.Select((_, k) => terms.Sum(term => term.Weight * term.Values[k]) / total)],
                new double[terms[0].Values.Length]);
        }

        if (trajectories < 2)
        {
            throw new QcstException($"{trajectories} trajectories give no mean with an error", "Use at least 2.");
        }

        var starts = Starts(input, Accuracy.Statistical);
        return TrajectoryMeans.Of(trajectories, timeline.Device.Jitters, family => new ShotWalk(rules, toEnd: true, family)
            .Run(starts, trajectories, seed, branch => observe(Final(branch.State.Normalised()))));
    }

    /// <summary>
    /// The measurement on the first levels of the first mode, the others being empty. Without noise it is exact, unless
    /// that is too much work. The trajectories set the effort where anything must be sampled.
    /// </summary>
    public Povm Povm(int levels, int trajectories, long seed)
    {
        var povm = new PulsePovm(rules, levels);
        return (IsQuiet ? null : PovmByOperators(povm, levels))
            ?? (IsQuiet || !PureBranchesSuffice ? PovmByChain(povm, levels, trajectories, seed) : null)
            ?? (PureBranchesSuffice ? povm.Exact()
            : trajectories > 0 ? povm.Sampled(trajectories, seed)
            : throw new QcstException(
                $"the exact measurement of {timeline.BitCount} bits on {levels} levels is too much work",
                    "Use fewer bits or levels."));
    }

    private bool DensityFits(InputState input, double mostWork) =>
        !timeline.Device.Drifts && new DensityWalk(timeline).Work(noiseless.Value, input, mostWork) <= mostWork;

    /// <summary>Averages steady devices by Gauss's rules of rising order, until two agree.</summary>
    private Distribution OverDrift(InputState input)
    {
        var middle = steady(schedule);
        double each = middle.PureBranchesSuffice
            ? WorkOfAStretch * timeline.OutcomeSteps.Length * Math.Pow(2, timeline.BitCount)
            : new DensityWalk(middle.timeline).Work(noiseless.Value, input, MostExactWork);
        List<(double[] Outputs, double Probability)> before = [];
        for (int order = 2; Math.Pow(order, drifting.Length) <= Math.Min(MostDriftNodes, MostExactWork / each) && order < 200;)
        {
            var nodes = DriftNodes.Of(schedule, drifting, order);
            var parts = Workers.MapOutermost(nodes.Length, k => steady(nodes[k].Schedule).Exact(input));
            var terms = nodes.Zip(parts).SelectMany(node => node.Second.Outcomes
                .Select(outcome =>
                    (Outputs: outcome.Values.ToArray(), Probability: node.First.Weight * outcome.Probability))).ToList();
            var change = Tally(terms.Concat(before.Select(term => (term.Outputs, -term.Probability))));
            if (change.Outcomes.Sum(outcome => Math.Abs(outcome.Probability)) < 1e-6)
            {
                return Tally(terms) with { EdgeWeight = parts.Max(part => part.EdgeWeight) };
            }

            (before, order) = (terms, order + 1 + (order / 3));
        }

        throw new QcstException("exact probabilities with drift_hz are too much work for this schedule", QcstException.TakeShots);
    }

    /// <summary>The pure terms of the final state, or null if they are too many to list.</summary>
    private IEnumerable<(double Weight, RowState State)>? ExactEnds(InputState input)
    {
        if (!timeline.Device.Decoheres)
        {
            return timeline.BitCount > 0 ? null : Starts(input, Accuracy.Fine)
                .Select(start =>
                (start.State.Weight, timeline.Steps.Aggregate(start, (branch, step) => rules.Advance(branch, step)).State));
        }

        return !DensityFits(input, MostAverageWork) ? null :
            from end in new DensityWalk(timeline).Run(input, timeline.Steps)
            where end.State is not null
            let columns = end.State.ToColumns()
            from index in Enumerable.Range(0, columns.Columns)
            let column = columns.Column(index)
            select (end.Probability * column.Weight, column);
    }

    private List<PulseBranch> Starts(InputState input, Accuracy accuracy) => [.. input.Components.Select(term =>
        rules.Start(RowState.Of(term.State, timeline.Device.Modes.Length, accuracy).Times(Math.Sqrt(term.Weight))))];

    private JointState Final(RowState state) => rules.InFinalFrames(state).ToJointState(timeline.Device.Qubits.Length);

    private Distribution Tally(IEnumerable<(double[] Outputs, double Probability)> records)
    {
        var tally = new OutcomeTally<double>((a, b) => a + b);
        foreach (var (outputs, probability) in records)
        {
            tally.Add(outputs, probability);
        }

        return new Distribution(timeline.OutputNames, [.. tally.Entries.Select(entry => new Outcome(entry.Values, entry.Total))]);
    }
}
