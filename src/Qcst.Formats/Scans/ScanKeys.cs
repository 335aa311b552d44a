using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Formats;

/// <summary>The keys "scan" and "points" of a program file. Each is empty when it is left out.</summary>
internal static class ScanKeys
{
    public static ImmutableArray<ScanAxis> ReadScan(JsonField? scan) => scan is not { } given
        ? []
        : NotEmpty(given, [.. given.Entries().Select(axis => new ScanAxis(axis.Key, Numbers(axis.Value)))]);

    public static JObject? WriteScan(ImmutableArray<ScanAxis> scan) =>
        scan.IsEmpty ? null : new JObject(scan.Select(axis => new JProperty(axis.Key, new JArray(axis.Values))));

    public static ImmutableArray<Complex> ReadPoints(JsonField? points) =>
        points is not { } given ? [] : NotEmpty(given, [.. given.Items().Select(point => point.Complex())]);

    public static JArray? WritePoints(ImmutableArray<Complex> points) =>
        points.IsEmpty ? null : new JArray(points.Select(JsonFile.Pair));

    private static ImmutableArray<double> Numbers(JsonField list) =>
        NotEmpty(list, [.. list.Items().Select(value => value.Number())]);

    private static ImmutableArray<T> NotEmpty<T>(JsonField field, ImmutableArray<T> items) =>
        items.IsEmpty ? throw field.Error("there is nothing in it", "Give at least one value, or remove the key.") : items;
}
