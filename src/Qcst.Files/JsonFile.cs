using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;

namespace Qcst.Files;

/// <summary>Reads JSON as people write it, with comments and trailing commas, and writes it the same way every time.</summary>
public static class JsonFile
{
    private const int DeepestNesting = 32;
    private const int NewestVersion = 1;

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

        // A misspelt key is reported before the key that it leaves missing.
        _ = (root["format"], root["version"].Integer(1, NewestVersion));
        return root;
    }

    /// <summary>An object that starts with "format" and "version".</summary>
    public static JObject Header(string format) => new() { ["format"] = format, ["version"] = NewestVersion };

    /// <summary>
    /// Indented text that keeps short values and lists of numbers on one line, and leaves out keys whose value is null.
    /// </summary>
    public static string Write(JToken token)
    {
        var root = token.DeepClone();
        var keys = (root as JContainer)?.Descendants().OfType<JProperty>() ?? [];
        keys.Where(key => key.Value is JValue { Value: null }).ToList().ForEach(key => key.Remove());
        return JsonLayout.Of(root);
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
}
