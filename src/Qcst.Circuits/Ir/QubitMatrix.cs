namespace Qcst.Circuits;

/// <summary>A 2×2 matrix on a qubit; M10 is ⟨1|M|0⟩.</summary>
internal readonly record struct QubitMatrix(Complex M00, Complex M01, Complex M10, Complex M11)
{
    public static QubitMatrix Identity => new(1, 0, 0, 1);

    public static QubitMatrix U(double theta, double phi, double lambda)
    {
        var (sin, cos) = Math.SinCos(theta / 2);
        return new(cos, -sin * Phasor.Of(lambda), sin * Phasor.Of(phi), cos * Phasor.Of(phi + lambda));
    }

    public static QubitMatrix operator *(QubitMatrix a, QubitMatrix b) => new(
        (a.M00 * b.M00) + (a.M01 * b.M10),
        (a.M00 * b.M01) + (a.M01 * b.M11),
        (a.M10 * b.M00) + (a.M11 * b.M10),
        (a.M10 * b.M01) + (a.M11 * b.M11));

    /// <summary>
    /// The arguments of the <see cref="Gate.U"/> that equals this unitary up to a global phase, with θ in [0, π].
    /// </summary>
    public (double Theta, double Phi, double Lambda) ToAngles()
    {
        const double Negligible = 1e-12;
        double theta = 2 * Math.Atan2(M10.Magnitude, M00.Magnitude);
        if (M10.Magnitude < Negligible)
        {
            return (0, 0, (M11 / M00).Phase);
        }

        if (M00.Magnitude < Negligible)
        {
            return (Math.PI, 0, (-M01 / M10).Phase);
        }

        // A small element's phase is mostly rounding, so λ is tied to φ through the two large ones.
        double phi = (M10 / M00).Phase;
        return (
            theta,
            phi,
            Math.IEEERemainder(theta < Math.PI / 2 ? (M11 / M00).Phase - phi : (-M01 / M10).Phase + phi, 2 * Math.PI));
    }
}
