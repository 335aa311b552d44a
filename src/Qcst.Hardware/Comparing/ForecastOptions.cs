namespace Qcst.Hardware;

/// <summary>The experiment that <see cref="TomographyForecast.For"/> compares methods on.</summary>
public sealed record ForecastOptions
{
    /// <summary>The most shots that can be compared.</summary>
    public const long MostShots = 1_000_000_000;

    /// <summary>The shots that each method gets, over all its settings.</summary>
    public long Shots { get; init; } = 20_000;

    /// <summary>
    /// The Fock levels of each fit. The default is the program's max_fock + 1, or else as many as its input fills.
    /// </summary>
    public int? Levels { get; init; }

    /// <summary>Whether the fits take the state to be pure.</summary>
    public bool Pure { get; init; }

    /// <summary>Fixes the emulated experiments.</summary>
    public long Seed { get; init; } = 1;
}
