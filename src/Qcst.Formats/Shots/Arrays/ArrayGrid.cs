using System.Text.RegularExpressions;

namespace Qcst.Formats;

/// <summary>Tables of values over phase space, with their axes: a histogram, or data taken point by point.</summary>
internal static partial class ArrayGrid
{
    /// <returns>Null if the arrays are not a grid.</returns>
    public static ShotColumns? Read(List<StoredArray> vectors, List<StoredArray> tables, ColumnNames names)
    {
        tables = tables.FindAll(table => table.Shape.Length == 2);
        if (Mesh(tables) is { } mesh)
        {
            return mesh.Values is [_, ..] meshed ? new([.. mesh.Axes, .. Named(meshed, names)]) : null;
        }

        if (tables.Count == 0 || Values(tables) is not [var first, ..] values)
        {
            return null;
        }

        bool transposed = names.Options.Transposed;
        var (rows, width) = (first.Shape[0], first.Shape[1]);
        var (re, im) = Axes(vectors) is { } axes ? (axes.Re.Real, axes.Im.Real)
            : names.Options.HalfWidth is { } half
                ? (ShotColumns.Axis(half, transposed ? width : rows), ShotColumns.Axis(half, transposed ? rows : width))
            : ([], []);
        if (re.Length == 0)
        {
            return null;
        }

        // The first index runs along Re α, as in numpy.histogram2d, unless only the other order fits the axes.
        bool Fits(int alongRe, int alongIm) => re.Length - alongRe is 0 or 1 && re.Length - alongRe == im.Length - alongIm;
        transposed = Fits(width, rows) && (transposed || !Fits(rows, width));
        if (!transposed && !Fits(rows, width))
        {
            throw first.Error(
                $"has {rows} by {width} bins, and its axes have {re.Length} and {im.Length} values",
                "Give the centres or the edges of the bins.");
        }

        return ShotColumns.Grid(
            Centres(re, transposed ? width : rows),
            Centres(im, transposed ? rows : width),
            Named(values, names),
            (column, i, j) => column.Values[transposed ? (j * width) + i : (i * width) + j]);
    }

    /// <summary>The tables that hold a measurement's values: those named for one, or else the only table.</summary>
    private static List<StoredArray> Values(List<StoredArray> tables)
    {
        var named = tables.FindAll(table => ColumnNames.PointKind(table.Name) is not null || table.Imaginary is not null);
        bool IsBeside(StoredArray table) => named.Contains(table) || ColumnNames.Key(table.Name) == "shots";
        return named.Count > 0 ? tables.FindAll(table => IsBeside(table) && table.Shape.SequenceEqual(named[0].Shape))
            : tables.Count == 1 ? tables
            : tables.FindAll(table => ColumnNames.Key(table.Name) is "count" or "counts");
    }

    private static List<ShotColumn> Named(List<StoredArray> values, ColumnNames names)
    {
        ShotColumn[] Columns(StoredArray table) => table.Imaginary is { } imaginary
            ? [new("c_re", table.Real), new("c_im", imaginary)]
            : [new(values.Count == 1 && IsCounts(table, names) ? "count" : table.Name, table.Real)];
        return [.. values.SelectMany(Columns)];
    }

    /// <summary>A table with no telling name is a histogram, and so is one named Q that holds whole numbers.</summary>
    private static bool IsCounts(StoredArray table, ColumnNames names) => ColumnNames.Key(table.Name) == "q"
        ? names.Options.Kind == DataKind.Husimi || (table.Real.All(double.IsInteger) && table.Real.Any(value => value > 1))
        : ColumnNames.PointKind(table.Name) is null;

    /// <summary>Axes that are tables themselves, as numpy.meshgrid makes them, or one complex table of the points.</summary>
    private static (ShotColumn[] Axes, List<StoredArray> Values)? Mesh(List<StoredArray> tables)
    {
        List<StoredArray> Beside(params StoredArray[] axes) =>
            Values(tables.FindAll(table => !axes.Contains(table) && table.Shape.SequenceEqual(axes[0].Shape)));
        return Axes(tables) is var (re, im) ? ([new("re", re.Real), new("im", im.Real)], Beside(re, im))
            : tables.Find(table => table.Imaginary is not null && PointsName().IsMatch(ColumnNames.Key(table.Name))) is { } points
                && tables.Count > 1 ? ([new("re", points.Real), new("im", points.Imaginary!)], Beside(points))
            : null;
    }

    private static (StoredArray Re, StoredArray Im)? Axes(List<StoredArray> arrays)
    {
        StoredArray? Find(string stem) =>
            arrays.Find(array => AxisName().Match(ColumnNames.Key(array.Name)).Groups["stem"].Value == stem);

        foreach (var (across, up) in new[] { ("re", "im"), ("real", "imag"), ("x", "y"), ("i", "q") })
        {
            if (Find(across) is { } re && Find(up) is { } im)
            {
                return (re, im);
            }
        }

        return null;
    }

    private static double[] Centres(double[] axis, int bins) =>
        axis.Length == bins ? axis : [.. axis.Zip(axis.Skip(1), (low, high) => (low + high) / 2)];

    [GeneratedRegex("^(alpha|beta)?(?<stem>re|im|real|imag|x|y|i|q)(alpha|beta)?(edges|centres|centers|bins|axis|vec)?$")]
    private static partial Regex AxisName();

    [GeneratedRegex("^(alpha|beta|point)s?$")]
    private static partial Regex PointsName();
}
