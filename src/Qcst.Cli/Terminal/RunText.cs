using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Files;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>Prints what a run gave.</summary>
/// <param name="terminal">Where to print.</param>
/// <param name="file">The CSV file to write, if any.</param>
/// <param name="asJson">Whether standard output is JSON.</param>
/// <param name="notes">What to say of the run. They go to standard error, which keeps them out of a piped table.</param>
internal sealed class RunText(Terminal terminal, string? file, bool asJson, ImmutableArray<string> notes)
{
    private const string Format = "qcst-result";
    private const int MostRowsShown = 64;

    public void Exact(RunResult result)
    {
        PrintNotes();
        var (outputs, outcomes) = result.Distribution;
        if (file is not null)
        {
            AtomicFile.Write(file, writer =>
                ShotFile.WriteCsv(
                    writer,
                    outputs.Add("p"),
                    outcomes.Select(outcome => new Shot(outcome.Values.Add(outcome.Probability), []))));
        }

        (string Name, Sampled? Figure)[] figures =
        [
            ("vacuum_probability", result.VacuumProbability),
            ("fidelity", result.Fidelity),
        ];
        var given = figures.Where(row => row.Figure is not null).Select(row => (row.Name, Figure: row.Figure!.Value)).ToList();
        if (asJson)
        {
            var head = Head(outputs);
            foreach (var (name, figure) in given)
            {
                head[name] = figure.Value;
                head[name + "_uncertainty"] = figure.Uncertainty > 0 ? figure.Uncertainty : null;
            }

            head["edge_weight"] = result.Distribution.EdgeWeight;
            Stream(
                head,
                "outcomes",
                outcomes.Select(outcome =>
                    $"{{\"values\": {List(outcome.Values)}, \"p\": {JsonConvert.ToString(outcome.Probability)}}}"));
            return;
        }

        if (!outputs.IsEmpty)
        {
            Likeliest(outputs, outcomes);
        }

        terminal.Table([
            .. given.Select(row =>
                new[]
                {
                    row.Name.Replace('_', ' '),
                    row.Figure.Uncertainty > 0
                        ? Figures.Error(row.Figure)
                        : FormattableString.Invariant($"{row.Figure.Value:0.000000000000}"),
                }),
            ["edge weight", Figures.Error(result.Distribution.EdgeWeight)],
        ]);
    }

    public void Shots(ImmutableArray<string> columns, IEnumerable<Shot> shots, long count)
    {
        PrintNotes();
        if (file is not null)
        {
            var finishedOne = terminal.Progress.Counter("shots", 0, count);
            AtomicFile.Write(file, writer => ShotFile.WriteCsv(writer, columns, shots.Select(shot =>
            {
                finishedOne();
                return shot;
            })));
        }

        terminal.Progress.Dispose();
        if (asJson)
        {
            var head = Head(columns);
            (head["shots"], head["file"]) = (count, file);
            Stream(head, "rows", file is null ? shots.Select(shot => List(shot.Values)) : []);
        }
        else if (file is null)
        {
            ShotFile.WriteCsv(terminal.Out, columns, shots);
        }
        else
        {
            terminal.Line($"Wrote {Figures.Count(count, "shot")} of {string.Join(", ", columns)} to {file}.");
        }
    }

    private void Likeliest(ImmutableArray<string> outputs, ImmutableArray<Outcome> outcomes)
    {
        var shown =
            outcomes.Length <= MostRowsShown
                ? outcomes
                : [.. outcomes.OrderByDescending(outcome => outcome.Probability).Take(MostRowsShown / 4)];
        terminal.Table([
            [.. outputs, "p"],
            .. shown.Select(outcome => outcome.Values.Append(outcome.Probability).Select(Figures.Number).ToArray()),
        ]);
        if (shown.Length < outcomes.Length)
        {
            terminal.Line(
                $"These are the likeliest {shown.Length} of {outcomes.Length} outcomes. --json or --out gives them all.");
        }
    }

    private void PrintNotes()
    {
        foreach (string note in notes)
        {
            terminal.Progress.Interrupt(() => terminal.Error.WriteLine($"note: {Quoted.Printable(note)}"));
        }
    }

    private JObject Head(ImmutableArray<string> outputs)
    {
        var head = JsonFile.Header(Format);
        head["outputs"] = new JArray(outputs);
        head["notes"] = notes.IsEmpty ? null : new JArray(notes);
        return head;
    }

    private static string List(ImmutableArray<double> values) =>
        $"[{string.Join(", ", values.Select(value => JsonConvert.ToString(value + 0.0)))}]";

    /// <summary>Ends an object with a list that is written as it comes, so that its length costs no memory.</summary>
    private void Stream(JObject head, string key, IEnumerable<string> items)
    {
        // The first item is made before anything is printed, because that is when a run is refused.
        using var rest = items.GetEnumerator();
        bool more = rest.MoveNext();
        terminal.Out.Write($"{JsonFile.Write(head)[..^3]},\n  \"{key}\": [");
        for (string separator = "\n    "; more; more = rest.MoveNext(), separator = ",\n    ")
        {
            terminal.Out.Write(separator + rest.Current);
        }

        terminal.Out.Write("\n  ]\n}\n");
    }
}
