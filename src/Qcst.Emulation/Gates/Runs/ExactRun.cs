using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>One attempt at all the outcomes of a plan: their probabilities, or with more levels than one, their POVM elements.</summary>
internal sealed class ExactRun : ILeafSink
{
    private const int MostRank = 64, MostColumns = 768, MostPools = 1024, MostUndrawn = 24;
    private const double MostPooledAmplitudes = 1 << 24;

    private readonly GatePlan plan;
    private readonly int levels, mostRank;
    private readonly SharingCut cut;
    private readonly bool[] early, late;
    private readonly int[] undrawn;
    private readonly Action<double[], ReadOnlySpan<Complex>> report;
    private readonly List<Pool> pools = [];

    /// <param name="plan">The steps.</param>
    /// <param name="sizes">The grids.</param>
    /// <param name="levels">The columns of each starting branch.</param>
    /// <param name="report">Takes output values and their levels × levels matrix. The same values may come more than once.</param>
    public ExactRun(GatePlan plan, GridSizes sizes, int levels, Action<double[], ReadOnlySpan<Complex>> report)
    {
        (this.plan, this.levels, this.report, cut) = (plan, levels, report, SharingCut.Choose(plan.Steps));
        mostRank = (int)Math.Clamp(Math.Min(MostColumns, MostPooledAmplitudes / plan.Peak(sizes, cut.Index)) / levels, 1, MostRank);
        var later = plan.Steps.Skip(cut.Index).OfType<ForkStep>().SelectMany(step => step.Writes).ToHashSet();
        late = [.. Enumerable.Range(0, plan.Variables).Select(later.Contains)];
        early = [.. late.Select(flag => !flag)];
        undrawn = [.. plan.Undrawn.Intersect(plan.Outputs.SelectMany(output => output.Reads))];
        if (undrawn.Length > MostUndrawn)
        {
            throw new QcstException($"the outputs read {undrawn.Length} random bits, too many to list every outcome", "Sample shots instead.");
        }
    }

    public bool TakesWeights => false;

    /// <summary>Runs the branches, which are weighted by their norms, and disposes of them.</summary>
    public void Run(IEnumerable<Branch> starts)
    {
        foreach (var start in starts)
        {
            if (cut.Index > 0)
            {
                new OutcomeTree(plan, cut.Index).Walk(start, 0, this);
            }
            else
            {
                Finish(start, [start.Record], [[1]]);
            }
        }

        FinishPools();
    }

    /// <summary>Pools a branch that has reached the cut.</summary>
    public void Add(Branch leaf)
    {
        var parts = RowBlock.Of(leaf.Data, leaf.Data.Length / leaf.Parts);
        for (int part = 0; part < parts.Count; part++)
        {
            var pool = PoolFor(leaf, parts.Length);
            pool.Span.Add(parts.Row(part));
            pool.Records.Add(leaf.Record);
            if (pool.Span.Rank >= mostRank)
            {
                pools.Remove(pool);
                Finish(pool);
            }
        }
    }

    public void Add(double[] record, double weight) => throw new NotSupportedException();

    public ILeafSink[]? Divide(int parts) => null;

    private Pool PoolFor(Branch leaf, int length)
    {
        var pool = pools.FindLast(pool => cut.Live.All(bit => pool.Shape.Record[bit] == leaf.Record[bit]) && pool.Shape.Axes.SequenceEqual(leaf.Axes));
        if (pool is null)
        {
            if (pools.Count >= Math.Min(MostPools, MostPooledAmplitudes / length))
            {
                FinishPools();
            }

            pools.Add(pool = new Pool(leaf, new LinearSpan(length), []));
        }

        return pool;
    }

    private void FinishPools()
    {
        pools.ForEach(Finish);
        pools.Clear();
    }

    private void Finish(Pool pool)
    {
        using var span = pool.Span;
        var (vectors, coefficients) = span.Reduce();
        var basis = pool.Shape.With(vectors);
        (basis.Parts, basis.Columns) = (1, coefficients.Count * levels);
        Finish(basis, pool.Records, coefficients);
    }

