using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>Sorts the rows of a scan's result file by setting, and decodes each setting's bits by its own schedule.</summary>
internal static class ScanShots
{
    private const string CountColumn = "count";

    /// <summary>For each setting its outputs, or its bits if it has none. A setting with no shots has no rows.</summary>
    /// <exception cref="QcstException">The shots are not this scan's.</exception>
    public static ImmutableArray<ShotTable> BySetting(Scan scan, ShotTable table)
    {
        var matcher = new SettingMatcher(scan, table);
        var rows = Enumerable.Range(0, table.Rows).Where(row => table.Counts?[row] is not 0).ToLookup(matcher.SettingOf);
        return [.. scan.Settings.Select((setting, index) => Decoded(table, [.. rows[index]], setting.Schedule))];
    }

    /// <summary>
    /// The settings' shots as one table: the scan's columns, then the outputs, which are 0 where a setting lacks them.
    /// </summary>
    public static ShotTable Joined(Scan scan, ImmutableArray<ShotTable> parts)
    {
        ImmutableArray<double> Stacked(Func<ShotTable, int, IEnumerable<double>> rowsOf) => [.. parts.SelectMany(rowsOf)];
        string[] outputs = [.. parts.SelectMany(part => part.Names).Distinct()];
        var settings = scan.Columns.Select((_, column) =>
            Stacked((part, index) => Enumerable.Repeat(scan.Settings[index].Values[column], part.Rows)));
        var results = outputs.Select(name => Stacked((part, _) => Column(part, name) ?? Enumerable.Repeat(0.0, part.Rows)));
        return new ShotTable([.. scan.Columns, .. outputs], [.. settings, .. results])
        {
            Counts = parts.Any(part => part.Counts is not null) ? Stacked((part, _) => part.Counts ?? []) : null,
        };
    }

    /// <summary>The column of this name, in any letter case if none has it exactly.</summary>
    public static ImmutableArray<double>? Column(ShotTable table, string name)
    {
        int exact = table.Names.IndexOf(name);
        int place = exact >= 0 ? exact : table.Names.IndexOf(name, 0, StringComparer.OrdinalIgnoreCase);
        return place < 0 ? null : table.Columns[place];
    }

    private static ShotTable Decoded(ShotTable table, int[] rows, Schedule schedule)
    {
        ImmutableArray<string> outputs = [.. schedule.Outputs.Select(output => output.Name)];
        if (rows.Length == 0)
        {
            var names = outputs.IsEmpty ? schedule.Bits : outputs;
            return new ShotTable(names, [.. names.Select(_ => ImmutableArray<double>.Empty)]);
        }

        ShotColumn? Taken(string name, ImmutableArray<double>? whole) =>
            whole is { } values ? new ShotColumn(name, Array.ConvertAll(rows, row => values[row])) : null;
        List<ShotColumn> own =
            [.. schedule.Bits.Union(outputs).Select(name => Taken(name, Column(table, name))).OfType<ShotColumn>()];
        if (own.Count == 0)
        {
            throw new QcstException(
                $"these shots are from another scan: the file has {Quoted.Text(string.Join(", ", table.Names))}, "
                    + $"and this one measures {Quoted.Text(string.Join(", ", schedule.Bits))}",
                "Give the folder of the scan that made these shots.");
        }

        var columns = Taken(CountColumn, table.Counts) is { } counts ? [.. own, counts] : own;
        var part = new ShotColumns(columns, row => $"shot {rows[row] + 1}");
        return new ShotDecoder(part, new ColumnNames(schedule, new ShotFileOptions())).Decode().Table;
    }
}
