namespace Qcst.Circuits;

/// <summary>The weak measurement of Re α that comes before the sharp one of Im α.</summary>
/// <param name="Measurements">The register's bits, or the number of adaptive rounds.</param>
/// <param name="Spacing">Its own λ.</param>
/// <param name="Dither">
/// Its random bits. After adaptive rounds the output has 2^dither values, or four times as many if they are <see cref="Linear"/>.
/// </param>
/// <param name="Lookup">
/// Whether adaptive rounds that are not <see cref="Linear"/> look their phases up from earlier bits, or keep them fixed.
/// </param>
public sealed record WeakAxis(int Measurements, double Spacing, int Dither, bool Lookup = true)
{
    /// <summary>Whether each adaptive round's phase is linear in the earlier bits, which needs no table.</summary>
    public bool Linear { get; init; }

    /// <summary>How many of the last linear rounds displace twice as far. Fewer rounds then cover a wide state.</summary>
    public int Doubled { get; init; }

    /// <summary>Each adaptive round's displacement, in units of the spacing.</summary>
    internal ImmutableArray<int> Multiples => [.. Enumerable.Repeat(1, Measurements - Doubled), .. Enumerable.Repeat(2, Doubled)];
}
