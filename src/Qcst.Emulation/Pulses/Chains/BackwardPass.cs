namespace Qcst.Emulation;

/// <summary>
/// Carries the measurement backwards through a chain, which sums every fault. The effect E of a record gives its probability from
/// a state x at a joint as x E x†. Records whose effects are combinations of the others' are not carried through the pulses.
/// </summary>
internal static class BackwardPass
{
    // The share of an effect's squared norm that may lie outside the span of those that are carried.
    private const double Unspanned = 1e-5;

    /// <summary>The bits that the effects at a joint depend on: those still to be written, and those still to be read.</summary>
    public static ulong BitsAt(Chain chain, int joint) =>
        chain.Live(joint) | (chain.Written(chain.Links.Length) & ~chain.Written(joint));

    /// <summary>For each value of <see cref="BitsAt"/>, the effect in each sector.</summary>
    public static Dictionary<ulong, Slab[]> To(Chain chain, int joint)
    {
        Dictionary<ulong, Effect> effects = new() { [0] = Effect.Identity(chain.SectorsAt(chain.Links.Length)) };
        for (int index = chain.Links.Length - 1; index >= joint; index--)
        {
            effects = Before(chain, index, effects);
        }

        return effects.ToDictionary(entry => entry.Key, entry => entry.Value.Whole(chain.SectorsAt(joint)));
    }

    private static Dictionary<ulong, Effect> Before(Chain chain, int index, Dictionary<ulong, Effect> later)
    {
        var (link, ahead) = (chain.Links[index], BitsAt(chain, index + 1));
        var weights = Effect.Weights(link.To);
        Dictionary<ulong, Effect> effects = [];
        foreach (var alike in Chain.Values(BitsAt(chain, index)).GroupBy(record => record & (link.Variants | link.Measured)))
        {
            ulong[] records = [.. alike];
            var (pivots, coefficients) = Spanning([.. records.Select(record => later[record & ahead])], weights);
            var carried = Workers.Map(pivots.Length, true, k => Carried(later[records[pivots[k]] & ahead], link, alike.Key));
            var made = Workers.Map(records.Length, true, k =>
            {
                var effect = new Effect(link.From);
                double coins = Math.Pow(0.5, BitOperations.PopCount(link.Coins));
                foreach (var (part, coefficient) in carried.Zip(coefficients[k]).Where(term => term.Second != 0))
                {
                    effect.Add(coins * coefficient, part);
                }

                effect.Turn(chain.Phase(link, records[k], new bool[chain.Timeline.BitCount]));
                return effect;
            });
            for (int k = 0; k < records.Length; k++)
            {
                effects[records[k]] = made[k];
            }
        }

        return effects;
    }

    /// <summary>Σ M E M† over the Kraus operators M of a link.</summary>
    private static Effect Carried(Effect later, Link link, ulong record)
    {
        var (effect, full) = (new Effect(link.From), later.BothTriangles());
        for (int sector = 0; sector < link.From.Length; sector++)
        {
            foreach (var transfer in link.Transfers.GetValueOrDefault((sector, record & link.Variants)) ?? [])
            {
                double recorded = link.Recording(transfer.To, record);
                for (int index = 0; recorded > 0 && index < Chain.Levels * Chain.Levels; index++)
                {
                    var (row, through) = Math.DivRem(index, Chain.Levels);
                    var lefts = Array.FindAll(transfer.Blocks, block => block.From == row);
                    var rights = Array.FindAll(transfer.Blocks, block => block.From >= row && block.To == through);
                    if (lefts.Length > 0 && rights.Length > 0)
                    {
                        var half = new Slab(lefts[0].Matrix.Rows, rights[0].Matrix.Columns);
                        Array.ForEach(lefts, block => SlabProduct.Add(block.Matrix, full[transfer.To, block.To, through], half));
                        half.Scale(0, recorded == 1 ? 0 : half.Rows, recorded);
                        Array.ForEach(rights, block => SlabProduct.Add(half, block.Adjoint, effect[sector, row, block.From]));
                    }
                }
            }
        }

        return effect;
    }

    /// <summary>
    /// Some effects that span them all, and each one's real coefficients, by Cholesky's method on their products.
    /// </summary>
    private static (int[] Pivots, double[][] Coefficients) Spanning(Effect[] effects, Effect weights)
    {
        double[] left = Workers.Map(effects.Length, true, k => effects[k].Times(weights).Dot(effects[k]));
        double negligible = Unspanned * left.Average();
        List<int> pivots = [];
        List<double[]> columns = [];
        for (int pivot; left[pivot = Array.IndexOf(left, left.Max())] > negligible;)
        {
            var (weighted, size) = (effects[pivot].Times(weights), Math.Sqrt(left[pivot]));
            double[] column = Workers.Map(effects.Length, true, k => pivots.Contains(k) ? 0
                : (weighted.Dot(effects[k]) - columns.Sum(earlier => earlier[k] * earlier[pivot])) / size);
            left = [.. left.Select((rest, k) => k == pivot ? 0 : rest - (column[k] * column[k]))];
            pivots.Add(pivot);
            columns.Add(column);
        }

        double[] Solved(int effect)
        {
            double[] along = new double[pivots.Count];
            for (int i = along.Length - 1; i >= 0; i--)
            {
                double rest = columns[i][effect];
                for (int j = i + 1; j < along.Length; j++)
                {
                    rest -= along[j] * columns[i][pivots[j]];
                }

                along[i] = rest / columns[i][pivots[i]];
            }

            return along;
        }

        return ([.. pivots], [.. effects.Select((_, k) => Solved(k))]);
    }
}
