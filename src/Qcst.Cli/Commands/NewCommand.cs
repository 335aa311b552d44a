using System.CommandLine;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Cli;

/// <summary>Starts a file from one of the shipped examples or targets, with its JSON Schema beside it for the editor.</summary>
internal static class NewCommand
{
    private const string Programs = "programs/";

    public static Command Create(Terminal terminal)
    {
        string[] programs =
        [
            .. typeof(NewCommand)
                .Assembly.GetManifestResourceNames()
                .Where(name => name.StartsWith(Programs, StringComparison.Ordinal))
                .Select(name => name[Programs.Length..])
                .Order(StringComparer.Ordinal),
        ];
        return new Command("new", "Start a program or a target from a template.")
        {
            Kind(terminal, "program", programs, "husimi", (template, _) =>
                JsonFile.Parse(Resource(Programs + template), template)),
            Kind(terminal, "target", [.. TargetFile.Shipped], "eickbusch-2022", Renamed),
        };
    }

    private static Command Kind(
        Terminal terminal,
        string kind,
        string[] templates,
        string usual,
        Func<string, string, JsonField> load)
    {
        var template = new Argument<string>("TEMPLATE")
        {
            Description = $"One of {string.Join(", ", templates)}.",
            DefaultValueFactory = _ => usual,
        };
        var output = new Option<string>("--out")
        {
            Description = "The file to write.",
            HelpName = "FILE",
            DefaultValueFactory = _ => $"my-{kind}.json",
        };
        var command = new Command(kind, $"Write a {kind} file to edit.") { template, output };
        command.SetAction(parsed =>
        {
            string name = parsed.GetRequiredValue(template),
                path = parsed.GetRequiredValue(output),
                schema = $"qcst-{kind}.schema.json";
            if (!templates.Contains(name))
            {
                throw new QcstException($"there is no {kind} template {Quoted.Text(name)}", Spelling.Suggest(name, templates));
            }

            if (Path.Exists(path))
            {
                throw new QcstException("this file exists already", "Name another with --out.") { File = path };
            }

            var json = (JObject)load(name, path).Token;
            json.AddFirst(new JProperty("$schema", $"./{schema}"));
            AtomicFile.WriteAll(
            [
                (path, writer => writer.Write(JsonFile.Write(json))),
                (Path.Combine(Path.GetDirectoryName(path) ?? "", schema), writer => writer.Write(Resource($"schemas/{schema}"))),
            ]);
            terminal.Line($"Wrote {path}, and {schema} beside it for your editor's completion.");
        });
        return command;
    }

    /// <summary>A copy that is about to be edited must not pass for the device that it came from.</summary>
    private static JsonField Renamed(string template, string path)
    {
        var target = TargetFile.LoadJson(template);
        target.Token["name"] = Path.GetFileNameWithoutExtension(path);
        target.Token["description"] =
            $"Started from {template}. Replace each figure, and its entry under sources, with your own.";
        return target;
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(NewCommand).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