    /// <summary>Runs the steps after the cut on a basis, where path t reached Σ_k coefficients[k][t] · vector k.</summary>
    private void Finish(Branch basis, List<double[]> records, List<Complex[]> coefficients)
    {
        using var histories = new Histories(Merge(records, coefficients), coefficients.Count, levels);
        var endings = new Endings(this, histories, new long[1]);
        new OutcomeTree(plan, plan.Steps.Count).Walk(basis, cut.Index, endings);
        var entries = endings.Entries.ToList();
        double[] values = new double[plan.Outputs.Length];
        foreach (var (history, first) in histories.Halves.Index())
        {
            foreach (var (second, results) in entries)
            {
                for (int k = 0; k < values.Length; k++)
                {
                    values[k] = plan.Outputs[k].Finish(first[2 * k] + second[2 * k], (int)first[(2 * k) + 1] | (int)second[(2 * k) + 1]);
                }

                report(values, results.AsSpan(history * levels * levels, levels * levels));
            }
        }
    }

    private OutcomeTally<Complex[]> Merge(List<double[]> records, List<Complex[]> coefficients)
    {
        var paths = new OutcomeTally<Complex[]>(Histories.Sum);
        int rank = coefficients.Count, patterns = 1 << undrawn.Length;
        foreach (var (path, record) in records.Index())
        {
            var density = new Complex[rank * rank];
            for (int k = 0; k < density.Length; k++)
            {
                density[k] = coefficients[k / rank][path] * Complex.Conjugate(coefficients[k % rank][path]) / patterns;
            }

            for (int pattern = 0; pattern < patterns; pattern++)
            {
                for (int k = 0; k < undrawn.Length; k++)
                {
                    record[undrawn[k]] = (pattern >> k) & 1;
                }

                paths.Add(Half(record, early), [.. density]);
            }
        }

        return paths;
    }

    /// <summary>The sum and the table index that some variables give each output.</summary>
    private double[] Half(double[] record, bool[] chosen)
    {
        double[] half = new double[2 * plan.Outputs.Length];
        for (int k = 0; k < plan.Outputs.Length; k++)
        {
            (half[2 * k], half[(2 * k) + 1]) = plan.Outputs[k].Half(record, chosen);
        }

        return half;
    }

    /// <summary>Branches at the cut that the later steps treat alike.</summary>
    private sealed record Pool(Branch Shape, LinearSpan Span, List<double[]> Records);

    /// <summary>The leaves after the cut, merged by what they add to the outputs, with their results after each history.</summary>
    private sealed class Endings(ExactRun run, Histories histories, long[] bytes) : ILeafSink
    {
        private const int BytesBetweenChecks = 1 << 26, BytesOfEntry = 200;

        private readonly OutcomeTally<Complex[]> tally = new((total, more) =>
        {
            Interlocked.Add(ref bytes[0], -SizeOf(more));
            return Histories.Sum(total, more);
        });

        private readonly List<Endings> divisions = [];

        public bool TakesWeights => histories.IsOneVector;

        public IEnumerable<(ImmutableArray<double> Values, Complex[] Total)> Entries =>
            tally.Entries.Concat(divisions.SelectMany(division => division.Entries));

        public void Add(Branch leaf) => Add(leaf.Record, histories.Results(leaf));

        public void Add(double[] record, double weight) => Add(record, histories.Results(weight));

        public ILeafSink[] Divide(int parts)
        {
            Endings[] more = [.. Enumerable.Range(0, parts).Select(_ => new Endings(run, histories, bytes))];
            divisions.AddRange(more);
            return [.. more];
        }

        private static long SizeOf(Complex[] results) => (16L * results.Length) + BytesOfEntry;

        private void Add(double[] record, Complex[] results)
        {
            long held = Interlocked.Add(ref bytes[0], SizeOf(results));
            if (held % BytesBetweenChecks < SizeOf(results))
            {
                MemoryBudget.Require(3.0 * held, "listing the outcomes", "Sample shots instead, or use fewer outcomes or levels.");
            }

            tally.Add(run.Half(record, run.late), results);
        }
    }
}
