using System.Text;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace Qcst.Files;

/// <summary>Indents JSON, and keeps short values and lists of numbers on one line.</summary>
internal static class JsonLayout
{
    private const int LineWidth = 130;

    public static string Of(JToken root)
    {
        var text = new StringBuilder();
        Append(text, root, "");
        return text.Append('\n').ToString();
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
