using System.Text.RegularExpressions;

namespace Qcst.Formats;

/// <summary>How a CSV file is laid out, worked out from its first rows.</summary>
/// <param name="Separator">What stands between cells.</param>
/// <param name="Header">The names of the columns, or null if the file has none.</param>
/// <param name="FirstLine">The line of the first row of data.</param>
/// <param name="Width">The number of columns.</param>
internal sealed partial record CsvLayout(char Separator, string[]? Header, int FirstLine, int Width)
{
    private const int RowsSampled = 200;

    /// <returns>Null if the file has no data.</returns>
    public static CsvLayout? Of(string text)
    {
        var sample = CsvRow.Split(text).Where(row => !row.IsBlank && !row.IsComment).Take(RowsSampled).ToList();
        if (sample.Count == 0)
        {
            return null;
        }

        char separator = SeparatorOf(sample);
        var cells = sample.ConvertAll(row => row.Cells(separator));
        int numeric = cells.FindIndex(row => row.Length > 0 && row.All(cell => cell == "" || IsNumber(cell)));
        int heading = (numeric < 0 ? cells.Take(1) : cells.Take(numeric)).ToList().FindLastIndex(row => !row.Any(IsNumber) || IsMatrixCorner(row[0]));
        if (heading + 1 == sample.Count)
        {
            return null;
        }

        var (first, width) = (sample[heading + 1], cells.Skip(heading + 1).Max(row => row.Length));
        if (heading >= 0 && cells[heading] is [var word] && width > 1)
        {
            if (separator == ',' && !word.Contains(' ') && sample.Skip(heading + 1).All(row => DecimalComma().IsMatch(row.Text.Span)))
            {
                return cells.Exists(row => row is [_, { Length: > 2 }])
                    ? new(';', [word], first.Line, 1)
                    : throw first.Error("the comma may be a decimal comma or may separate two columns", "Name every column, and write decimal points.");
            }

            heading = -1;
        }

        string[]? header = heading >= 0 ? cells[heading] : CommentedHeader(text, first, separator, width);
        return new(separator, header, first.Line, header?.Length ?? first.Cells(separator).Length);
    }

    /// <summary>The corner of a histogram laid out as a matrix says what runs down and what runs across.</summary>
    public static bool IsMatrixCorner(string cell) => cell.ToLowerInvariant() is @"re\im" or @"im\re";

    private static bool IsNumber(string cell) => CsvRow.Number(cell) is not null;

    /// <summary>The separator that finds the most rows of several numbers. A comma loses a tie, as it may be a decimal comma.</summary>
    private static char SeparatorOf(List<CsvRow> sample)
    {
        int Score(char separator) => sample.Count(row =>
            row.Text.Span.Trim(' ').Contains(separator) && row.Cells(separator) is var cells && cells.Count(IsNumber) >= Math.Max(1, cells.Length - 1)
            && !(separator == ' ' && cells.Any(cell => cell.EndsWith(',') || cell.EndsWith(';'))));

        var (best, score) = "\t; ,".Select(separator => (separator, Score: Score(separator))).MaxBy(choice => choice.Score);
        return 2 * score >= sample.Count(row => row.Text.Span.ContainsAnyInRange('0', '9')) - 2 && score > 0 ? best
            : "\t;".FirstOrDefault(separator => sample[^1].Text.Span.Contains(separator), ',');
    }

    /// <summary>NumPy's savetxt writes its header as a comment.</summary>
    private static string[]? CommentedHeader(string text, CsvRow first, char separator, int width)
    {
        var comment = CsvRow.Split(text).TakeWhile(row => row.Line < first.Line).LastOrDefault(row => !row.IsBlank);
        var bare = comment with { Text = comment.Text.TrimStart().TrimStart('#').TrimStart() };
        return !comment.IsComment ? null : new[] { separator, ',', ' ' }.Select(bare.Cells)
            .FirstOrDefault(names => names.Length == width && names.All(name => PlainName().IsMatch(name)));
    }

    [GeneratedRegex(@"\A\s*[-+\u2212]?[0-9]+(,[0-9]+)?([eE][-+]?[0-9]+)?\s*\z")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"\A[\p{L}_][\w\[\]]*\z")]
    private static partial Regex PlainName();
}
