using System.Net;
using System.Security.Cryptography;
using System.Text;
using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Pieces of HTML. Every argument that is called text is escaped, whoever wrote it.</summary>
internal static class Html
{
    /// <summary>A whole page that needs no other file. Its policy lets it fetch nothing, and run no script but its own.</summary>
    /// <param name="title">Text, which also heads the page.</param>
    /// <param name="body">HTML.</param>
    /// <param name="scriptName">The embedded script to run, if any.</param>
    public static string Page(string title, string body, string? scriptName = null)
    {
        string policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
        if (scriptName is not null)
        {
            string script = Resource(scriptName);
            policy += $"; script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'";
            body += $"\n<script type=\"module\">{script}</script>";
        }

        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{Escape(title)}</title>
            <style>{Resource("report.css")}</style>
            </head>
            <body>
            <h1>{Escape(title)}</h1>
            {body}
            </body>
            </html>

            """.ReplaceLineEndings("\n");
    }

    public static string Escape(string text) => WebUtility.HtmlEncode(Quoted.Printable(text));

    public static string Paragraph(string text, string style = "note") => $"<p class=\"{style}\">{Escape(text)}</p>\n";

    public static string Verdict(string text, bool good) => Paragraph(text, good ? "verdict" : "verdict failed");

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

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return "\n" + reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
