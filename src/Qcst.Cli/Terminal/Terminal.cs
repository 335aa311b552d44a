using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Cli;

/// <summary>Where a command writes: results to standard output, everything else to standard error.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    private readonly HashSet<string> warned = [];

    public TextWriter Out => output;

    public TextWriter Error => error;

    public Progress Progress { get; init; } = new(screen: null);

    public bool UsesColour { get; init; }

    /// <summary>Prints a line that may hold users' text, with any control characters in it made visible.</summary>
    public void Line(string text = "") => output.WriteLine(Quoted.Printable(text));

    /// <summary>Prints a verdict in green or red. The words alone say the same.</summary>
    public void Verdict(string text, bool good) =>
        output.WriteLine(UsesColour ? $"\e[1;{(good ? 32 : 31)}m{Quoted.Printable(text)}\e[0m" : Quoted.Printable(text));

    public void Json(JObject json) => output.Write(JsonFile.Write(json));

    /// <summary>Prints rows with their columns lined up.</summary>
    public void Table(IEnumerable<string[]> rows, string indent = "")
    {
        var cells = rows.Select(row => row.Select(Quoted.Printable).ToArray()).ToList();
        int Width(int column) => cells.Where(row => row.Length > column + 1).Max(row => row[column].Length);
        int[] widths = [.. Enumerable.Range(0, cells.Select(row => row.Length - 1).DefaultIfEmpty().Max()).Select(Width)];
        foreach (string[] row in cells)
        {
            var padded = row.Select((cell, column) => column + 1 < row.Length ? cell.PadRight(widths[column]) : cell);
            output.WriteLine((indent + string.Join("  ", padded)).TrimEnd());
        }
    }

    public void Warn(string text)
    {
        warned.Add(text);
        Progress.Interrupt(() => error.WriteLine($"warning: {Quoted.Printable(text)}"));
    }

    /// <summary>Prints the notes that have not been given as warnings already.</summary>
    public void Notes(IEnumerable<string> notes) => notes.Except(warned).ToList().ForEach(note => Line($"Note: {note}"));

    /// <summary>Prints the one message of a failed run. With --json, standard output still gets one object.</summary>
    public void Fail(QcstException problem, bool asJson)
    {
        Progress.Interrupt(() => error.WriteLine($"error: {Quoted.Printable(problem.Message)}"));
        if (asJson)
        {
            Json(new JObject { ["problem"] = ProblemJson(problem) });
        }
    }

    public static JObject ProblemJson(QcstException problem) =>
        new() { ["file"] = problem.File, ["place"] = problem.Place, ["cause"] = problem.Cause, ["remedy"] = problem.Remedy };
}
