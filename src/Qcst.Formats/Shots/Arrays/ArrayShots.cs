using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>
/// Works out what the arrays of a NumPy or HDF5 file are: a column each, one table, or a histogram with its axes.
/// </summary>
internal static class ArrayShots
{
    private const int MostColumns = 16_384;

    private static readonly string[] AxisEndings = ["", "edges", "_edges", "_centres", "_centers", "_bins", "_axis"];
    private static readonly (string Re, string Im)[] AxisNames = [("re", "im"), ("real", "imag"), ("x", "y"), ("i", "q")];

    public static ShotColumns Interpret(List<StoredArray> stored, Schedule? schedule)
    {
        // Beside longer arrays, a single number is a setting and not a shot.
        var arrays = stored.Where(array => array.Real.Length > 1).ToList() is [_, ..] longer
            ? longer
            : stored.FindAll(array => array.Shape.Length > 0);
        var vectors = arrays.FindAll(array => array.Shape.Count(length => length != 1) <= 1 && !IsOneShot(array));
        var tables = arrays.Except(vectors).ToList();
        if (tables is [{ Shape.Length: 2, Imaginary: null } counts] && Axes(vectors) is var (re, im))
        {
            return Histogram(counts, re, im);
        }

        var names = new ColumnNames(schedule);
        vectors.RemoveAll(array => names.IsBookkeeping(array.Name));
        if (tables.Count == 0 || vectors.Exists(array => names.IsScheduled(array.Name)))
        {
            int complex = vectors.Count(array => array.Imaginary is not null);
            return new([.. vectors.SelectMany(array => Columns(array, complex))]);
        }

        return vectors.Count == 0 && tables is [{ Shape.Length: 2 } table]
            ? Table(table, schedule)
            : throw tables[0].Error(
                $"has the shape ({string.Join(", ", tables[0].Shape)}), and it is not clear what it holds",
                "Save an array for each bit or output, one table with a row a shot, "
                    + "or a histogram beside its axes 're' and 'im'.");

        bool IsOneShot(StoredArray array) =>
            arrays.Count == 1 && array.Shape is [1, > 1 and int width] && width == schedule?.Bits.Length;
    }

    private static ShotColumn[] Columns(StoredArray array, int complexArrays)
    {
        string prefix = complexArrays == 1 ? "" : $"{array.Name}_";
        return array.Imaginary is { } imaginary
            ? [new(prefix + "re", array.Real), new(prefix + "im", imaginary)]
            : [new(array.Name, array.Real)];
    }

    private static ShotColumns Table(StoredArray table, Schedule? schedule)
    {
        var (rows, width) = (table.Shape[0], table.Shape[1]);
        bool Fits(int count) => count == schedule?.Bits.Length || count == schedule?.Outputs.Length;
        bool rowPerBit = Fits(rows) && !Fits(width);
        (rows, width) = rowPerBit ? (width, rows) : (rows, width);
        if (width > MostColumns)
        {
            throw table.Error($"has more columns than the limit of {MostColumns}", "Give a row to each shot.");
        }

        double[] Column(double[] values, int k) =>
            [.. Enumerable.Range(0, rows).Select(row => values[rowPerBit ? (k * rows) + row : (row * width) + k])];
        return new([.. Enumerable.Range(0, width).SelectMany<int, ShotColumn>(k => table.Imaginary is { } imaginary
            ? [new($"re_{k + 1}", Column(table.Real, k)), new($"im_{k + 1}", Column(imaginary, k))]
            : [new(null, Column(table.Real, k))])]);
    }

    private static (StoredArray Re, StoredArray Im)? Axes(List<StoredArray> vectors)
    {
        StoredArray? Find(string stem) => vectors.Find(array =>
            AxisEndings.Any(ending => (stem + ending).Equals(array.Name, StringComparison.OrdinalIgnoreCase)));

        foreach (var names in AxisNames)
        {
            if (Find(names.Re) is { } re && Find(names.Im) is { } im)
            {
                return (re, im);
            }
        }

        return null;
    }

    /// <summary>The first index runs along Re α, as in numpy.histogram2d, unless only the other order fits the axes.</summary>
    private static ShotColumns Histogram(StoredArray counts, StoredArray re, StoredArray im)
    {
        var (rows, width) = (counts.Shape[0], counts.Shape[1]);
        bool Fits(int alongRe, int alongIm) =>
            re.Real.Length - alongRe is 0 or 1 && re.Real.Length - alongRe == im.Real.Length - alongIm;
        if (Fits(rows, width))
        {
            return ShotColumns.Histogram(Centres(re, rows), Centres(im, width), (i, j) => counts.Real[(i * width) + j]);
        }

        return Fits(width, rows)
            ? ShotColumns.Histogram(Centres(re, width), Centres(im, rows), (i, j) => counts.Real[(j * width) + i])
            : throw counts.Error(
                $"has {rows} by {width} bins, and its axes have {re.Real.Length} and {im.Real.Length} values",
                "Give the centres or the edges of the bins.");
    }

    private static double[] Centres(StoredArray axis, int bins) =>
        axis.Real.Length == bins ? axis.Real : [.. axis.Real.Zip(axis.Real.Skip(1), (low, high) => (low + high) / 2)];
}
