using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>Joins the two parts of a chain into the results of its records.</summary>
/// <param name="chain">The links.</param>
/// <param name="width">The rows of each branch: 1 for probabilities, or the levels of a POVM.</param>
/// <param name="cut">Where the parts meet.</param>
internal sealed class ChainMeasurement(Chain chain, int width, ChainCut cut)
{
    private readonly Timeline timeline = chain.Timeline;
    private readonly ulong live = chain.Live(cut.Joint), written = chain.Written(cut.Joint);
    private readonly Dictionary<(int Sector, ulong Live), (ulong[] Records, Slab Effects)> futures = [];
    private Dictionary<ulong, Slab[]>? carried;

    /// <inheritdoc cref="ChainCut.Branches"/>
    public double Branches => cut.Branches;

    /// <summary>Whether a run has left any branch to chance.</summary>
    public bool HasSampled { get; private set; }

    /// <summary>Outputs, which may repeat, each with ⟨m|E|n⟩ between the start's rows at index m · width + n.</summary>
    public IEnumerable<(double[] Outputs, Complex[] Element)> Run(long seed)
    {
        var pass = new ForwardPass(chain, cut.Joint, 1 / cut.Branches, seed);
        var start = Crowd.Of(chain.Start, width, 0, chain.SectorsAt(0)[0], 0);
        var results = cut.Joint == chain.Links.Length
            ? pass.Run(start, 0, crowd => crowd.Records.Select((record, k) => (Outputs(record), Gram(crowd.RowsOf(k)))))
                .SelectMany(r => r)
            : Joined(Gathered(pass, start));
        foreach (var result in results)
        {
            yield return result;
        }

        HasSampled |= pass.HasSampled;
    }

    private static Complex[] Gram(Slab rows)
    {
        var products = rows * rows.Adjoint();
        return [.. Enumerable.Range(0, rows.Rows * rows.Rows).Select(index => products[index % rows.Rows, index / rows.Rows])];
    }

    private double[] Outputs(ulong record) => timeline.Outputs(chain.BitsOf(record));

    /// <summary>
    /// Two records of the first part are alike if they leave the same live bits and add the same to each output.
    /// </summary>
    private List<Past> Gathered(ForwardPass pass, Crowd start)
    {
        ulong kept = live
            | (written & timeline.OutputTables.Where(table => (table & ~written) != 0).Aggregate(0UL, (a, b) => a | b));
        long[] Key(int sector, ulong record) => [sector, (long)(record & kept), .. OutcomeKey.Of(Outputs(record))];
        var pasts = new Dictionary<long[], Past>(OutcomeKey.Comparer);
        var waves = pass.Run(start, 0, crowd =>
            crowd.Records.Select((record, k) => (Key(crowd.Sector, record), record, crowd, k)));
        foreach (var wave in waves)
        {
            foreach (var (key, record, crowd, branch) in wave)
            {
                (pasts.GetValueOrDefault(key) ?? (pasts[key] = new Past(crowd.Sector, record, width))).Add(crowd, branch);
            }

            var all = pasts.Values.Where(past => past.IsNew).ToArray();
            Workers.Map(all.Length, true, k => all[k].Tidied());
            MemoryBudget.Require(2 * pasts.Values.Sum(past => past.Bytes), "the exact probabilities", QcstException.TakeShots);
        }

        return [.. pasts.Values];
    }

    private IEnumerable<(double[], Complex[])> Joined(List<Past> pasts)
    {
        foreach (var key in pasts.Select(past => (past.Sector, past.Record & live)).Where(key => !futures.ContainsKey(key)))
        {
            futures[key] = Future(key.Sector, key.Item2);
        }

        return pasts.Chunk(16).SelectMany(some => Workers.Map(some.Length, true, k => Joined(some[k])))
            .SelectMany(results => results);
    }

