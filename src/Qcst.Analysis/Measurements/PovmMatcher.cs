using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>Matches shots to the elements of a POVM by their values.</summary>
internal sealed class PovmMatcher
{
    // Q has no feature much finer than this, so pooling over it loses little.
    private const double PoolWidth = 0.4;

    // A block that fewer trajectories reached is too rough to stand alone.
    private const double LeastVisits = 5;

    private readonly Povm povm;
    private readonly PovmAxis[] axes;
    private readonly ImmutableArray<double>[] columns;
    private readonly double[] weights;

    /// <param name="povm">The measurement.</param>
    /// <param name="columns">The shots' value of each of its outputs.</param>
    /// <param name="weights">How many shots each row stands for.</param>
    /// <param name="shots">How many shots will be matched with this POVM in all.</param>
    public PovmMatcher(Povm povm, ImmutableArray<double>[] columns, double[] weights, double shots)
    {
        (this.povm, this.columns, this.weights) = (povm, columns, weights);
        Roughness = 1 + (shots * povm.Levels / povm.Trajectories ?? 0);
        axes = [.. povm.Outputs.Select((_, k) => new PovmAxis(povm.Elements.Select(element => element.Values[k]), Sampled))];
    }

    /// <summary>
    /// By what factor the POVM's own sampling noise raises the variance of a fit: its trajectories are spread over all the
    /// levels, and are worth about that many times fewer shots. Counts are divided by it, which widens errors and tests alike.
    /// </summary>
    private double Roughness { get; }

    private bool Sampled => povm.Trajectories is not null;

    public PovmMeasurement Match(int[] rows)
    {
        var outcomes = new SortedDictionary<long[], Pool>(OutcomeKey.Comparer);
        foreach (var element in povm.Elements)
        {
            Entry(outcomes, [.. axes.Select((axis, k) => axis.Index(element.Values[k])!.Value)]).Elements.Add(element);
        }

        Count(rows, outcomes);
        var blocks = new SortedDictionary<long[], Pool>(OutcomeKey.Comparer);
        foreach (var (key, outcome) in outcomes)
        {
            Entry(blocks, [.. axes.Select((axis, k) => axis.Block(key[k], PoolWidth))]).Absorb(outcome);
        }

        PovmCell[] cells = [.. blocks.Select(block => new PovmCell(Sum(block.Value), block.Value.Count)
        {
            Values = [.. axes.Select((axis, k) => axis.Centre(block.Key[k], PoolWidth))],
        })];
        cells = Sampled ? Smoothed(cells) : cells;

        // An exact POVM is fitted outcome by outcome, and its blocks serve only the χ² test and the plot.
        PovmCell[] fitted = Sampled
            ? Array.FindAll(cells, cell => cell.Count > 0)
            : [.. outcomes.Values.Where(pool => pool.Count > 0).Select(pool => new PovmCell(Sum(pool), pool.Count))];
        return new([.. fitted.Select(cell => cell.Element)], [.. fitted.Select(cell => cell.Count)])
        {
            Cells = cells,
            Outputs = povm.Outputs,
        };
    }

    private static Pool Entry(SortedDictionary<long[], Pool> pools, long[] key) =>
        pools.TryGetValue(key, out var pool) ? pool : pools[key] = new Pool();

    private void Count(int[] rows, SortedDictionary<long[], Pool> outcomes)
    {
        var (strays, firstStray) = (0.0, -1);
        foreach (int row in rows)
        {
            long[] key = [.. axes.Select((axis, k) => axis.Index(columns[k][row])).OfType<long>()];
            if (key.Length == axes.Length && (Sampled || outcomes.ContainsKey(key)))
            {
                Entry(outcomes, key).Count += weights[row] / Roughness;
            }
            else
            {
                (strays, firstStray) = (strays + weights[row], firstStray < 0 ? row : firstStray);
            }
        }

        if (firstStray >= 0)
        {
            string values = string.Join(
                ", ", columns.Select((column, k) => Invariant($"{Quoted.Printable(povm.Outputs[k])} = {column[firstStray]:G6}")));
            throw new QcstException(
                Invariant($"the shots are from another program: {strays:0.###} of {rows.Sum(row => weights[row]):0.###} ")
                    + $"are not among its outcomes, such as {values}",
                "Give the program that made these shots, or none to treat them as ideal samples.")
            { Place = Invariant($"shot {firstStray + 1}") };
        }
    }

    private SplitMatrix Sum(Pool pool)
    {
        var sum = new SplitMatrix(povm.Levels, povm.Levels);
        foreach (var element in pool.Elements)
        {
            for (int k = 0; k < element.Matrix.Length; k++)
            {
                sum[k / povm.Levels, k % povm.Levels] += element.Matrix[k];
            }
        }

        return sum;
    }

    /// <summary>
    /// Joins the roughest blocks into one, and restores the sum to the identity, which sampling only gives on average.
    /// </summary>
    private PovmCell[] Smoothed(PovmCell[] blocks)
    {
        int levels = povm.Levels;
        double least = LeastVisits * levels / povm.Trajectories!.Value;
        var rest = SplitMatrix.Of(levels, levels, (m, n) => m == n ? 1.0 / povm.Trajectories.Value : 0);
        var total = new SplitMatrix(levels, levels);
        var rough = blocks.ToLookup(block => block.Element.Trace < least);
        foreach (var (element, _) in rough[true])
        {
            Lanes.Add(rest.Data, 1, element.Data);
        }

        PovmCell[] cells = [.. rough[false], new(rest, rough[true].Sum(block => block.Count))];
        foreach (var (element, _) in cells)
        {
            Lanes.Add(total.Data, 1, element.Data);
        }

        var inverseRoot = total.Factor(value => 1 / Math.Sqrt(value)).TimesOwnAdjoint();
        return [.. cells.Select(cell => cell with { Element = inverseRoot.Times(cell.Element).Times(inverseRoot) })];
    }

    private sealed class Pool
    {
        public List<PovmElement> Elements { get; } = [];

        public double Count { get; set; }

        public void Absorb(Pool other)
        {
            Elements.AddRange(other.Elements);
            Count += other.Count;
        }
    }
}
