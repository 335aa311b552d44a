using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Names a file's columns as the user says: one by one, or by what was measured.</summary>
internal static class GivenNames
{
    private const string LeftOut = "_";

    // What unnamed columns are, for each number of them that a measurement can have.
    private static readonly Dictionary<DataKind, string[]> Layouts = new()
    {
        [DataKind.Husimi] = ["re,im", "re,im,count", "re_1,im_1,re_2,im_2"],
        [DataKind.Quadrature] = ["x", "angle,x", "angle,x,count"],
        [DataKind.Parity] = ["re,im,parity", "re,im,shots,even"],
        [DataKind.Wigner] = ["re,im,wigner", "re,im,wigner,shots"],
        [DataKind.Characteristic] = ["re,im,c_re", "re,im,c_re,c_im", "re,im,c_re,c_im,shots"],
        [DataKind.QPoints] = ["re,im,q", "re,im,shots,empty"],
    };

    public static ShotColumns Apply(ShotColumns file, ColumnNames names)
    {
        var options = names.Options;
        List<ShotColumn> columns = [.. file.Columns.Where(column => !names.IsBookkeeping(column.Name))];
        if (options.HalfWidth is { } halfWidth && columns is [{ Name: null }, _, ..])
        {
            file = BareGrid(columns, halfWidth, options.Transposed);
            columns = [.. file.Columns];
        }

        // An unnamed first column that counts up from 0 or 1 numbers the rows.
        if (columns is [{ Name: null, Values: { Length: > 2 } first }, _, ..] && first[0] is 0 or 1
            && options.Columns.Length < columns.Count && first.Index().All(row => row.Item == first[0] + row.Index))
        {
            columns.RemoveAt(0);
        }

        columns = options.Columns.IsEmpty ? columns : Renamed(columns, options.Columns);
        return file with { Columns = options.Kind is { } kind && columns.Count > 0 ? OfKind(columns, kind, names) : columns };
    }

    private static ShotColumns BareGrid(List<ShotColumn> columns, double halfWidth, bool transposed)
    {
        var (down, across) = (ShotColumns.Axis(halfWidth, columns[0].Values.Length), ShotColumns.Axis(halfWidth, columns.Count));
        return transposed
            ? ShotColumns.Histogram(across, down, (i, j) => columns[i].Values[j])
            : ShotColumns.Histogram(down, across, (i, j) => columns[j].Values[i]);
    }

    private static List<ShotColumn> Renamed(List<ShotColumn> columns, ImmutableArray<string> given)
    {
        if (given.Length > columns.Count)
        {
            throw new QcstException(
                $"{given.Length} columns are named, and the file has {columns.Count}",
                "Give one name for each, without any that only number or date the rows.");
        }

        string NameOf(int k) => k < given.Length ? given[k].Trim() : columns[k].Name ?? $"column{k + 1}";
        var named = columns.Select((column, k) => column with { Name = NameOf(k) });
        return [.. named.Where(column => column.Name is not (LeftOut or ""))];
    }

    private static List<ShotColumn> OfKind(List<ShotColumn> columns, DataKind kind, ColumnNames names)
    {
        string[][] layouts = Array.ConvertAll(Layouts[kind], layout => layout.Split(','));
        if (columns[0].Name is null)
        {
            return Array.Find(layouts, layout => layout.Length == columns.Count) is { } fitting
                ? Renamed(columns, [.. fitting])
                : throw new QcstException(
                    $"the file has {columns.Count} unnamed columns, "
                        + $"and this measurement has {string.Join(" or ", Layouts[kind])}",
                    "Name them with --columns. If the file is a grid with no axes, give --half-width.");
        }

        // A mean parity and a Wigner function are one measurement, and the column's name says which it is.
        DataKind? Family(DataKind? of) => of == DataKind.Wigner ? DataKind.Parity : of;
        bool IsOwn(ShotColumn column) => Family(ColumnNames.PointKind(column.Name)) == Family(kind);
        if (kind is DataKind.Husimi or DataKind.Quadrature || columns.Exists(IsOwn))
        {
            return columns.FindAll(column => IsOwn(column) || ColumnNames.PointKind(column.Name) is null);
        }

        var unclaimed = columns.FindAll(column => names.IsCount(column.Name) || !names.IsWanted(column.Name));
        return unclaimed is [var values]
            ? columns.ConvertAll(column => column == values ? column with { Name = layouts[0][^1] } : column)
            : throw new QcstException(
                $"it is not clear which of the columns {Quoted.Text(string.Join(", ", columns.Select(column => column.Name)))} "
                    + "holds this measurement's values",
                $"Name them with --columns, as {string.Join(" or ", Layouts[kind])}.");
    }
}
