using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// Bounds a schedule's errors from shots. A shot has a record x of bits, whose chance P(x) the pulse engine knows and whose
/// chance G(x) the gate engine does. The mean of max(0, 1 − G/P) is the distance between the two over records, and no outputs
/// made from the records can be further apart. Scaling G by ideal/gates in each cell of the outputs gives the same for the ideal
/// protocol. Unlike a histogram, this needs no more shots as the cells multiply.
/// </summary>
internal sealed class SampledCheck
{
    private const double Confidence = 0.99;
    private const int Batch = 1000, MostShots = 4000;

    // With several cavities on a qubit, an exact run integrates every record with all their levels.
    private const int MostBitsOnCoupledCavities = 12;

    // Fixed, so that the verdict does not depend on the seed that the user gives for noise.
    private const int Seed = 1;

    private readonly OutcomeComparison comparison;
    private readonly Circuit gates;
    private readonly ImmutableArray<string> playedBits;
    private readonly PulseEmulator pulses;
    private readonly InputState start;
    private readonly Histogram ideal, exact;
    private readonly List<double> pulseTerms = [], totalTerms = [];

    /// <param name="comparison">The ideal.</param>
    /// <param name="gates">The last stage of gates.</param>
    /// <param name="replay">Its emulation.</param>
    /// <param name="playedBits">The schedule's bits.</param>
    /// <param name="pulses">The schedule on its device, with its outputs in the gates' order.</param>
    public SampledCheck(
        OutcomeComparison comparison, Circuit gates, Replay replay, ImmutableArray<string> playedBits, PulseEmulator pulses)
    {
        (this.comparison, this.gates, this.playedBits, this.pulses) = (comparison, gates, playedBits, pulses);
        (var probe, ideal) = comparison.Probes.Single();
        (start, exact) = (comparison.Start(probe), comparison.Seen(replay, probe));
    }

    /// <summary>Whether a measurement of one state is past the pulse engine's exact method.</summary>
    public static bool IsNeeded(Comparison comparison, PulseReplay pulses, Schedule schedule) =>
        comparison is OutcomeComparison { Probes: [var (probe, _)] } outcomes
        && ((probe.Modes > 1 && !pulses.Device.Dispersive.IsEmpty && schedule.Bits.Length > MostBitsOnCoupledCavities)
            || !pulses.Noiseless.CanBeExact(outcomes.Start(probe)));

    /// <summary>The report with its bounds. Shots are added until these pass, or the means themselves fail.</summary>
    public Report Bounded(Report report)
    {
        // A coarse lattice can give the ideal more than the whole weight, which the distance counts too.
        double surplus = Math.Max(0, ideal.Weights.Values.Sum() - 1), ofGates = exact.DistanceTo(ideal);
        var (program, random) = (report.Program, new Random(Seed));
        bool Passes(double pulse, double total) => pulse <= program.PulseTolerance && total <= program.Tolerance;
        while (true)
        {
            AddBatch(random);
            var (pulse, total) = (MeanBound.Estimate(pulseTerms), MeanBound.Estimate(totalTerms));
            total = total with { Value = total.Value + surplus };

            // The gates' own error is exact, so the triangle inequality gives a second bound. The two share the risk.
            double each = (1 + Confidence) / 2, pulseBound = MeanBound.Upper(pulseTerms, each);
            double totalBound = Math.Min(1, Math.Min(MeanBound.Upper(totalTerms, each) + surplus, ofGates + pulseBound));
            double leastTotal = Math.Min(total.Value - total.Uncertainty, ofGates + pulse.Value);
            if (Passes(pulseBound, totalBound) || !Passes(pulse.Value, leastTotal) || pulseTerms.Count >= MostShots)
            {
                var bounds = new SampledBounds(pulseTerms.Count, Confidence, pulse, total);
                return report with
                {
                    PulseError = pulseBound,
                    TotalError = totalBound,
                    Bounds = bounds,
                    Notes = report.Notes.Add(bounds.Note),
                };
            }
        }
    }

    /// <summary>Which term of a mixture a shot starts in counts as a part of its record.</summary>
    private void AddBatch(Random random)
    {
        var terms = Enumerable.Range(0, Batch).Select(_ => Term(random.NextDouble())).CountBy(term => term);
        foreach (var (term, count) in terms)
        {
            var state = start.Components[term].State;
            var shots = pulses.SampleWithChances(state, count, random.NextInt64()).ToList();
            var records = shots.ConvertAll(shot => playedBits.Zip(shot.Shot.Bits).ToDictionary());
            double[] chances = RecordChances.Of(
                gates, state, records.ConvertAll(record => gates.BitNames.Select(record.GetValueOrDefault).ToArray()));
            foreach (var (index, (shot, chance)) in shots.Index())
            {
                long[] cell = OutcomeKey.Of(comparison.Pool(shot.Values));
                double ratio = IsTheGates(records[index], shot) ? chances[index] / chance : 0;
                double seen = exact.Weights.GetValueOrDefault(cell);
                pulseTerms.Add(Math.Max(0, 1 - ratio));
                totalTerms.Add(seen > 0 ? Math.Max(0, 1 - (ratio * ideal.Weights.GetValueOrDefault(cell) / seen)) : 1);
            }
        }
    }

    private int Term(double draw)
    {
        int term = 0;
        while (term < start.Components.Length - 1 && (draw -= start.Components[term].Weight) >= 0)
        {
            term++;
        }

        return term;
    }

    /// <summary>
    /// Whether the gates could give this shot: the same outputs from its bits, and 0 in any herald that they lack.
    /// </summary>
    private bool IsTheGates(Dictionary<string, bool> record, Shot shot)
    {
        double[] outputs =
            [.. gates.Outputs.Select(output => output.Value.Evaluate(bit => record.GetValueOrDefault(bit) ? 1 : 0))];
        return !playedBits.Except(gates.BitNames).Any(bit => record[bit])
            && OutcomeKey.Comparer.Equals(OutcomeKey.Of(outputs), OutcomeKey.Of(shot.Values.AsSpan()));
    }
}
