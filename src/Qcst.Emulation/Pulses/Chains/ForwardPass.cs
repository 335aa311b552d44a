using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Takes branches through links of a chain. One whose weight would fall below a threshold is either dropped or raised to it, at
/// random and without bias, so the likely records and faults are summed exactly and only the rest are sampled.
/// </summary>
/// <param name="chain">The links.</param>
/// <param name="end">The joint to stop at.</param>
/// <param name="threshold">The weight below which branches are sampled, or 0 to follow them all.</param>
/// <param name="seed">Fixes the sample.</param>
internal sealed class ForwardPass(Chain chain, int end, double threshold, long seed)
{
    private const int Tasks = 128, TasksAtOnce = 8, RowsAtOnce = 384;

    /// <summary>Whether any branch was left to chance.</summary>
    public bool HasSampled { get; private set; }

    /// <summary>
    /// What a function makes of the branches that arrive, some at a time, in an order that no thread count changes.
    /// </summary>
    public IEnumerable<T[]> Run<T>(Crowd start, int joint, Func<Crowd, IEnumerable<T>> arrive)
    {
        var random = new ShotRandom(seed, -1);
        List<Crowd> crowds = [start];
        for (; joint < end && crowds.Sum(crowd => crowd.Records.Length) * Math.Min(start.Width, 8) < Tasks; joint++)
        {
            crowds = [.. crowds.SelectMany(crowd => Step(crowd, chain.Links[joint], random))];
        }

        int size = 1 + ((crowds.Sum(crowd => crowd.Records.Length) - 1) / Tasks);
        foreach (var wave in crowds.SelectMany(crowd => crowd.InParts(size)).Index().Chunk(TasksAtOnce))
        {
            var results = Workers.MapOutermost(wave.Length, k =>
                Descend(wave[k].Item, joint, new ShotRandom(seed, wave[k].Index)).SelectMany(arrive).ToList());
            yield return [.. results.SelectMany(some => some)];
        }
    }

    private IEnumerable<Crowd> Descend(Crowd start, int from, ShotRandom random)
    {
        var pending = new Stack<(Crowd Crowd, int Joint)>([(start, from)]);
        while (pending.TryPop(out var next))
        {
            if (next.Joint == end)
            {
                yield return next.Crowd;
                continue;
            }

            foreach (var child in Step(next.Crowd, chain.Links[next.Joint], random))
            {
                foreach (var part in child.InParts(Math.Max(1, RowsAtOnce / child.Width)))
                {
                    pending.Push((part, next.Joint + 1));
                }
            }
        }
    }

    private static Crowd Tossed(Crowd crowd, ulong coins)
    {
        ulong[] values = [.. Chain.Values(coins)];
        return new(crowd.Sector, [.. values.SelectMany(value => crowd.Records.Select(record => record | value))], [.. crowd.Levels
            .Select(level =>
            {
                var copies = new Slab(values.Length * level.Rows, level.Columns);
                for (int k = 0; k < values.Length; k++)
                {
                    copies.Place(level, k * level.Rows, 0);
                }

                copies.Scale(0, copies.Rows, Math.Sqrt(1.0 / values.Length));
                return copies;
            })]);
    }

    /// <summary>The crowd's own matrices are used up.</summary>
    private List<Crowd> Step(Crowd crowd, Link link, ShotRandom random)
    {
        crowd = link.Coins == 0 ? crowd : Tossed(crowd, link.Coins);
        bool[] scratch = new bool[chain.Timeline.BitCount];
        for (int branch = 0, width = crowd.Width; link.Phases.Length > 0 && branch < crowd.Records.Length; branch++)
        {
            var turn = Phasor.Of(chain.Phase(link, crowd.Records[branch], scratch));
            crowd.Levels[1].Scale(branch * width, width, turn);
            crowd.Levels[2].Scale(branch * width, width, turn * turn);
        }

        return [.. Children(crowd, link, random).GroupBy(taken => taken.Transfer.To)
            .Select(sector => Made(crowd, [.. sector], sector.Key, link.To[sector.Key]))];
    }

    /// <summary>One random number serves all of a branch's children, so that their number hardly varies.</summary>
    private List<(Transfer Transfer, List<Child> Children)> Children(Crowd crowd, Link link, ShotRandom random)
    {
        List<(Transfer Transfer, List<Child> Children)> all = [];
        foreach (var alike in crowd.Records.Index().GroupBy(record => record.Item & link.Variants))
        {
            var options = Array.ConvertAll(
                link.Transfers.GetValueOrDefault((crowd.Sector, alike.Key)) ?? [], transfer => (transfer, new List<Child>()));
            foreach (var (branch, record) in alike)
            {
                int width = crowd.Width;
                double weight = threshold == 0 ? 1 : crowd.Levels.Sum(level => level.Norm(branch * width, width));
                double pointer = random.NextDouble();
                foreach (var (transfer, children) in options)
                {
                    for (int value = 0; value < (link.Measured == 0 ? 1 : 2); value++)
                    {
                        ulong next = value == 0 ? record : record | link.Measured;
                        double recorded = link.Recording(transfer.To, next), expected = weight * transfer.Chance * recorded;
                        double kept = expected >= threshold ? 1 : expected / threshold;
                        HasSampled |= kept is > 0 and < 1;
                        if (recorded > 0 && (pointer -= kept) < 0)
                        {
                            pointer++;
                            children.Add(new Child(branch, next, Math.Sqrt(recorded / kept)));
                        }
                    }
                }
            }

            all.AddRange(options.Where(option => option.Item2.Count > 0));
        }

        return all;
    }

    private static Crowd Made(Crowd parents, (Transfer Transfer, List<Child> Children)[] taken, int index, Sector sector)
    {
        int width = parents.Width;
        ulong[] records = [.. taken.SelectMany(option => option.Children).Select(child => child.Record)];
        Slab[] levels =
            [.. Enumerable.Range(0, Chain.Levels).Select(level => new Slab(records.Length * width, sector.SizeOf(level)))];
        int first = 0;
        foreach (var (transfer, children) in taken)
        {
            int[] rows = new int[children.Count * width];
            for (int row = 0; row < rows.Length; row++)
            {
                rows[row] = (children[row / width].Parent * width) + (row % width);
            }

            foreach (var (from, to, matrix) in transfer.Blocks)
            {
                SlabProduct.Add(parents.Levels[from], rows, matrix, levels[to], first);
            }

            foreach (var child in children)
            {
                for (int level = 0; child.Factor != 1 && level < levels.Length; level++)
                {
                    levels[level].Scale(first, width, child.Factor);
                }

                first += width;
            }
        }

        return new Crowd(index, records, levels);
    }

    private readonly record struct Child(int Parent, ulong Record, double Factor);
}
