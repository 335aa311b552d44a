namespace Qcst.Circuits;

/// <summary>How qubits stand in for one ancilla oscillator.</summary>
/// <param name="Bits">The register's size, or the number of rounds.</param>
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
    /// <summary>If it is read in rounds, each one's displacement in units of the spacing.</summary>
    public ImmutableArray<int> Multiples { get; init; } = [];

    public int Size => 1 << Bits;

    /// <summary>Whether rounds on one qubit take the place of a register and its window.</summary>
    public bool HasRounds => Style is not (RegisterStyle.Whole or RegisterStyle.BitByBit);

    /// <summary>How many evenly spaced momenta it tells apart alike, without dither.</summary>
    public int UnditheredReadings => Style switch
    {
        RegisterStyle.LinearRounds => 1 << Ladders.Bits(Multiples),
        RegisterStyle.AdaptiveRounds or RegisterStyle.FixedRounds => 1,
        _ => Size,
    };

    /// <summary>How many values a reading of its momentum can take.</summary>
    public int Readings => UnditheredReadings << Dither;

    /// <summary>The range 2π/λ of its momentum, beyond which readings fold back.</summary>
    public double Period => 2 * Math.PI / Spacing;
}

internal enum RegisterStyle
{
    /// <summary>All bits at once, with coherent QFTs.</summary>
    Whole,

    /// <summary>One bit after another, with a semiclassical QFT.</summary>
    BitByBit,

    /// <summary>Equal weak rounds whose phases are looked up from the earlier bits.</summary>
    AdaptiveRounds,

    /// <summary>Equal weak rounds at fixed phases.</summary>
    FixedRounds,

    /// <summary>Rounds of any multiples of the spacing, whose phases are linear in the earlier bits.</summary>
    LinearRounds,
}
