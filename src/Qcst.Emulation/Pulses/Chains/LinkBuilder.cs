namespace Qcst.Emulation;

/// <summary>Integrates one link for every basis vector that can enter it, and finds the bases that hold the results.</summary>
/// <param name="outline">The schedule, with its noise.</param>
/// <param name="quiet">Its steps without noise.</param>
/// <param name="from">The sectors at the start.</param>
/// <param name="passage">The link's steps.</param>
/// <param name="loss">The weight that each new basis may leave out.</param>
internal sealed class LinkBuilder(ChainOutline outline, Branching quiet, Sector[] from, Passage passage, double loss)
{
    // Beyond this chance of a fault in one link, two at once would matter too much.
    private const double MostFaults = 0.6;

    private readonly DeviceRates device = outline.Timeline.Device;

    /// <summary>The mode that may be driven, and its mean amplitude at the start.</summary>
    public required (int Mode, Complex Mean) Moved { get; init; }

    /// <summary>The variance of the turn that a readout has just given that mode.</summary>
    public required double Blur { get; init; }

    /// <summary>+1 and −1 for links in turn.</summary>
    public required int Sign { get; init; }

    /// <summary>The chance of each value of some bits, in a sector.</summary>
    public required Func<int, ulong, ulong, double> ChanceOf { get; init; }

    /// <summary>Whether a link that reads nothing keeps its sectors apart.</summary>
    public required bool KeepsSectors { get; init; }

    /// <exception cref="ChainTooLargeException">The bases are too large, or faults too likely.</exception>
    public Link Build()
    {
        ulong variants = outline.BitsReadBy(passage.Parts.Select(part => part.Step));
        Entry[] entries =
        [
            .. from sector in Enumerable.Range(0, @from.Length)
               from variant in Chain.Values(variants)
               let share = ChanceOf(sector, variants, variant)
               where share * @from[sector].Weight > 0
               select new Entry(sector, variant, share),
        ];
        var pieces = Paths(entries).SelectMany(Pieces).ToList();
        int count = passage.Reading is not null ? 2 : KeepsSectors ? from.Length : 1;
        var to = Enumerable.Range(0, count).Select(sector => new Sector([.. Enumerable.Range(0, Chain.Levels)
            .Select(level => Project(pieces.FindAll(piece => piece.Sector == sector && piece.Level == level)))])).ToArray();
        var byEntry = pieces.Where(piece => piece.Coefficients is not null).ToLookup(piece => piece.Path.Entry);
        var transfers = Workers.Map(entries.Length, true, k => Transfers(entries[k], byEntry[entries[k]], to));
        var rates = device.Qubits[outline.Qubit];
        var keys = entries.Select(entry => (entry.Sector, entry.Variant));
        return new Link(from, to, variants, keys.Zip(transfers).ToDictionary())
        {
            Phases = passage.Phases,
            Reads = variants | outline.BitsReadBy(passage.Phases),
            Measured = passage.Reading is { } reading ? 1UL << reading.Bit : 0,
            Misreading = [rates.Error0, rates.Error1],
        };
    }

    private LinkPaths PathsOf(Entry entry, Func<double, double>? jitter)
    {
        var start = Controller.AtStart(outline.Timeline);
        var controller = start with { Bits = [.. start.Bits.Select((_, bit) => ((entry.Variant >> bit) & 1) != 0)] };
        return new LinkPaths(outline, quiet, passage.Parts, controller, Moved, jitter);
    }

