using System.CommandLine;
using Newtonsoft.Json.Linq;

namespace Qcst.Cli;

/// <summary>Writes the manual's reference page from the commands and schemas themselves, so that it cannot fall behind.</summary>
internal static class ReferenceCommand
{
    private static readonly string[] FileKinds = ["program", "target"];

    public static Command Create(Terminal terminal)
    {
        var command = new Command("reference", "Print every command, option and key, as Markdown.");
        command.SetAction(parsed => Page(parsed.RootCommandResult.Command).ToList().ForEach(terminal.Out.WriteLine));
        return command;
    }

    private static IEnumerable<string> Page(Command root) =>
    [
        "# Commands and keys",
        "",
        "`qcst reference` writes this page. [The command line](command-line.md) and [file formats](formats.md) explain it.",
        .. Leaves(root).SelectMany(Section),
        .. FileKinds.SelectMany(Keys),
    ];

    private static IEnumerable<Command> Leaves(Command command) =>
        command.Subcommands.Count == 0 ? [command] : command.Subcommands.Where(one => !one.Hidden).SelectMany(Leaves);

    private static IEnumerable<string> Section(Command command)
    {
        var inherited = command.Parents.OfType<Command>().SelectMany(parent => parent.Options.Where(option => option.Recursive));
        string[] rows =
        [
            .. command.Arguments.Select(argument => Row(argument.Name, argument.Description)),
            .. command.Options.Concat(inherited).Where(option => option is { Hidden: false, Name: not "--help" }).Select(Row),
        ];
        return
        [
            "", $"## qcst {HelpWithExamples.PathOf(command)}", "", Escaped(command.Description),
            .. rows.Length == 0 ? rows : ["", "| Argument | Meaning |", "|---|---|", .. rows],
        ];
    }

    private static string Row(Option option) => Row(
        option.ValueType == typeof(bool) ? option.Name : $"{option.Name} {option.HelpName ?? "VALUE"}",
        option.Description
            + (option.Required ? " Required." : "")
            + (option.HasDefaultValue && option.ValueType != typeof(bool) ? $" The default is {option.GetDefaultValue()}." : ""));

    private static IEnumerable<string> Keys(string kind)
    {
        using var reader = new StreamReader(
            typeof(ReferenceCommand).Assembly.GetManifestResourceStream($"schemas/qcst-{kind}.schema.json")!);
        var schema = JObject.Parse(reader.ReadToEnd());
        return ["", $"## Keys of a {kind}", "", "| Key | Meaning |", "|---|---|", .. Keys(schema, path: "")];
    }

    /// <summary>
    /// A row for each key that the schema describes. Shared definitions, such as states, have pages of their own.
    /// </summary>
    private static IEnumerable<string> Keys(JObject schema, string path)
    {
        if (schema["items"] is JObject items)
        {
            return Keys(items, path + "[]");
        }

        return (schema["properties"] as JObject ?? []).Properties().SelectMany(key =>
        {
            var (name, rules) = (path == "" ? key.Name : $"{path}.{key.Name}", (JObject)key.Value);
            var inner = Keys(rules, name);
            return rules["description"] is null ? inner : inner.Prepend(Row(name, Meaning(rules)));
        });
    }

    private static string Meaning(JObject rules)
    {
        string?[] sentences =
        [
            (string?)rules["description"],
            (rules["enum"] ?? rules["items"]?["enum"]) is { } choices ? $"One of {string.Join(", ", choices)}." : null,
            rules["minimum"] is { } least && rules["maximum"] is { } most ? $"From {least} to {most}." : null,
            rules["default"] is { } usual ? $"The default is {usual.ToString(Newtonsoft.Json.Formatting.None)}." : null,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static string Row(string name, string? meaning) => $"| `{name.Replace("|", "\\|")}` | {Escaped(meaning)} |";

    private static string Escaped(string? text) => (text ?? "").Replace("|", "\\|").Replace("*", "\\*").Replace("<", "\\<");
}
