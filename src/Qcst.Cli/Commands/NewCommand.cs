using System.CommandLine;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Cli;

/// <summary>
/// Starts a file from a shipped example or target, or from a lab's own configuration, with its JSON Schema beside it for the
/// editor.
/// </summary>
internal static class NewCommand
{
    private const string Programs = "programs/";

    public static Command Create(Terminal terminal) =>
        new("new", "Start a program or a target from a template.") { NewProgram(terminal), NewTarget(terminal) };

    private static Command NewProgram(Terminal terminal)
    {
        string[] names =
        [
            .. typeof(NewCommand).Assembly.GetManifestResourceNames()
                .Where(name => name.StartsWith(Programs, StringComparison.Ordinal))
                .Select(name => name[Programs.Length..])
                .Order(StringComparer.Ordinal),
        ];
        var (template, output) = (Template(names, "husimi"), Output("program"));
        template.Description += " The transfers, round-trip, gaussian-transform and calibrate-displacement need a target with "
            + "registers, such as dispersive-register. husimi-thermal needs two qubits. husimi-two-modes and "
            + "calibrate-beam-splitter need two cavities. The others need one transmon.";
        var command = new Command("program", "Write a program file to edit.") { template, output };
        command.SetAction(parsed =>
        {
            string name = Known("program", parsed.GetRequiredValue(template), names);
            Write(terminal, "program", parsed.GetRequiredValue(output), Resource(Programs + name));
        });
        return command;
    }

    private static Command NewTarget(Terminal terminal)
    {
        var (template, output) = (Template(TargetFile.Shipped, "eickbusch-2022"), Output("target"));
        var from = new Option<string>("--from")
        {
            Description = "In place of a template, import a QUA configuration saved as JSON, or a QUAM state.",
            HelpName = "FILE",
        };
        var cavities = Element("--cavity", "drives a cavity");
        var qubits = Element("--qubit", "drives a qubit");
        var readouts = Element("--readout", "reads that qubit");
        var command =
            new Command("target", "Write a target file to edit.") { template, from, cavities, qubits, readouts, output };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(output), name = Path.GetFileNameWithoutExtension(path);
            var options = new ImportOptions
            {
                Cavities = [.. parsed.GetValue(cavities) ?? []],
                Qubits = [.. parsed.GetValue(qubits) ?? []],
                Readouts = [.. parsed.GetValue(readouts) ?? []],
            };
            bool hasTemplate = parsed.GetResult(template) is { Tokens.Count: > 0 };
            bool hasElements = options is not { Cavities: [], Qubits: [], Readouts: [] };
            switch (parsed.GetValue(from))
            {
                case null when !hasElements:
                    string shipped = Known("target", parsed.GetRequiredValue(template), TargetFile.Shipped);
                    Write(terminal, "target", path, Renamed(shipped, name));
                    break;
                case { } source when !hasTemplate:
                    var import = TargetImport.From(source, name, options);
                    Write(terminal, "target", path, import.Json);
                    Print(terminal, import);
                    break;
                default:
                    throw new QcstException("a template cannot be combined with an import", "Give a template, or else --from.");
            }
        });
        return command;
    }

    private static Argument<string> Template(IEnumerable<string> names, string usual) =>
        new("TEMPLATE") { Description = $"One of {string.Join(", ", names)}.", DefaultValueFactory = _ => usual };

    private static Option<string> Output(string kind) =>
        new("--out") { Description = "The file to write.", HelpName = "FILE", DefaultValueFactory = _ => $"my-{kind}.json" };

    private static Option<string[]> Element(string name, string job) =>
        new(name) { Description = $"With --from, the element that {job}. May be repeated.", HelpName = "ELEMENT" };

    private static string Known(string kind, string name, IReadOnlyList<string> names) => names.Contains(name)
        ? name
        : throw new QcstException($"there is no {kind} template {Quoted.Text(name)}", Spelling.Suggest(name, names));

    /// <summary>A copy that is about to be edited must not pass for the device that it came from.</summary>
    private static string Renamed(string template, string name) => TargetFile.Write(TargetFile.Load(template) with
    {
        Name = name,
        Description = $"Started from {template}. Replace each figure, and its entry under sources, with your own.",
    });

    private static void Write(Terminal terminal, string kind, string path, string text)
    {
        if (Path.Exists(path))
        {
            throw new QcstException("this file exists already", "Name another with --out.") { File = path };
        }

        string schema = $"qcst-{kind}.schema.json";
        var json = JObject.Parse(text);
        json.AddFirst(new JProperty("$schema", $"./{schema}"));
        AtomicFile.WriteAll(
        [
            (path, writer => writer.Write(JsonFile.Write(json))),
            (Path.Combine(Path.GetDirectoryName(path) ?? "", schema), writer => writer.Write(Resource($"schemas/{schema}"))),
        ]);
        terminal.Line($"Wrote {path}, and {schema} beside it for your editor's completion.");
    }

    private static void Print(Terminal terminal, TargetImport import)
    {
        foreach (var (title, notes) in new[] { ("Filled in:", import.Found), ("Not known, so check:", import.Unknown) })
        {
            terminal.Line();
            terminal.Line(title);
            terminal.Table(notes.Select(note => new[] { note.Field, note.Remark }), "  ");
        }

        if (!import.UnusedElements.IsEmpty)
        {
            terminal.Line();
            terminal.Line($"Not used: {string.Join(", ", import.UnusedElements)}. Choose with --cavity, --qubit and --readout.");
        }
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(NewCommand).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
