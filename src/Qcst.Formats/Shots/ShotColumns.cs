using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>A column as a file holds it. It has no name if the file gives none.</summary>
internal sealed record ShotColumn(string? Name, double[] Values)
{
    /// <summary>Whether the column holds text, which has been read as 1 where it is the text to keep and 0 elsewhere.</summary>
    public bool IsLabel { get; init; }

    public bool IsBinary => Array.TrueForAll(Values, value => value is 0 or 1);
}

/// <summary>What a reader found, before it is matched with a schedule.</summary>
/// <param name="Columns">In the file's order. Their lengths may differ.</param>
/// <param name="PlaceOf">Where a row is in the file, for messages.</param>
internal sealed record ShotColumns(IReadOnlyList<ShotColumn> Columns, Func<int, string> PlaceOf)
{
    /// <summary>The most numbers that are read from one file: 2 GB of doubles.</summary>
    public const int MostValues = 250_000_000;

    public ShotColumns(IReadOnlyList<ShotColumn> columns)
        : this(columns, row => $"shot {row + 1}")
    {
    }

    /// <summary>Refuses an array, before it is allocated, if the file's numbers so far would be too many.</summary>
    public static void RequireRoom(double values)
    {
        if (values > MostValues)
        {
            throw new QcstException(
                $"the file holds more numbers than the limit of {MostValues}",
                "Split it into several files.");
        }

        MemoryBudget.Require(3 * sizeof(double) * values, "reading the file", "Split it into several files.");
    }

    /// <summary>A two-dimensional histogram as a row for each bin.</summary>
    /// <param name="re">The centres of the bins along Re α.</param>
    /// <param name="im">The centres of the bins along Im α.</param>
    /// <param name="count">The count at an index of each.</param>
    public static ShotColumns Histogram(double[] re, double[] im, Func<int, int, double> count) =>
        Grid(re, im, [new("count", [])], (_, i, j) => count(i, j));

    /// <summary>
    /// Tables over the same axes as a row for each point. The function finds a table's value at an index of each axis.
    /// </summary>
    public static ShotColumns Grid(double[] re, double[] im, List<ShotColumn> tables, Func<ShotColumn, int, int, double> valueAt)
    {
        var bins = from i in Enumerable.Range(0, re.Length) from j in Enumerable.Range(0, im.Length) select (I: i, J: j);
        return new(
            [
                new("re", [.. bins.Select(bin => re[bin.I])]),
                new("im", [.. bins.Select(bin => im[bin.J])]),
                .. tables.Select(table => table with { Values = [.. bins.Select(bin => valueAt(table, bin.I, bin.J))] }),
            ],
            row => $"bin ({(row / im.Length) + 1}, {(row % im.Length) + 1})");
    }

    /// <summary>Evenly spaced points from minus the half-width to the half-width.</summary>
    public static double[] Axis(double halfWidth, int points) =>
        [.. Enumerable.Range(0, points).Select(k => halfWidth * ((2.0 * k / Math.Max(1, points - 1)) - 1))];
}
