namespace Qcst.Emulation;

/// <summary>Applies an operator on one mode to every line of a row. The row's levels grow and shrink to fit the result.</summary>
/// <param name="cut">The weight that may be cut from the end of a line.</param>
internal sealed class LineWork(double cut)
{
    /// <summary>The finished lines, one after another, until the longest is known.</summary>
    [ThreadStatic]
    private static Complex[]? finished;

    /// <summary>The weight cut so far.</summary>
    public double Lost { get; private set; }

    /// <summary>Changes each of some rows, on several threads if they are many.</summary>
    public Row[] Map(Row[] rows, Func<Row, LineWork, Row> change)
    {
        if (rows.Length < 64)
        {
            return Array.ConvertAll(rows, row => change(row, this));
        }

        var results = Workers.Map(rows.Length, true, index =>
        {
            var own = new LineWork(cut);
            return (Row: change(rows[index], own), own.Lost);
        });
        Lost += results.Sum(result => result.Lost);
        return Array.ConvertAll(results, result => result.Row);
    }

    /// <summary>Only cuts the tail of a mode.</summary>
    public Row Trim(Row row, int mode) => Apply(row, mode, _ => { });

    public Row Apply(Row row, int mode, Action<FockLine> action)
    {
        var (block, line, scale) = (row.Block, FockLine.OfThisThread, LeanComplex.Norm(row.Factor));
        int stride = block.Stride(mode), count = block.Levels[mode], longest = 1, used = 0;
        int[] lengths = new int[block.Data.Length / count];
        var values = finished ?? [];
        for (int index = 0; index < lengths.Length; index++)
        {
            line.Load(block.Data.AsSpan(Start(index, stride, count)), stride, count, cut / scale);
            action(line);
            if (values.Length < used + line.Length)
            {
                var larger = FockBlock.Allocate(2, [used + line.Length]);
                values.CopyTo(larger, 0);
                values = finished = larger;
            }

            line.Store(values.AsSpan(used));
            used += lengths[index] = line.Length;
            longest = Math.Max(longest, line.Length);
            Lost += scale * line.Lost;
        }

        return row with { Block = new FockBlock(block.LevelsWith(mode, longest), Spread(values, lengths, stride, longest)) };
    }

    private static int Start(int line, int stride, int count) => (line / stride * stride * count) + (line % stride);

    private static Complex[] Spread(ReadOnlySpan<Complex> values, int[] lengths, int stride, int levels)
    {
        var data = FockBlock.Allocate(lengths.Length, [levels]);
        for (int index = 0; index < lengths.Length; values = values[lengths[index++]..])
        {
            int at = Start(index, stride, levels);
            if (stride == 1)
            {
                values[..lengths[index]].CopyTo(data.AsSpan(at));
                continue;
            }

            foreach (var value in values[..lengths[index]])
            {
                data[at] = value;
                at += stride;
            }
        }

        return data;
    }
}
