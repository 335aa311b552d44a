using Newtonsoft.Json.Linq;

namespace Qcst.Formats;

/// <summary>
/// Looks values up in a QUAM state. Any value may be a reference: "#/a/b" from the top, and "#./a" or "#../a" from the object
/// that holds it. A reference to something that QUAM computes, and does not save, counts as missing.
/// </summary>
internal sealed class QuamState(JObject root)
{
    private const int LongestChain = 32;

    public JObject Root => root;

    public JToken? Get(JToken? owner, params IEnumerable<string> path) => Follow(owner, path, 0);

    public double? Number(JToken? owner, params IEnumerable<string> path) =>
        Get(owner, path) is JValue { Value: long or double } value && double.IsFinite((double)value) ? (double)value : null;

    public string? Text(JToken? owner, params IEnumerable<string> path) => (Get(owner, path) as JValue)?.Value as string;

    /// <summary>The object or list that holds a value.</summary>
    public static JToken? Holder(JToken? token) => token?.Parent is JProperty key ? key.Parent : token?.Parent;

    private JToken? Follow(JToken? owner, IEnumerable<string> path, int depth) => path.Aggregate(owner, (at, key) =>
        Resolve(
            (at, key) switch
            {
                (_, ".") => at,
                (_, "..") => Holder(at),
                (JObject item, _) => item[key],
                (JArray list, _) when int.TryParse(key, out int index) => list.ElementAtOrDefault(index),
                _ => null,
            },
            depth));

    private JToken? Resolve(JToken? token, int depth) => (token as JValue)?.Value switch
    {
        string when depth == LongestChain => null,
        string and ['#', '/', .. var path] => Follow(root, path.Split('/'), depth + 1),
        string and ['#', '.', ..] and var path => Follow(Holder(token), path[1..].Split('/'), depth + 1),
        _ => token?.Type == JTokenType.Null ? null : token,
    };
}
