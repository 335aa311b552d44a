using System.Text.RegularExpressions;
using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>What a column's name says about it, in any letter case.</summary>
internal sealed partial class ColumnNames(Schedule? schedule, ShotFileOptions options)
{
    public const string Angle = "angle";

    /// <summary>Added to a bit's name, it names the analogue value that the bit was read from.</summary>
    public const string AnalogueEnding = "_i";

    private readonly HashSet<string> scheduled = new(
        [.. schedule?.Bits ?? [], .. schedule?.Outputs.Select(output => output.Name) ?? [], .. options.Wanted],
        StringComparer.OrdinalIgnoreCase);

    public Schedule? Schedule => schedule;

    public ShotFileOptions Options => options;

    /// <summary>The name as estimators compare it: its letters and digits, in lower case.</summary>
    public static string Key(string? name) => string.Concat((name ?? "").Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>x, or a part of an amplitude.</summary>
    public static bool IsCoordinate(string? name) => Key(name) is "x" or "quadrature" || Amplitude().IsMatch(Key(name));

    public static bool IsImaginaryPart(string? name) => Amplitude().Match(Key(name)).Groups["im"].Success;

    public static bool IsAngle(string? name) => AngleName().IsMatch(Key(name));

    /// <summary>The measurement of which a column holds the value at each point, if any.</summary>
    public static DataKind? PointKind(string? name) => Key(name) switch
    {
        "parity" or "even" or "odd" => DataKind.Parity,
        "wigner" or "w" => DataKind.Wigner,
        "cre" or "cim" or "minus" => DataKind.Characteristic,
        "q" or "empty" => DataKind.QPoints,
        _ => null,
    };

    /// <summary>A bit or an output of the schedule.</summary>
    public bool IsScheduled(string? name) => name is not null && scheduled.Contains(name);

    /// <summary>The number of shots that each row stands for.</summary>
    public bool IsCount(string? name) => name?.ToLowerInvariant() is "count" or "counts" && !IsScheduled(name);

    /// <summary>Something that the decoder or an estimator would read.</summary>
    public bool IsWanted(string? name) => IsScheduled(name) || IsCount(name) || IsSelecting(name) || IsThresholded(name)
        || (schedule is null
            ? IsCoordinate(name) || IsAngle(name) || PointKind(name) is not null || Key(name) is "shots" or "part"
            : Key(name) == Angle);

    /// <summary>A name that marks a row of a CSV file as its header, even where the schedule has no use for it.</summary>
    public bool IsKnown(string name) => IsWanted(name) || Key(name) is "re" or "im" or "x";

    public bool IsSelecting(string? name) =>
        options.Keep.Any(rule => rule.Column.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The text that a column must have for its row to be kept, or null if it is not selected by text.</summary>
    public string? Label(string? name) => options.Keep.FirstOrDefault(rule =>
        rule.Column.Equals(name, StringComparison.OrdinalIgnoreCase) && CsvRow.Number(rule.Value) is null).Value;

    /// <summary>A column that only numbers or dates the rows.</summary>
    public bool IsBookkeeping(string? name) =>
        name?.ToLowerInvariant() is "" or "#" or "unnamed: 0" or "index" or "idx" or "shot" or "time" or "timestamp" or "date"
        && !IsScheduled(name) && !IsSelecting(name);

    private bool IsThresholded(string? name) => (options.Threshold is not null || !options.Thresholds.IsEmpty)
        && name is not null && name.EndsWith(AnalogueEnding, StringComparison.OrdinalIgnoreCase)
        && IsWanted(name[..^AnalogueEnding.Length]);

    [GeneratedRegex("^(alpha|beta)?(re|real|(?<im>im|imag))(alpha|beta)?[0-9]{0,4}$")]
    private static partial Regex Amplitude();

    [GeneratedRegex("^(angle|theta|phase|phi|lophase|θ|φ)(rad|radians|deg|degrees)?$")]
    private static partial Regex AngleName();
}
