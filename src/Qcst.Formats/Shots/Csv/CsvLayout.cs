using System.Text.RegularExpressions;

namespace Qcst.Formats;

/// <summary>How a CSV file is laid out, worked out from its first rows.</summary>
/// <param name="Separator">What stands between cells.</param>
/// <param name="Header">The names of the columns, or null if the file has none.</param>
/// <param name="FirstLine">The line of the first row of data.</param>
/// <param name="IsRead">For each column, false if it holds row numbers or remarks.</param>
internal sealed partial record CsvLayout(char Separator, string[]? Header, int FirstLine, bool[] IsRead)
{
    private const int RowsSampled = 200;

    /// <returns>Null if the file has no data.</returns>
    public static CsvLayout? Of(string text, ColumnNames names)
    {
        var sample = CsvRow.Split(text).Where(row => !row.IsBlank && !row.IsComment).Take(RowsSampled).ToList();
        char separator = SeparatorOf(sample);
        var cells = sample.ConvertAll(row => row.Cells(separator));
        int heading = HeaderRow(cells, names);
        bool hasUnits = heading >= 0 && cells.ElementAtOrDefault(heading + 1) is [_, ..] below && below.All(Unit().IsMatch);
        int start = heading + (hasUnits ? 2 : 1);
        if (start >= sample.Count)
        {
            return null;
        }

        var (first, data) = (sample[start], cells[start..]);
        string[]? header = heading < 0 ? null : cells[heading];
        if (header is [var word] && data.Exists(row => row.Length > 1))
        {
            bool mayBeOneColumn = separator == ',' && PlainName().IsMatch(word)
                && sample.Skip(start).All(row => DecimalComma().IsMatch(row.Text.Span));
            if (mayBeOneColumn)
            {
                return names.IsKnown(word) || data.Exists(row => row is [_, { Length: > 2 }])
                    ? new(';', header, first.Line, [true])
                    : throw first.Error(
                        "the comma may be a decimal comma or may separate two columns",
                        "Name every column, and write decimal points.");
            }

            // A lone cell over wider rows is a title.
            header = names.IsKnown(word) ? header : null;
        }

        header ??= CommentedHeader(text, first, separator, data[0].Length);
        if (header is null)
        {
            return new(separator, null, first.Line, [.. data[0].Select(_ => true)]);
        }

        bool IsRemarks(int column) => data.Exists(row => row.Any(IsNumber))
            && !data.Exists(row => column < row.Length && (IsNumber(row[column]) || row[column].StartsWith('#')));
        bool IsRead(string name, int column) =>
            IsMatrixCorner(header[0]) || names.IsWanted(name) || !(names.IsBookkeeping(name) || IsRemarks(column));
        return new(separator, header, first.Line, [.. header.Select(IsRead)]);
    }

    /// <summary>The corner of a histogram laid out as a matrix says what runs down and what runs across.</summary>
    public static bool IsMatrixCorner(string cell) => cell.ToLowerInvariant() is @"re\im" or @"im\re";

    private static bool IsNumber(string cell) => CsvRow.Number(cell) is not null;

    /// <summary>
    /// Of the rows of words above the numbers, the last with a name that we know, or else the one most like a header.
    /// </summary>
    private static int HeaderRow(List<string[]> rows, ColumnNames names)
    {
        var above = rows.TakeWhile(row => !row.All(cell => cell == "" || IsNumber(cell))).Index()
            .Where(row => IsMatrixCorner(row.Item[0]) || !row.Item.Any(IsNumber));
        return above
            .Select(row => (row.Item.Any(names.IsKnown), row.Item.Length > 1, row.Item.Any(PlainName().IsMatch), row.Index))
            .DefaultIfEmpty((false, false, false, Index: -1)).Max().Index;
    }

    /// <summary>The separator that finds the most rows of numbers. A comma loses a tie, as it may be a decimal comma.</summary>
    private static char SeparatorOf(List<CsvRow> sample)
    {
        int Score(char separator) => sample.Count(row => SplitsIntoNumbers(row, separator));

        var (best, score) = "\t; ,".Select(separator => (separator, Score: Score(separator))).MaxBy(choice => choice.Score);
        return score > 0 ? best : "\t;".FirstOrDefault(separator => sample.LastOrDefault().Text.Span.Contains(separator), ',');
    }

    private static bool SplitsIntoNumbers(CsvRow row, char separator) => row.Cells(separator) switch
    {
        { Length: < 2 } => false,
        var cells when separator == ' ' => cells.All(cell => IsNumber(cell) && !cell.EndsWith(',')),
        // Beside a semicolon or a tab, a comma is more likely a decimal comma.
        var cells when separator == ',' && row.Text.Span.ContainsAny(';', '\t') => cells.All(IsNumber),
        var cells => cells.Any(IsNumber),
    };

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

    [GeneratedRegex(@"\A(|-|a\.u\.|rad|\(\D*\)|\[\D*\])\z")]
    private static partial Regex Unit();
}
