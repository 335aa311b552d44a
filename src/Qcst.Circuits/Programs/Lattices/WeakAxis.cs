namespace Qcst.Circuits;

/// <summary>The weak measurement of Re α that comes before the sharp one of Im α.</summary>
/// <param name="Measurements">The register's bits, or the number of adaptive rounds.</param>
/// <param name="Spacing">Its own λ.</param>
/// <param name="Dither">Its random bits. After adaptive rounds the output has 2^dither values.</param>
/// <param name="Lookup">Whether adaptive rounds may look their phases up from earlier bits. If not, the phases are fixed.</param>
public sealed record WeakAxis(int Measurements, double Spacing, int Dither, bool Lookup = true);
