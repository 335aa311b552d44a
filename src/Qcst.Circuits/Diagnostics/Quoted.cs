using System.Globalization;

namespace Qcst.Circuits;

/// <summary>Makes users' text safe to show in a one-line message or a terminal.</summary>
public static class Quoted
{
    private const int LongestShown = 60;

    /// <summary>The text in quotes, shortened if long.</summary>
    public static string Text(string text) =>
        $"'{Printable(text.Length > LongestShown ? text[..LongestShown] + "..." : text)}'";

    /// <summary>The text with control characters, line separators and direction marks written as \uXXXX.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c =>
        char.GetUnicodeCategory(c) is UnicodeCategory.Control or UnicodeCategory.Format
            or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator
            ? $"\\u{(int)c:x4}"
            : c.ToString()));
}
