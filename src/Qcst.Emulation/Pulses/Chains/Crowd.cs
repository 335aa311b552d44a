namespace Qcst.Emulation;

/// <summary>Some branches in one sector. Each has a record of bits, and some consecutive rows in each level's matrix.</summary>
internal sealed record Crowd(int Sector, ulong[] Records, Slab[] Levels)
{
    public int Width => Levels[0].Rows / Records.Length;

    /// <summary>Rows of coefficients over all of a sector's levels, as branches with one record.</summary>
    public static Crowd Of(Slab rows, int width, int index, Sector sector, ulong record) => new(
        index,
        [.. Enumerable.Repeat(record, rows.Rows / width)],
        [.. Enumerable.Range(0, Chain.Levels)
            .Select(level => rows.Part(0, rows.Rows, sector.Start(level), sector.SizeOf(level)))]);

    public IEnumerable<Crowd> InParts(int size) => Records.Length <= size ? [this] : Records.Chunk(size).Select((records, k) =>
        new Crowd(
            Sector, records,
            [.. Levels.Select(level => level.Part(k * size * Width, records.Length * Width, 0, level.Columns))]));

    /// <summary>One branch's rows, over all the levels.</summary>
    public Slab RowsOf(int branch)
    {
        var rows = new Slab(Width, Levels.Sum(level => level.Columns));
        for (int row = 0; row < rows.Rows; row++)
        {
            for (int level = 0, column = 0; level < Levels.Length; column += Levels[level++].Columns)
            {
                Levels[level].CopyRun((branch * rows.Rows) + row, 0, Levels[level].Columns, rows, row, column);
            }
        }

        return rows;
    }
}
