using System.Globalization;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Hardware;

/// <summary>One field that a sweep varies.</summary>
/// <param name="Field">The file and the path in it, such as "target.qubits[*].t1_us".</param>
/// <param name="Values">JSON values. A text such as "x1.01" multiplies the number that is there.</param>
internal sealed record SweepAxis(string Field, ImmutableArray<JToken> Values)
{
    public const string Program = "program";
    public const string Target = "target";

    /// <summary>The target as it really is when the schedule is replayed, which the compiler does not see.</summary>
    public const string Device = "device";

    private const string Example = "Write it like program.bits=3,4,5 or device.dispersive[0].chi_hz=x0.98:x1.02:5.";

    public string Scope => Field[..Field.IndexOf('.', StringComparison.Ordinal)];

    /// <summary>The field without its scope.</summary>
    public string Path => Field[(Scope.Length + 1)..];

    /// <summary>Reads FIELD=a,b,c or FIELD=first:last:count. A field with no file in front is the program's.</summary>
    public static SweepAxis Parse(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [[_, ..] field, [_, ..] values])
        {
            throw new QcstException($"{Quoted.Text(text)} is not FIELD=VALUES", Example) { Place = "--vary" };
        }

        bool holdsObjects = values.Contains('{', StringComparison.Ordinal);
        return !holdsObjects && values.Split(':', StringSplitOptions.TrimEntries) is [var first, var last, var count]
            ? new SweepAxis(Scoped(field), Range(text, first, last, count))
            : new SweepAxis(Scoped(field), List(values));
    }

    public static string Scoped(string field) =>
        field.Split('.') is [Program or Target or Device, _, ..] ? field : $"{Program}.{field}";

    /// <summary>A value as the results show it: a factor as its number, and a text without quotes.</summary>
    public static string Show(JToken value) => Factor(value)?.ToString(CultureInfo.InvariantCulture)
        ?? (value.Type == JTokenType.String ? (string)value! : value.ToString(Formatting.None));

    public static double? Factor(JToken value) =>
        value.Type == JTokenType.String && (string)value! is ['x', .. var number] ? Number(number) : null;

    public static double? Number(string text)
    {
        const NumberStyles Bare = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(text, Bare, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;
    }

    /// <summary>Writes one value into a file, at every place that the path matches.</summary>
    public void Set(JToken file, JToken value)
    {
        var places = PlacesIn(file);
        if (places.Count == 0)
        {
            throw Error($"the {Scope} has no such field", Example);
        }

        foreach (var place in places)
        {
            place.Replace(Factor(value) is { } factor ? Multiplied(place, factor) : value.DeepClone());
        }
    }

    /// <summary>The path of each place in a file that it varies.</summary>
    public List<string> PathsIn(JToken file) => PlacesIn(file.DeepClone()).ConvertAll(place => place.Path);

    private JValue Multiplied(JToken place, double factor) => place.Type is JTokenType.Integer or JTokenType.Float
        ? new JValue((double)place * factor)
        : throw Error("there is no number here to multiply", "Give plain values.");

    /// <summary>A key that is left out, as optional ones may be, is added to its object.</summary>
    private List<JToken> PlacesIn(JToken file)
    {
        if (Path.EndsWith(']'))
        {
            return Matches(file, Path);
        }

        int dot = Path.LastIndexOf('.');
        var parents = dot < 0 ? [file] : Matches(file, Path[..dot]);
        return [.. parents.OfType<JObject>().Select(parent => parent[Path[(dot + 1)..]] ??= JValue.CreateNull())];
    }

    private List<JToken> Matches(JToken file, string path)
    {
        try
        {
            return [.. file.SelectTokens(path)];
        }
        catch (JsonException)
        {
            throw Error("this is not a path to a field", Example);
        }
    }

    private QcstException Error(string cause, string remedy) => new(cause, remedy) { Place = Quoted.Printable(Field) };

    private static ImmutableArray<JToken> List(string values) => values.AsSpan().ContainsAny('[', '{')
        ? [.. JsonFile.Parse($"[{values}]", "--vary").Token]
        : [.. values.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(Word)];

    private static JValue Word(string word) =>
        Number(word) is { } number ? Value(number) : bool.TryParse(word, out bool flag) ? new JValue(flag) : new JValue(word);

    private static ImmutableArray<JToken> Range(string text, string first, string last, string count)
    {
        double steps = Number(count) ?? 0;
        bool isCount = steps is >= 2 and <= SweepPlan.MostPoints && double.IsInteger(steps);
        if (!isCount || Number(first.TrimStart('x')) is not { } from || Number(last.TrimStart('x')) is not { } to)
        {
            string cause = $"{Quoted.Text(text)} is not FIELD=first:last:count with a count from 2 to {SweepPlan.MostPoints}";
            throw new QcstException(cause, Example) { Place = "--vary" };
        }

        // Twelve digits hide the rounding of the steps, so that 0.3 does not become 0.30000000000000004.
        var words = Enumerable.Range(0, (int)steps)
            .Select(k => (from + ((to - from) * k / (steps - 1))).ToString("G12", CultureInfo.InvariantCulture));
        return [.. words.Select(word => first.StartsWith('x') ? new JValue("x" + word) : Word(word))];
    }

    private static JValue Value(double number) =>
        double.IsInteger(number) && Math.Abs(number) < 1e15 ? new JValue((long)number) : new JValue(number);
}
