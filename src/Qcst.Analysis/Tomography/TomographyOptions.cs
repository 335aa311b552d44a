using Qcst.Circuits;

namespace Qcst.Analysis;

/// <summary>The model that <see cref="Tomography.Fit"/> fits.</summary>
public sealed record TomographyOptions
{
    /// <summary>The number of Fock levels, or null for the number that the data suggests.</summary>
    public int? Levels { get; init; }

    /// <summary>Whether the state is taken to be pure.</summary>
    public bool Pure { get; init; }

    /// <summary>
    /// The fraction of the photons that reach the detector. The samples are those of the state after that loss, not rescaled;
    /// the fit is of the state before it.
    /// </summary>
    public double Efficiency { get; init; } = 1;

    /// <summary>The measurement that made the shots, or null for ideal samples of Q or of quadratures.</summary>
    public Povm? Povm { get; init; }

    /// <summary>
    /// φ of x = q cos φ + p sin φ in radians, for quadrature samples that have no column of angles. With a quadrature's
    /// <see cref="Povm"/> it is that measurement's own angle, from which it is turned to those in the column.
    /// </summary>
    public double? Angle { get; init; }

    /// <summary>
    /// For the <see cref="Povm"/> of a scan, the names of those outputs that are its settings and were not measured.
    /// </summary>
    public ImmutableArray<string> Settings { get; init; } = [];

    /// <summary>
    /// For data taken point by point, the factor by which imperfect readout shrinks every mean. If null, it is fitted.
    /// </summary>
    public double? Contrast { get; init; }
}
