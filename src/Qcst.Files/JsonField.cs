using System.Globalization;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;

namespace Qcst.Files;

/// <summary>
/// A value in a user's JSON file. Each way of reading it fails with a message that names the file, line and key.
/// </summary>
internal readonly record struct JsonField(JToken Token, string? File)
{
    public bool IsObject => Token is JObject;

    public bool IsArray => Token is JArray;

    public bool IsNumber => Token.Type is JTokenType.Integer or JTokenType.Float;

    /// <summary>A key that must be there.</summary>
    public JsonField this[string key] => Optional(key) ?? throw Error($"the key '{key}' is missing", "Add it.");

    /// <summary>A key that may be left out or null.</summary>
    public JsonField? Optional(string key) =>
        AsObject().TryGetValue(key, out var value) && value.Type != JTokenType.Null ? this with { Token = value } : null;

    /// <summary>This object, once it is known to have no keys but these.</summary>
    public JsonField Only(params IReadOnlyCollection<string> keys)
    {
        foreach (var (key, value) in Entries().Where(entry => !keys.Contains(entry.Key)))
        {
            throw value.Error($"unknown key {Quoted.Text(key)}", Spelling.Suggest(key, keys));
        }

        return this;
    }

    public IEnumerable<(string Key, JsonField Value)> Entries()
    {
        string? file = File;
        return AsObject().Properties().Select(property => (property.Name, new JsonField(property.Value, file)));
    }

    public IReadOnlyList<JsonField> Items()
    {
        string? file = File;
        return Token is JArray array ? [.. array.Select(item => new JsonField(item, file))] : throw Expected("a list in [ ]");
    }

    public string Text() => Token.Type == JTokenType.String ? (string)Token! : throw Expected("text in quotes");

    public bool Boolean() => Token.Type == JTokenType.Boolean ? (bool)Token : throw Expected("true or false");

    /// <summary>One of some words, in any letter case.</summary>
    public T Choice<T>(IReadOnlyDictionary<string, T> choices)
    {
        string word = Text();
        return choices.TryGetValue(word.Trim().ToLowerInvariant(), out var choice)
            ? choice
            : throw Error($"{Quoted.Text(word)} is not known", Spelling.Suggest(word, choices.Keys));
    }

    public double Number()
    {
        double value =
            !IsNumber ? throw Expected("a number")
            : ((JValue)Token).Value is BigInteger big ? (double)big
            : (double)Token;
        return double.IsFinite(value) ? value : throw Error("the number is not finite", "Give a finite number.");
    }

    public double Number(double least, double most = double.PositiveInfinity)
    {
        double value = Number();
        string range = double.IsFinite(most) ? $"from {Show(least)} to {Show(most)}" : $"of at least {Show(least)}";
        return value >= least && value <= most
            ? value
            : throw Error(
                $"{Show(value)} is {(value < least ? "below the limit of " + Show(least) : "above the limit of " + Show(most))}",
                $"Give a value {range}.");
    }

    public double Positive(double most = double.PositiveInfinity) =>
        Number() > 0 ? Number(0, most) : throw Error($"{Show(Number())} is not positive", "Give a value above 0.");

    public long Long(long least, long most) =>
        double.IsInteger(Number()) ? (long)Number(least, most) : throw Expected("a whole number");

    public int Integer(int least, int most) => (int)Long(least, most);

    /// <summary>A number, or [re, im].</summary>
    public Complex Complex() => Token switch
    {
        JArray { Count: 2 } => new Complex(Items()[0].Number(), Items()[1].Number()),
        _ when IsNumber => Number(),
        _ => throw Expected("a number or [re, im]"),
    };

    /// <summary>Builds something from this value, and blames the value for any error that names no file.</summary>
    public T Blame<T>(Func<T> build)
    {
        try
        {
            return build();
        }
        catch (QcstException error) when (error.File is null)
        {
            throw Error(error.Place is null ? error.Cause : $"{error.Place}: {error.Cause}", error.Remedy);
        }
    }

    public QcstException Error(string cause, string remedy)
    {
        IJsonLineInfo at = Token;
        string?[] parts =
        [
            at.HasLineInfo() ? $"line {at.LineNumber}, column {at.LinePosition}" : null,
            Token.Path == "" ? null : Quoted.Printable(Token.Path),
        ];
        string place = string.Join(", ", parts.OfType<string>());
        return new QcstException(cause, remedy) { File = File, Place = place == "" ? null : place };
    }

    private static string Show(double value) => value.ToString(CultureInfo.InvariantCulture);

    private JObject AsObject() => Token as JObject ?? throw Expected("an object in { }");

    private QcstException Expected(string kind) =>
        Error($"found {Quoted.Text(Token.ToString(Formatting.None))} where {kind} is needed", $"Write {kind}.");
}
