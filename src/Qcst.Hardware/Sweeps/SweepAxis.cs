using System.Globalization;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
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

    public bool IsNoise => Field.Split('.')[^1] is "t1_us" or "t2_us" or "thermal_population" or "error_0" or "error_1";

    /// <summary>Reads FIELD=a,b,c or FIELD=first:last:count. A field with no file in front is the program's.</summary>
    public static SweepAxis Parse(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [[_, ..] field, [_, ..] values])
        {
            throw new QcstException($"{Quoted.Text(text)} is not FIELD=VALUES", Example) { Place = "--vary" };
        }

        return new SweepAxis(
            Scoped(field),
            values.Split(':') is [var first, var last, var count] && !values.Contains('{', StringComparison.Ordinal)
                ? Range(text, first, last, count)
                : List(values));
    }

    public static string Scoped(string field) =>
        field.Split('.') is [Program or Target or Device, _, ..] ? field : $"{Program}.{field}";

    /// <summary>A value as the results show it: a factor as its number, and a text without quotes.</summary>
    public static string Show(JToken value) => Factor(value)?.ToString(CultureInfo.InvariantCulture)
        ?? (value.Type == JTokenType.String ? (string)value! : value.ToString(Formatting.None));

    public static double? Factor(JToken value) =>
        value.Type == JTokenType.String && (string)value! is ['x', .. var number] ? Number(number) : null;

    /// <summary>Writes one value into a file, at every place that the path matches.</summary>
    public void Set(JToken file, JToken value)
    {
        string path = Field[(Scope.Length + 1)..];
        int dot = path.LastIndexOf('.');
        try
        {
            // A key that is left out, as optional ones may be, is added to its object.
            var places = path.EndsWith(']')
                ? file.SelectTokens(path).ToList()
                :
                [
                    .. (dot < 0 ? [file] : file.SelectTokens(path[..dot]))
                        .OfType<JObject>()
                        .Select(parent => parent[path[(dot + 1)..]] ??= JValue.CreateNull()),
                ];
            if (places.Count == 0)
            {
                throw new QcstException($"the {Scope} has no such field", Example) { Place = Quoted.Printable(Field) };
            }

            places.ForEach(place =>
                place.Replace(
                    Factor(value) is not { } factor ? value.DeepClone()
                    : place.Type is JTokenType.Integer or JTokenType.Float ? new JValue((double)place * factor)
                    : throw new QcstException("there is no number here to multiply", "Give plain values.")
                    {
                        Place = Quoted.Printable(Field),
                    }));
        }
        catch (JsonException)
        {
            throw new QcstException("this is not a path to a field", Example) { Place = Quoted.Printable(Field) };
        }
    }

    private static ImmutableArray<JToken> List(string values) =>
        values.AsSpan().ContainsAny('[', '{')
            ? [.. JsonFile.Parse($"[{values}]", "--vary").Token]
            :
            [
                .. values
                    .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                    .Select(word =>
                        Number(word) is { } number ? Value(number)
                        : bool.TryParse(word, out bool flag) ? new JValue(flag)
                        : new JValue(word)),
            ];

    private static ImmutableArray<JToken> Range(string text, string first, string last, string count)
    {
        bool factors = first.StartsWith('x');
        if ((Number(first.TrimStart('x')), Number(last.TrimStart('x')), Number(count))
                is not
                ({ } from, { } to, >= 2 and <= SweepPlan.MostPoints and { } steps)
            || !double.IsInteger(steps))
        {
            throw new QcstException(
                $"{Quoted.Text(text)} is not FIELD=first:last:count with a count from 2 to {SweepPlan.MostPoints}",
                Example)
            {
                Place = "--vary",
            };
        }

        // Twelve digits hide the rounding of the steps, so that 0.3 does not become 0.30000000000000004.
        var words = Enumerable.Range(0, (int)steps)
            .Select(k => (from + ((to - from) * k / (steps - 1))).ToString("G12", CultureInfo.InvariantCulture));
        return [.. words.Select(word => factors ? new JValue("x" + word) : Value(Number(word)!.Value))];
    }

    private static JValue Value(double number) =>
        double.IsInteger(number) && Math.Abs(number) < 1e15 ? new JValue((long)number) : new JValue(number);

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;
}
