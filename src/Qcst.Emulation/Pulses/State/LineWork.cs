using System.Buffers;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>Applies an operator on one mode to every line of a row. The row's levels grow and shrink to fit the result.</summary>
/// <param name="cut">The weight that may be cut from the end of a line.</param>
internal sealed class LineWork(double cut)
{
    /// <summary>The weight cut so far.</summary>
    public double Lost { get; private set; }

    /// <summary>Only cuts the tail of a mode.</summary>
    public Row Trim(Row row, int mode) => Apply(row, mode, _ => { });

    public Row Apply(Row row, int mode, Action<FockLine> action)
    {
        var (block, line, scale) = (row.Block, FockLine.OfThisThread, row.Factor.Norm());
        int stride = block.Stride(mode), count = block.Levels[mode], longest = 1;
        var lines = new (Complex[] Values, int Length)[block.Data.Length / count];
        for (int index = 0; index < lines.Length; index++)
        {
            line.Load(block.Data.AsSpan(Start(index, stride, count)), stride, count, cut / scale);
            action(line);
            lines[index] = (ArrayPool<Complex>.Shared.Rent(line.Length), line.Length);
            line.Store(lines[index].Values);
            Lost += scale * line.Lost;
            longest = Math.Max(longest, line.Length);
        }

        var data = FockBlock.Allocate(lines.Length, [longest]);
        for (int index = 0; index < lines.Length; index++)
        {
            var (values, length) = lines[index];
            for (int level = 0, at = Start(index, stride, longest); level < length; level++, at += stride)
            {
                data[at] = values[level];
            }

            ArrayPool<Complex>.Shared.Return(values);
        }

        return row with { Block = new FockBlock(block.LevelsWith(mode, longest), data) };
    }

    private static int Start(int line, int stride, int count) => (line / stride * stride * count) + (line % stride);
}
