namespace Qcst.Emulation;

/// <summary>
/// Converts between rows and dense vectors, one a column, whose index is pattern · (amplitudes of the modes) + the modes' index.
/// </summary>
internal static class ColumnLayout
{
    /// <summary>
    /// The vectors, one after another. The rows must share their offsets, and each must have one of the patterns.
    /// </summary>
    public static Complex[] Pack(Row[] rows, Pattern[] patterns, int[] levels, double scale = 1)
    {
        int size = FockBlock.SizeOf(levels), columns = rows[0].Block.Columns;
        var vectors = FockBlock.Allocate(columns, [patterns.Length, size]);
        var places = patterns.Length > 16
            ? patterns.Index().ToDictionary(pattern => pattern.Item, pattern => pattern.Index)
            : null;
        foreach (var row in rows)
        {
            var (data, place) = (row.Block.In(levels), places?[row.Pattern] ?? Array.IndexOf(patterns, row.Pattern));
            for (int column = 0; column < columns; column++)
            {
                ComplexSpans.Add(vectors.AsSpan(((column * patterns.Length) + place) * size, size), scale * row.Factor,
                    data.AsSpan(column * size));
            }
        }

        return vectors;
    }

    /// <summary>A row for each pattern.</summary>
    public static Row[] Unpack(Complex[] vectors, Pattern[] patterns, int[] levels, Complex[] offsets)
    {
        int size = FockBlock.SizeOf(levels), columns = vectors.Length / size / patterns.Length;
        return [.. patterns.Select((pattern, place) =>
        {
            var data = new Complex[columns * size];
            for (int column = 0; column < columns; column++)
            {
                vectors.AsSpan(((column * patterns.Length) + place) * size, size).CopyTo(data.AsSpan(column * size));
            }

            return new Row(pattern, 1, offsets, new FockBlock(levels, data));
        })];
    }

    /// <summary>
    /// A vector for each column, with the right inner products and nothing more: rows are orthogonal, so each may keep its own
    /// frame.
    /// </summary>
    public static Complex[] Flatten(RowState state)
    {
        int length = state.Rows.Sum(row => row.Block.Size), start = 0;
        var vectors = FockBlock.Allocate(state.Columns, [length]);
        foreach (var (_, factor, _, block) in state.Rows)
        {
            for (int column = 0; column < block.Columns; column++)
            {
                ComplexSpans.Add(
                    vectors.AsSpan((column * length) + start, block.Size), factor, block.Data.AsSpan(column * block.Size));
            }

            start += block.Size;
        }

        return vectors;
    }
}
