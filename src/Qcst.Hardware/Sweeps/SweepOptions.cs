namespace Qcst.Hardware;

/// <summary>What a <see cref="Sweep"/> varies and measures.</summary>
public sealed record SweepOptions
{
    /// <summary>The limit on <see cref="Shots"/>.</summary>
    public const int MostShots = 10_000_000;

    /// <summary>The axes, each as FIELD=VALUES, such as "bits=3,4" or "device.dispersive[0].chi_hz=x0.98:x1.02:5".</summary>
    public ImmutableArray<string> Vary { get; init; } = [];

    /// <summary>The first seed.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>How often each point is repeated, with seeds that count up from <see cref="Seed"/>.</summary>
    public int Seeds { get; init; } = 1;

    /// <summary>When set, each point also draws this many shots, and gives their histogram's distance from the ideal.</summary>
    public int? Shots { get; init; }

    /// <summary>Also gives the total error with the device's noise.</summary>
    public bool Noise { get; init; }

    /// <summary>Control stacks, such as "qua", whose limits each schedule obeys. They replace the program's own list.</summary>
    public ImmutableArray<string> Emit { get; init; } = [];
}
