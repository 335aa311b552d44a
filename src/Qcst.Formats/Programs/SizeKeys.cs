using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>Reads and writes a program's keys 'weak_axis' and 'multiples'. <see cref="SizeRules"/> knows their limits.</summary>
internal static class SizeKeys
{
    public static WeakAxis? ReadWeakAxis(JsonField? field) =>
        field?.Only("measurements", "spacing", "dither", "lookup", "linear", "doubled") is { } weak
            ? new WeakAxis(
                Whole(weak["measurements"]),
                weak["spacing"].Number(),
                weak.Optional("dither") is { } dither ? Whole(dither) : 0,
                weak.Optional("lookup")?.Boolean() ?? true)
            {
                Linear = weak.Optional("linear")?.Boolean() ?? false,
                Doubled = weak.Optional("doubled") is { } doubled ? Whole(doubled) : 0,
            }
            : null;

    public static JObject? WriteWeakAxis(WeakAxis? weak) => weak is null ? null : new JObject
    {
        ["measurements"] = weak.Measurements,
        ["spacing"] = weak.Spacing,
        ["dither"] = weak.Dither,
        ["lookup"] = weak.Lookup ? null : false,
        ["linear"] = weak.Linear ? true : null,
        ["doubled"] = weak.Doubled == 0 ? null : weak.Doubled,
    };

    public static ImmutableArray<int> ReadMultiples(JsonField? field) => [.. (field?.Items() ?? []).Select(Whole)];

    public static JArray? WriteMultiples(ImmutableArray<int> multiples) => multiples.IsEmpty ? null : new JArray(multiples);

    private static int Whole(JsonField field) =>
        (int)Math.Clamp(field.Long(long.MinValue, long.MaxValue), int.MinValue, int.MaxValue);
}
