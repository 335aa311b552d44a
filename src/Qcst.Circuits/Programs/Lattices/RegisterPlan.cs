namespace Qcst.Circuits;

/// <summary>How qubits stand in for one ancilla oscillator.</summary>
/// <param name="Bits">The register's size, or the number of adaptive rounds.</param>
/// <param name="Spacing">The step of the ancilla's position between register values.</param>
/// <param name="Window">What stands in for its vacuum.</param>
/// <param name="Dither">The random bits that refine a reading of its momentum.</param>
/// <param name="Style">Whether its bits are alive together.</param>
internal sealed record RegisterPlan(
    int Bits,
    double Spacing,
    Window Window,
    int Dither = 0,
    RegisterStyle Style = RegisterStyle.Whole)
{
    public int Size => 1 << Bits;

    public bool IsAdaptive => Style is RegisterStyle.AdaptiveRounds or RegisterStyle.FixedRounds;

    /// <summary>How many values a reading of its momentum can take.</summary>
    public int Readings => IsAdaptive ? 1 << Dither : Size << Dither;

    /// <summary>The range 2π/λ of its momentum, beyond which readings fold back.</summary>
    public double Period => 2 * Math.PI / Spacing;
}

internal enum RegisterStyle
{
    /// <summary>All bits at once, with coherent QFTs.</summary>
    Whole,

    /// <summary>One bit after another, with a semiclassical QFT.</summary>
    BitByBit,

    /// <summary>Equal weak rounds whose phases follow from the earlier bits.</summary>
    AdaptiveRounds,

    /// <summary>Equal weak rounds at fixed phases, for electronics that cannot look a phase up.</summary>
    FixedRounds,
}