    private (double[], Complex[])[] Joined(Past past)
    {
        var (records, effects) = futures[(past.Sector, past.Record & live)];
        var products = past.TakeProducts();
        int size = products.Rows / width;
        (int M, int N)[] pairs =
            [.. Enumerable.Range(0, width).SelectMany(m => Enumerable.Range(m, width - m).Select(n => (m, n)))];
        var flat = new Slab(pairs.Length, size * size);
        foreach (var (index, (m, n)) in pairs.Index())
        {
            for (int row = 0; row < size; row++)
            {
                products.CopyRun((m * size) + row, n * size, size, flat, index, row * size);
            }
        }

        var sums = flat * effects;
        return [.. records.Select((record, k) =>
        {
            var element = new Complex[width * width];
            foreach (var (index, (m, n)) in pairs.Index())
            {
                (element[(n * width) + m], element[(m * width) + n]) = (Complex.Conjugate(sums[index, k]), sums[index, k]);
            }

            return (Outputs(past.Record | record), element);
        })];
    }

    /// <summary>The records of the second part, and their effects' conjugates as columns.</summary>
    private (ulong[] Records, Slab Effects) Future(int sector, ulong context)
    {
        var basis = chain.SectorsAt(cut.Joint)[sector];
        (ulong Record, Slab Effect)[] effects = chain.IsNoisy
            ? [.. (carried ??= BackwardPass.To(chain, cut.Joint)).Where(entry => (entry.Key & live) == context)
                .Select(entry => (entry.Key, entry.Value[sector]))]
            : [.. new ForwardPass(chain, chain.Links.Length, 0, 0)
                .Run(Crowd.Of(Slab.Identity(basis.Size), basis.Size, sector, basis, context), cut.Joint, crowd =>
                    crowd.Records.Select((record, k) => crowd.RowsOf(k) is var rows ? (record, rows * rows.Adjoint()) : default))
                .SelectMany(wave => wave)];
        var flat = new Slab(effects.Length, basis.Size * basis.Size);
        foreach (var (k, (_, effect)) in effects.Index())
        {
            for (int row = 0; row < basis.Size; row++)
            {
                effect.CopyRun(row, 0, basis.Size, flat, k, row * basis.Size);
            }
        }

        return ([.. effects.Select(effect => effect.Record)], flat.Adjoint());
    }

    /// <summary>The branches of the first part that are alike, as vectors until their outer products take less room.</summary>
    private sealed class Past(int sector, ulong record, int width)
    {
        private readonly List<(Crowd Crowd, int Branch)> arrived = [];
        private readonly List<Slab> vectors = [];
        private Slab? products;

        public int Sector => sector;

        public ulong Record => record;

        public bool IsNew => arrived.Count > 0;

        public double Bytes => 8.0 * (vectors.Sum(some => (double)some.Data.Length) + (products?.Data.Length ?? 0));

        public void Add(Crowd crowd, int branch) => arrived.Add((crowd, branch));

        /// <summary>Copies out the branches that have arrived, so that their crowds can go.</summary>
        public Past Tidied()
        {
            var some = new Slab(arrived.Count, width * arrived[0].Crowd.Levels.Sum(level => level.Columns));
            foreach (var (index, (crowd, branch)) in arrived.Index())
            {
                for (int row = 0, column = 0; row < width; row++)
                {
                    foreach (var level in crowd.Levels)
                    {
                        level.CopyRun((branch * width) + row, 0, level.Columns, some, index, column);
                        column += level.Columns;
                    }
                }
            }

            arrived.Clear();
            vectors.Add(some);
            if (2 * vectors.Sum(each => each.Rows) >= some.Columns)
            {
                Fold();
            }

            return this;
        }

        /// <summary>Σ x† x.</summary>
        public Slab TakeProducts()
        {
            Fold();
            var taken = products!;
            products = null;
            return taken;
        }

        private void Fold()
        {
            if (vectors.Count == 0)
            {
                return;
            }

            var all = new Slab(vectors.Sum(some => some.Rows), vectors[0].Columns);
            for (int k = 0, row = 0; k < vectors.Count; row += vectors[k++].Rows)
            {
                all.Place(vectors[k], row, 0);
            }

            vectors.Clear();
            SlabProduct.Add(all.Adjoint(), all, products ??= new Slab(all.Columns, all.Columns));
        }
    }
}
