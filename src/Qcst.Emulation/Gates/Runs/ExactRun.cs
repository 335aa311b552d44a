using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// One attempt at all the outcomes of a plan: their probabilities, or with more levels than one, their POVM elements.
/// </summary>
internal sealed class ExactRun : ILeafSink
{
    private const int MostRank = 64, MostColumns = 768, MostPools = 1024, MostUndrawn = 24;
    private const double MostPooledAmplitudes = 1 << 24;

    private readonly GatePlan plan;
    private readonly int levels, mostRank;
    private readonly SharingCut cut;
    private readonly GridSizes lateSizes;
    private readonly bool[] early, late;
    private readonly int[] undrawn;
    private readonly Action<double[], ArraySegment<Complex>> report;
    private readonly List<Pool> pools = [];

    /// <param name="plan">The steps.</param>
    /// <param name="sizes">The grids.</param>
    /// <param name="levels">The columns of each starting branch.</param>
    /// <param name="report">
    /// Takes output values and their levels × levels matrix, to keep. The same values may come again.
    /// </param>
    public ExactRun(GatePlan plan, GridSizes sizes, int levels, Action<double[], ArraySegment<Complex>> report)
    {
        (this.plan, this.levels, this.report, cut) = (plan, levels, report, SharingCut.Choose(plan.Steps));
        lateSizes = sizes.Copy();
        mostRank =
            (int)Math.Clamp(Math.Min(MostColumns, MostPooledAmplitudes / plan.Peak(sizes, cut.Index)) / levels, 1, MostRank);
        var later = plan.Steps.Skip(cut.Index).OfType<ForkStep>().SelectMany(step => step.Writes).ToHashSet();
        late = [.. Enumerable.Range(0, plan.Variables).Select(later.Contains)];
        early = [.. late.Select(flag => !flag)];
        undrawn = [.. plan.Undrawn.Intersect(plan.Outputs.SelectMany(output => output.Reads))];
        if (undrawn.Length > MostUndrawn)
        {
            throw new QcstException(
                $"the outputs read {undrawn.Length} random bits, too many to list every outcome",
                $"Use fewer. {OutcomeTree.ShotsRemedy}");
        }
    }

    /// <summary>The weight seen at the edges of the grids after the cut.</summary>
    public double LateEdgeWeight { get; private set; }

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
                using var histories = new Histories(Merge([start.Record], [[1]]), 1, levels, null);
                Report(histories, Walk(start, histories));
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

    private Pool PoolFor(Branch leaf, int length)
    {
        var pool = pools.FindLast(pool =>
            cut.Live.All(bit => pool.Shape.Record[bit] == leaf.Record[bit]) && pool.Shape.Axes.SequenceEqual(leaf.Axes));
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

    /// <summary>Runs the steps after the cut on a pool's basis. Only they are repeated if they need larger grids.</summary>
    private void Finish(Pool pool)
    {
        using var span = pool.Span;
        var (vectors, coefficients) = span.Reduce();
        using var basis = pool.Shape.With(vectors);
        (basis.Parts, basis.Columns) = (1, coefficients.Count * levels);
        using var columns = levels > 1 && coefficients.Count > 1 ? new ColumnBasis(basis) : null;
        using var histories = new Histories(Merge(pool.Records, coefficients), coefficients.Count, levels, columns);
        Report(histories, lateSizes.Fit(() =>
        {
            Amplitudes.Require(basis.Columns * plan.Peak(lateSizes, cut.Index), 2);
            return Walk(Interpolation.OnGrids(basis, lateSizes), histories);
        }));
        LateEdgeWeight = Math.Max(LateEdgeWeight, lateSizes.EdgeWeight);
    }

    private Endings Walk(Branch start, Histories histories)
    {
        var endings = new Endings(histories, record => Half(record, late), new());
        new OutcomeTree(plan, plan.Steps.Count).Walk(start, cut.Index, endings);
        return endings;
    }

    private void Report(Histories histories, Endings endings)
    {
        double[] values = new double[plan.Outputs.Length];
        foreach (var (second, results) in endings.Entries)
        {
            foreach (var (history, first) in histories.Halves.Index())
            {
                for (int k = 0; k < values.Length; k++)
                {
                    values[k] =
                        plan.Outputs[k].Finish(first[2 * k] + second[2 * k], (int)first[(2 * k) + 1] | (int)second[(2 * k) + 1]);
                }

                report(values, histories.ShareOf(results, history));
            }
        }
    }

    /// <summary>The paths to the cut, of which number t reached Σ_k coefficients[k][t] · vector k.</summary>
    private OutcomeTally<Complex[]> Merge(List<double[]> records, List<Complex[]> coefficients)
    {
        var paths = new OutcomeTally<Complex[]>(Histories.Sum);
        int rank = coefficients.Count, patterns = 1 << undrawn.Length;
        foreach (var (path, record) in records.Index())
        {
            var density = new Complex[rank * rank];
            for (int k = 0; k < density.Length; k++)
            {
                density[k] = coefficients[k / rank][path] * Complex.Conjugate(coefficients[k % rank][path]) * (1.0 / patterns);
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
}