    private Path[] Paths(Entry[] entries)
    {
        var sources = entries.SelectMany(entry => from[entry.Sector].Bases.Index().Where(basis => basis.Item is not null)
            .Select(basis => (Entry: entry, Level: basis.Index, State: basis.Item!.Columns))).ToArray();
        var runs = Workers.Map(
            sources.Length, true, k =>
                PathsOf(sources[k].Entry, null).Faulty(sources[k].State, loss / 8 / sources[k].Entry.Share));
        double faulty = sources.Zip(runs).Sum(run => run.First.Entry.Share * run.Second.Sum(fault => fault.Weight));
        if (faulty > MostFaults)
        {
            throw new ChainTooLargeException();
        }

        // Only the paths without a fault are given the jitter, so they are given that much more.
        double white = Moved.Mode < 0 ? 0 : device.Modes[Moved.Mode].Noise.Dephasing * passage.Parts.Sum(part => part.Length);
        bool isDriven = Array.Exists(passage.Parts, part => outline.MovesMode(part.Step));
        var jitters = white + Blur > 0
            ? JitterRule.For(Blur / (1 - faulty), white / (1 - faulty), isDriven, Sign)
            : [(1, _ => 0)];
        List<Func<Path>> work = [];
        foreach (var ((entry, level, state), faults) in sources.Zip(runs))
        {
            var steady = new Lazy<RowState>(() => PathsOf(entry, null).Spared(state));
            RowState Jittered(Func<double, double> angle) => white + Blur == 0 ? steady.Value
                : isDriven ? PathsOf(entry, angle).Spared(state)
                : steady.Value.TurnMode(Moved.Mode, -angle(1));
            work.AddRange(jitters.Select((jitter, k) => (Func<Path>)(() =>
                new Path(entry, level, ~k, Jittered(jitter.Angle).Times(Math.Sqrt(jitter.Weight))))));
            work.AddRange(faults.Select(fault => (Func<Path>)(() => new Path(entry, level, fault.Fault, fault.Finish()))));
        }

        return Workers.Map(work.Count, true, k => work[k]());
    }

    private IEnumerable<Piece> Pieces(Path path) =>
        from row in path.End.Rows
        where path.Entry.Share * row.Weight > loss / (path.Number < 0 ? 1000 : 30)
        let level = row.Pattern[outline.Qubit]
        let state = path.End with { Rows = [row] }
        select passage.Reading is { } reading
            ? new Piece(path, Math.Min(level, 1), level, Branching.Read(state, reading, level > 0)!)
            : new Piece(path, KeepsSectors ? path.Entry.Sector : 0, level, state);

    private LevelBasis? Project(List<Piece> pieces)
    {
        if (LevelBasis.Of(
            pieces.ConvertAll(piece => (piece.State, piece.Path.Entry.Share)), loss) is not var (basis, coefficients))
        {
            return null;
        }

        for (int k = 0; k < pieces.Count; k++)
        {
            pieces[k].Coefficients = coefficients[k];
        }

        return basis with { Columns = basis.Columns with { Accuracy = ChainBuilder.AccuracyFor(loss, basis.Columns.Weight) } };
    }

    private Transfer[] Transfers(Entry entry, IEnumerable<Piece> pieces, Sector[] to)
    {
        var source = from[entry.Sector];
        double[] scales = source.Scales;
        List<(Slab, int, bool)> matrices = [];
        foreach (var path in pieces.GroupBy(piece => (piece.Path.Number, piece.Sector)))
        {
            var matrix = new Slab(source.Size, to[path.Key.Sector].Size);
            foreach (var piece in path)
            {
                matrix.Place(piece.Coefficients!, source.Start(piece.Path.Level), to[piece.Sector].Start(piece.Level));
            }

            for (int row = 0; row < scales.Length; row++)
            {
                matrix.Scale(row, 1, 1 / scales[row]);
            }

            matrices.Add((matrix, path.Key.Sector, path.Key.Number >= 0));
        }

        return KrausSets.Of(matrices, source, to, loss / 4 / (entry.Share * source.Weight));
    }

    /// <summary>A sector, a value of the link's bits, and the share of the sector's shots that have it.</summary>
    private sealed record Entry(int Sector, ulong Variant, double Share);

    /// <summary>
    /// Where one level's basis vectors end. Faults are numbered from 0 up, and histories of jitter from −1 down.
    /// </summary>
    private sealed record Path(Entry Entry, int Level, int Number, RowState End);

    /// <summary>The part of a path that ends in one sector and level.</summary>
    private sealed record Piece(Path Path, int Sector, int Level, RowState State)
    {
        public Slab? Coefficients { get; set; }
    }
}
