using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>Finds the setting that each row of a result file belongs to, by the scan's columns or by its index.</summary>
internal sealed class SettingMatcher
{
    // Loose enough for a file that keeps three decimals, or six digits.
    private const double Rounding = 6e-4, RelativeRounding = 5e-6;

    private const string Remedy = "Give the folder of the scan that made these shots.";

    private readonly Scan scan;
    private readonly ImmutableArray<double>?[] columns;
    private readonly ImmutableArray<double>? indexes;
    private readonly double[][] distinct;
    private readonly Dictionary<ImmutableArray<double>, int> byValues;

    /// <exception cref="QcstException">The table does not say which setting a row is of.</exception>
    public SettingMatcher(Scan scan, ShotTable table)
    {
        this.scan = scan;
        columns = [.. scan.Columns.Select(name => ScanShots.Column(table, name))];
        bool indexNameIsFree = !scan.Columns.Concat(scan.Bits).Concat(scan.Outputs)
            .Contains(Scan.IndexColumn, StringComparer.OrdinalIgnoreCase);
        indexes = indexNameIsFree ? ScanShots.Column(table, Scan.IndexColumn) : null;
        distinct =
            [.. scan.Columns.Select((_, k) => scan.Settings.Select(setting => setting.Values[k]).Distinct().Order().ToArray())];
        byValues = scan.Settings.Index().ToDictionary(pair => pair.Item.Values, pair => pair.Index, SettingValues.Comparer);
        if (indexes is null && columns.Contains(null) && scan.Settings.Length > 1)
        {
            throw new QcstException(
                $"the shots do not say which setting each is of: the file has {Quoted.Text(string.Join(", ", table.Names))}",
                $"Save the columns {Quoted.Text(string.Join(", ", scan.Columns))} with each shot, "
                    + $"or '{Scan.IndexColumn}', which counts the settings from 0.");
        }
    }

    /// <exception cref="QcstException">The row is of none of the scan's settings.</exception>
    public int SettingOf(int row)
    {
        int? setting = !columns.Contains(null) ? ByValues(row) : indexes is null ? 0 : ByIndex(row);
        return setting is { } found && Agrees(row, found)
            ? found
            : throw new QcstException($"these shots are from another scan: this one has no setting with {Describe(row)}", Remedy)
            {
                Place = $"shot {row + 1}",
            };
    }

    private static bool IsNear(double found, double wanted) =>
        Math.Abs(found - wanted) <= Rounding + (RelativeRounding * Math.Abs(wanted));

    private static double Nearest(double[] sorted, double value)
    {
        int place = Array.BinarySearch(sorted, value), above = place >= 0 ? place : ~place;
        var (low, high) = (sorted[Math.Max(above - 1, 0)], sorted[Math.Min(above, sorted.Length - 1)]);
        return value - low < high - value ? low : high;
    }

    private int? ByValues(int row) =>
        byValues.TryGetValue([.. columns.Select((column, k) => Nearest(distinct[k], column!.Value[row]))], out int setting)
            ? setting
            : null;

    private int? ByIndex(int row) =>
        indexes!.Value[row] is var index && double.IsInteger(index) && index >= 0 && index < scan.Settings.Length
            ? (int)index
            : null;

    /// <summary>Whether everything that the row says of its setting is true of this one.</summary>
    private bool Agrees(int row, int setting) =>
        (indexes is null || ByIndex(row) == setting)
        && columns.Zip(scan.Settings[setting].Values).All(pair => pair.First is not { } given || IsNear(given[row], pair.Second));

    private string Describe(int row)
    {
        var given = scan.Columns.Zip(columns).Append((Scan.IndexColumn, indexes)).Where(pair => pair.Item2 is not null).ToList();
        return SettingValues.Describe(given.Select(pair => pair.Item1), given.Select(pair => pair.Item2!.Value[row]));
    }
}
