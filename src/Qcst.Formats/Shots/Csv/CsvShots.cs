using System.Text.RegularExpressions;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Reads shots from CSV as people and spreadsheets save it.</summary>
internal sealed partial class CsvShots
{
    private readonly CsvLayout layout;
    private readonly List<double>?[] columns;

    // Beside columns that are wanted, the others may have gaps and words. Those are read as NaN.
    private readonly bool[] isExtra;

    // For a column that selects rows by its text, the text to keep.
    private readonly string?[] labels;
    private readonly List<int> lines = [];
    private readonly List<Range> cells = [];
    private int firstPoint, firstComma;

    private CsvShots(CsvLayout layout, ColumnNames names)
    {
        (this.layout, columns) = (layout, [.. layout.IsRead.Select(read => read ? new List<double>() : null)]);
        string?[] header = [.. layout.Header ?? new string?[columns.Length]];
        bool hasKnown = names.Options is { Columns.IsEmpty: true, Kind: null } && header.Any(names.IsWanted);
        isExtra = [.. header.Select((name, k) => !layout.IsRead[k] || (hasKnown && !names.IsWanted(name)))];
        labels = Array.ConvertAll(header, names.Label);
    }

    public static ShotColumns Read(string text, ColumnNames names)
    {
        if (CsvLayout.Of(text, names) is not { } layout)
        {
            return new([]);
        }

        var reader = new CsvShots(layout, names);
        foreach (var row in CsvRow.Split(text))
        {
            if (row.Line >= layout.FirstLine && !row.IsBlank && !row.IsComment)
            {
                reader.Add(row);
            }
        }

        return layout.Header is [var corner, .. var across] && CsvLayout.IsMatrixCorner(corner)
            ? reader.Matrix(corner, across)
            : reader.Table();
    }

    /// <summary>
    /// A name as a header cell that no reader splits, skips or takes for a number, and that no spreadsheet runs.
    /// </summary>
    public static string Escape(string name)
    {
        bool live = name is ['=' or '+' or '-' or '@' or '#' or '\'', ..] || char.IsWhiteSpace(name.FirstOrDefault())
            || CsvRow.Number(name) is not null;
        string text = live ? "'" + name : name;
        return text.Any(c => c is ',' or ';' or '"' || char.IsWhiteSpace(c))
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }

    private ShotColumns Table() => new(
        [.. columns.Index().Where(column => column.Item is not null)
            .Select(column => new ShotColumn(
                layout.Header?[column.Index] is ['\'', .. var name] ? name : layout.Header?[column.Index], [.. column.Item!])
            { IsLabel = labels[column.Index] is not null })],
        row => $"line {lines[row]}");

    private ShotColumns Matrix(string corner, string[] across)
    {
        double[] down = [.. columns[0]!];
        double[] along =
        [
            .. across.Select(cell =>
                CsvRow.Number(cell)
                ?? throw new QcstException(
                    $"the histogram's bin centre {Quoted.Text(cell)} is not a number",
                    "Correct the first row.")),
        ];
        return corner.StartsWith("re", StringComparison.OrdinalIgnoreCase)
            ? ShotColumns.Histogram(down, along, (i, j) => columns[j + 1]![i])
            : ShotColumns.Histogram(along, down, (i, j) => columns[i + 1]![j]);
    }

    private void Add(CsvRow row)
    {
        row.FindCells(layout.Separator, cells);
        var text = row.Text.Span;
        if (CsvRow.Bare(text[cells[0]]) is [> '9', ..] first && Summary().IsMatch(first))
        {
            throw row.Error(
                $"the row {Quoted.Text(first.ToString())} sums up the others, and would be read as data", "Remove it.");
        }

        int count = cells.Count;
        while (count > columns.Length && CsvRow.Bare(text[cells[count - 1]]).IsEmpty)
        {
            count--;
        }

        if (count > columns.Length || isExtra.AsSpan(count).Contains(false))
        {
            throw row.Error(
                $"the row has {count} cells, and the {(layout.Header is null ? "first row" : "header")} has {columns.Length}",
                count > columns.Length && layout.Separator == ','
                    ? "If its numbers have decimal commas, separate the cells with semicolons."
                    : "Complete or remove the row.");
        }

        for (int k = 0; k < columns.Length; k++)
        {
            columns[k]?.Add(k < count ? Value(row, k, CsvRow.Bare(text[cells[k]])) : double.NaN);
        }

        lines.Add(row.Line);
        if (lines.Count % 4096 == 0)
        {
            ShotColumns.RequireRoom((double)lines.Count * columns.Length);
        }
    }

    private double Value(CsvRow row, int column, ReadOnlySpan<char> cell)
    {
        if (labels[column] is { } label)
        {
            return cell.Equals(label, StringComparison.OrdinalIgnoreCase) ? 1 : 0;
        }

        if (cell is ['0' or '1'])
        {
            return cell[0] - '0';
        }

        if (isExtra[column])
        {
            return CsvRow.Number(cell) ?? double.NaN;
        }

        if (CsvRow.Number(cell) is not { } value || !double.IsFinite(value))
        {
            string where = layout.Header is { } names ? Quoted.Text(names[column]) : $"{column + 1}";
            throw cell.IsEmpty
                ? row.Error(
                    $"the cell in column {where} is empty",
                    layout.Header is null && column == 0
                        ? @"Fill it in; a histogram's corner reads re\im or im\re."
                        : "Fill it in, or remove the row.")
                : row.Error(
                    $"{Quoted.Text(cell.ToString())} in column {where} is not a finite number", "Correct it, or remove the row.");
        }

        firstPoint = firstPoint == 0 && cell.Contains('.') ? row.Line : firstPoint;
        firstComma = firstComma == 0 && cell.Contains(',') ? row.Line : firstComma;
        return firstPoint == 0 || firstComma == 0 ? value : throw row.Error(
            $"numbers have a point on line {firstPoint} and a comma on line {firstComma}, so one of them may group thousands",
            "Use one decimal mark, and no grouping.");
    }

    [GeneratedRegex(@"\A((grand )?total|sum|mean|average):?\z", RegexOptions.IgnoreCase)]
    private static partial Regex Summary();
}
