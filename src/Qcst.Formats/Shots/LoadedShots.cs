using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>The shots of a file, and what was done to read them.</summary>
/// <param name="Table">The shots.</param>
public sealed record LoadedShots(ShotTable Table)
{
    /// <summary>The share of the file's shots that <see cref="ShotFileOptions.Keep"/> kept, or null if it was empty.</summary>
    public double? KeptShare { get; init; }

    /// <summary>What was left out, as sentences.</summary>
    public ImmutableArray<string> Notes { get; init; } = [];
}
