using System.Text;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;

namespace Qcst.Files;

/// <summary>Reads JSON as people write it, with comments and trailing commas, and writes it the same way every time.</summary>
public static class JsonFile
{
    private const int DeepestNesting = 32;
    private const int LineWidth = 130;

    internal static JsonField Read(string path) => Parse(TextFile.Read(path), path);

    internal static JsonField Parse(string text, string? file)
    {
        using var reader = new JsonTextReader(new StringReader(text))
        {
            MaxDepth = DeepestNesting,
            DateParseHandling = DateParseHandling.None,
        };
        try
        {
            if (!NextToken(reader))
            {
                throw new QcstException("the file is empty", "Write a JSON object in it.") { File = file };
            }

            var root = JToken.Load(
                reader,
                new JsonLoadSettings { DuplicatePropertyNameHandling = DuplicatePropertyNameHandling.Error });
            return NextToken(reader) ? throw new JsonReaderException("More text follows the value") : new JsonField(root, file);
        }
        catch (JsonException error)
        {
            throw JsonFaults.Explain(error, reader, text, file);
        }
    }

    /// <summary>Checks the "format" and "version" of a file, and that it has no keys but those and these.</summary>
    internal static JsonField Open(JsonField root, string format, params IReadOnlyCollection<string> keys)
    {
        const int NewestVersion = 1;
        if (root.Optional("format") is { } named && named.Text() != format)
        {
            throw named.Error(
                $"the format is {Quoted.Text(named.Text())}, and '{format}' is needed here",
                "Check which file was given.");
        }

        if (root.Optional("version") is { } version && version.Number() > NewestVersion)
        {
            throw version.Error(
                $"format version {version.Token} is newer than this release, which reads version {NewestVersion}",
                "Update qcst.");
        }

        root.Only(["$schema", "format", "version", .. keys]);
        _ = (root["format"], root["version"].Integer(1, NewestVersion));
        return root;
    }

    /// <summary>An object that starts with "format" and "version".</summary>
    public static JObject Header(string format) => new() { ["format"] = format, ["version"] = 1 };

    /// <summary>
    /// Indented text that keeps short values and lists of numbers on one line, and leaves out keys whose value is null.
    /// </summary>
    public static string Write(JToken token)
    {
        var root = token.DeepClone();
        var keys = (root as JContainer)?.Descendants().OfType<JProperty>() ?? [];
        keys.Where(key => key.Value is JValue { Value: null }).ToList().ForEach(key => key.Remove());
        var text = new StringBuilder();
        Append(text, root, "");
        return text.Append('\n').ToString();
    }

    /// <summary>A complex number as [re, im].</summary>
    public static JArray Pair(Complex value) => new(value.Real + 0.0, value.Imaginary + 0.0);

    private static bool NextToken(JsonTextReader reader)
    {
        while (reader.Read() && reader.TokenType == JsonToken.Comment)
        {
        }

        return reader.TokenType != JsonToken.None;
    }

    private static void Append(StringBuilder text, JToken token, string indent)
    {
        if (token is not JContainer { HasValues: true } container || StaysOnOneLine(container, isRoot: indent == ""))
        {
            text.Append(OneLine(token));
            return;
        }

        string inner = indent + "  ";
        text.Append(token is JArray ? '[' : '{');
        foreach (var child in token)
        {
            text.Append('\n').Append(inner).Append(child is JProperty key ? Label(key) : "");
            Append(text, (child as JProperty)?.Value ?? child, inner);
            text.Append(child.Next is null ? "" : ",");
        }

        text.Append('\n').Append(indent).Append(token is JArray ? ']' : '}');
    }

    private static bool StaysOnOneLine(JContainer container, bool isRoot)
    {
        if (container is JArray && container.All(item => item.Type is JTokenType.Integer or JTokenType.Float))
        {
            return true;
        }

        // Counting first spares writing out a large value only to measure it.
        return !isRoot && !container.Descendants().Skip(LineWidth - 1).Any() && OneLine(container).Length <= LineWidth;
    }

    private static string Label(JProperty key) => JsonConvert.ToString(key.Name) + ": ";

    private static string OneLine(JToken token) => token switch
    {
        JArray array => $"[{string.Join(", ", array.Select(OneLine))}]",
        JObject item => $"{{{string.Join(", ", item.Properties().Select(key => Label(key) + OneLine(key.Value)))}}}",
        _ => token.ToString(Formatting.None),
    };
}
