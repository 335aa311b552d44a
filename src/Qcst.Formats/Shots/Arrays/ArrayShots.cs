using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>
/// Works out what the arrays of a NumPy or HDF5 file are: a column each, one table, or a grid with its axes.
/// </summary>
internal static class ArrayShots
{
    private const int MostColumns = 16_384;

    public static ShotColumns Interpret(List<StoredArray> stored, ColumnNames names)
    {
        var found = Arrange(stored, names);

        // One number of shots may stand for every point.
        bool arePoints = names.Options.Kind is not (null or DataKind.Husimi or DataKind.Quadrature)
            || found.Columns.Any(column => ColumnNames.PointKind(column.Name) is not null);
        return arePoints && found.Columns is [{ Values.Length: > 1 and int rows, Name: not null }, ..]
            && stored.Find(array => array.Real.Length == 1 && ColumnNames.Key(array.Name) == "shots") is { } shots
            ? found with { Columns = [.. found.Columns, new("shots", [.. Enumerable.Repeat(shots.Real[0], rows)])] }
            : found;
    }

    private static ShotColumns Arrange(List<StoredArray> stored, ColumnNames names)
    {
        // Beside longer arrays, a single number is a setting and not a shot.
        var arrays = stored.Where(array => array.Real.Length > 1).ToList() is [_, ..] longer
            ? longer
            : stored.FindAll(array => array.Shape.Length > 0);
        var vectors = arrays.FindAll(array => array.Shape.Count(length => length != 1) <= 1 && !IsOneShot(array));
        var tables = arrays.Except(vectors).ToList();
        bool hasBits = vectors.Exists(array => names.IsScheduled(array.Name) && !ColumnNames.IsCoordinate(array.Name));
        if (!hasBits && ArrayGrid.Read(vectors, tables, names) is { } grid)
        {
            return grid;
        }

        vectors.RemoveAll(array => names.IsBookkeeping(array.Name));
        if (tables.Count == 0 || vectors.Exists(array => names.IsScheduled(array.Name) || ColumnNames.IsCoordinate(array.Name)))
        {
            int complex = vectors.Count(array => array.Imaginary is not null && !IsCharacteristic(array));
            return new([.. vectors.SelectMany(array => Columns(array, complex))]);
        }

        return vectors.Count == 0 && tables is [{ Shape.Length: 2 } table]
            ? Table(table, names.Schedule)
            : throw tables[0].Error(
                $"has the shape ({string.Join(", ", tables[0].Shape)}), and it is not clear what it holds",
                "Save an array for each bit or output, one table with a row a shot, "
                    + "or a grid beside its axes 're' and 'im'.");

        bool IsOneShot(StoredArray array) =>
            arrays.Count == 1 && array.Shape is [1, > 1 and int width] && width == names.Schedule?.Bits.Length;
    }

    private static bool IsCharacteristic(StoredArray array) => ColumnNames.Key(array.Name) is "c" or "chi" or "characteristic";

    private static ShotColumn[] Columns(StoredArray array, int complexArrays)
    {
        string prefix = IsCharacteristic(array) ? "c_" : complexArrays == 1 ? "" : $"{array.Name}_";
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
}
