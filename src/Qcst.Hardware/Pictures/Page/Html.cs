using System.Net;
using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Pieces of HTML. Every argument that is called text is escaped, whoever wrote it.</summary>
internal static class Html
{
    public static string Escape(string text) => WebUtility.HtmlEncode(Quoted.Printable(text));

    public static string Paragraph(string text, string style = "note") => $"<p class=\"{style}\">{Escape(text)}</p>\n";

    /// <summary>A table whose rows each begin with a heading.</summary>
    public static string Table(IEnumerable<string[]> texts, params string[] headings) =>
        Grid(texts.Select(row => row.Select(Escape)), headings);

    /// <summary>The same for cells that are HTML already.</summary>
    public static string Grid(IEnumerable<IEnumerable<string>> cells, params string[] headings)
    {
        string head = headings.Length == 0
            ? ""
            : $"<thead><tr>{string.Concat(headings.Select(text => $"<th>{Escape(text)}</th>"))}</tr></thead>";
        var rows = cells.Select(row =>
            $"<tr><th>{row.First()}</th>{string.Concat(row.Skip(1).Select(cell => $"<td>{cell}</td>"))}</tr>\n");
        return $"<table>{head}<tbody>\n{string.Concat(rows)}</tbody></table>\n";
    }

    /// <summary>A plate without a caption is continued by the next.</summary>
    public static string Figure(Plate plate) => plate.Caption == ""
        ? $"<figure class=\"continued\">{Picture.Row(plate.Charts)}</figure>\n"
        : $"<figure>{Picture.Row(plate.Charts)}<figcaption>{Escape(plate.Caption)}</figcaption></figure>\n";
}
