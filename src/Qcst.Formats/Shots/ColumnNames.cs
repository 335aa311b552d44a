using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>What a column's name says about it, in any letter case.</summary>
internal sealed class ColumnNames(Schedule? schedule)
{
    public const string Angle = "angle";

    private readonly HashSet<string> scheduled = new(
        schedule?.Bits.Concat(schedule.Outputs.Select(output => output.Name)) ?? [], StringComparer.OrdinalIgnoreCase);

    /// <summary>A bit or an output of the schedule.</summary>
    public bool IsScheduled(string? name) => name is not null && scheduled.Contains(name);

    /// <summary>The number of shots that each row stands for.</summary>
    public bool IsCount(string? name) => name?.ToLowerInvariant() is "count" or "counts" && !IsScheduled(name);

    /// <summary>Something that the decoder or an estimator would read.</summary>
    public bool IsWanted(string name) =>
        name.ToLowerInvariant() is "re" or "im" or "x" or Angle || IsScheduled(name) || IsCount(name);

    /// <summary>A column that only numbers or dates the rows.</summary>
    public bool IsBookkeeping(string? name) =>
        name?.ToLowerInvariant() is "" or "#" or "unnamed: 0" or "index" or "idx" or "shot" or "time" or "timestamp" or "date"
        && !IsScheduled(name);
}
