using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;
using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>The text of one row, without its line ending, and the line on which it starts.</summary>
internal readonly partial record struct CsvRow(ReadOnlyMemory<char> Text, int Line)
{
    public const int MostCells = 16_384;

    private static readonly SearchValues<char> Padding = SearchValues.Create(" \t,;\"\u00A0\u001A");

    /// <summary>A spreadsheet's error value and a column headed # also start with a hash.</summary>
    public bool IsComment => Text.Span.TrimStart() is ['#', ..] text && !HashCell().IsMatch(text);

    /// <summary>A lone pair of quotes is how a file of one column writes a missing value.</summary>
    public bool IsBlank => Text.Span.IndexOfAnyExcept(Padding) < 0 && Text.Span is not "\"\"";

    /// <summary>The rows of a file. A line break inside quotes does not end a row.</summary>
    public static IEnumerable<CsvRow> Split(string text)
    {
        for (int start = 0, line = 1; start < text.Length;)
        {
            int end = RowEnd(text, start);
            yield return new(text.AsMemory(start..end), line);
            line += 1 + text.AsSpan(start..end).Count('\n');
            start = end + (text.AsSpan(end).StartsWith("\r\n") ? 2 : 1);
        }
    }

    /// <summary>A number with a decimal point or a decimal comma, or a truth value. Words for a missing value give NaN.</summary>
    public static double? Number(ReadOnlySpan<char> cell)
    {
        const int Longest = 400;
        if (double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
        {
            return value;
        }

        if (cell.Length > Longest)
        {
            return null;
        }

        Span<char> plain = stackalloc char[cell.Length];
        cell.ToLowerInvariant(plain);
        plain.Replace(',', '.');
        plain.Replace('\u2212', '-');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value) ? value : plain switch
        {
            "true" => 1,
            "false" => 0,
            "inf" or "+inf" or "-inf" or "na" or "n/a" or "#n/a" or "null" or "none" => double.NaN,
            _ => null,
        };
    }

    /// <summary>A cell's text without the spaces and quotes round it.</summary>
    public static ReadOnlySpan<char> Bare(ReadOnlySpan<char> cell) =>
        cell.Trim() is ['"', .. var inside, '"'] ? inside.Trim() : cell.Trim();

    /// <summary>Finds the cells. A space as the separator stands for any run of spaces.</summary>
    public void FindCells(char separator, List<Range> cells)
    {
        cells.Clear();
        var text = Text.Span;
        for (int start = 0, end; start <= text.Length; start = end + 1)
        {
            end = start + AfterQuotes(text[start..]);
            end = text[end..].IndexOf(separator) is >= 0 and int offset ? end + offset : text.Length;
            if (separator != ' ' || end > start)
            {
                cells.Add(cells.Count < MostCells
                    ? start..end
                    : throw Error($"the row has more cells than the limit of {MostCells}", "Give a row to each shot."));
            }
        }
    }

    /// <summary>The cells as text, without the empty ones that a spreadsheet leaves at the end.</summary>
    public string[] Cells(char separator)
    {
        var ranges = new List<Range>();
        FindCells(separator, ranges);
        var text = Text;
        string[] cells =
            [.. ranges.Select(range => Bare(text.Span[range]).ToString().Replace("\"\"", "\"", StringComparison.Ordinal))];
        return cells[..(Array.FindLastIndex(cells, cell => cell != "") + 1)];
    }

    public QcstException Error(string cause, string remedy) => new(cause, remedy) { Place = $"line {Line}" };

    /// <summary>The length of the quoted part that opens a cell, or 0 if it has none or the quote is never closed.</summary>
    private static int AfterQuotes(ReadOnlySpan<char> text)
    {
        int at = text is [' ', '"', ..] ? 1 : 0;
        while (text[at..] is ['"', .. var rest] && rest.IndexOf('"') is >= 0 and int length)
        {
            at += length + 2;
        }

        return at == 1 ? 0 : at;
    }

    private static int RowEnd(string text, int start)
    {
        const int LongestQuoted = 4096;
        for (int at = start; ;)
        {
            int offset = text.AsSpan(at).IndexOfAny('\r', '\n', '"');
            if (offset < 0 || text[at += offset] != '"')
            {
                return offset < 0 ? text.Length : at;
            }

            bool opensCell = text[start] != '#' && (at == start || text[at - 1] is ',' or ';' or '\t');
            at += Math.Max(1, opensCell ? AfterQuotes(text.AsSpan(at, Math.Min(LongestQuoted, text.Length - at))) : 0);
        }
    }

    [GeneratedRegex(@"\A#([A-Z/0]+[!?]|N/A|NV|[,;\t])")]
    private static partial Regex HashCell();
}
