using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Formats;

/// <summary>Chooses rows by the values in some columns, such as a herald's.</summary>
internal static class Selection
{
    /// <summary>The rows that pass every rule.</summary>
    /// <param name="columns">Every column of the file, raw or decoded.</param>
    /// <param name="names">The rules.</param>
    /// <param name="rows">The number of rows.</param>
    public static int[] Rows(List<ShotColumn> columns, ColumnNames names, int rows)
    {
        int[] kept = [.. Enumerable.Range(0, rows)];
        foreach (var (name, text) in names.Options.Keep)
        {
            var column = columns.Find(column => name.Equals(column.Name, StringComparison.OrdinalIgnoreCase))
                ?? throw new QcstException(
                    $"shots are to be kept by the column {Quoted.Text(name)}, which the file does not have",
                    $"Name one of {Quoted.Text(string.Join(", ", columns.Select(other => other.Name).Distinct()))}.");
            if (column.Values.Length != rows)
            {
                throw new QcstException(
                    $"{Quoted.Text(name)} has {column.Values.Length} values for {rows} shots", "Save one value a shot in it.");
            }

            // A column of text has been read as 1 where it has the wanted text.
            double wanted = CsvRow.Number(text) ?? (column.IsLabel ? 1 : double.NaN);
            kept = Array.FindAll(kept, row => Math.Abs(column.Values[row] - wanted) <= 1e-9 * Math.Abs(wanted));
            if (kept.Length == 0)
            {
                throw new QcstException(
                    $"no shot is left that has {Quoted.Text($"{name}={text}")}",
                    column.IsLabel ? "Check the spelling." : Invariant($"Give a value that it has, such as {column.Values[0]}."));
            }
        }

        return kept;
    }
}
