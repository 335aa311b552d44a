using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// An operator on one mode with five diagonals, which is all that a Kerr Hamiltonian has in any displaced frame:
/// Constant + Number·n + Quartic·a†²a² + Raise·a† + Lower·a + RaiseCubic·a†²a + LowerCubic·a†a² + RaiseTwo·a†² + LowerTwo·a².
/// </summary>
internal readonly record struct ModeOperator(
    Complex Constant = default,
    Complex Number = default,
    Complex Quartic = default,
    Complex Raise = default,
    Complex Lower = default,
    Complex RaiseCubic = default,
    Complex LowerCubic = default,
    Complex RaiseTwo = default,
    Complex LowerTwo = default)
{
    public static ModeOperator operator +(in ModeOperator a, in ModeOperator b) => new(
        a.Constant + b.Constant, a.Number + b.Number, a.Quartic + b.Quartic, a.Raise + b.Raise, a.Lower + b.Lower,
        a.RaiseCubic + b.RaiseCubic, a.LowerCubic + b.LowerCubic, a.RaiseTwo + b.RaiseTwo, a.LowerTwo + b.LowerTwo);

    public static ModeOperator operator *(Complex z, in ModeOperator a) => new(
        z * a.Constant, z * a.Number, z * a.Quartic, z * a.Raise, z * a.Lower, z * a.RaiseCubic, z * a.LowerCubic, z * a.RaiseTwo,
        z * a.LowerTwo);

    /// <summary>linear·a† + two·a†² + cubic·a†²a, plus the adjoint.</summary>
    public static ModeOperator Hermitian(Complex linear = default, Complex two = default, Complex cubic = default) => new(
        0, 0, 0, linear, Complex.Conjugate(linear), cubic, Complex.Conjugate(cubic), two, Complex.Conjugate(two));

    /// <summary>A diagonal Hamiltonian with a + offset for a, less its constant <see cref="Spectrum.ClassicalEnergy"/>.</summary>
    public static ModeOperator Displaced(Spectrum spectrum, Complex offset)
    {
        var (frequency, kerr) = spectrum;
        return Hermitian((frequency + (kerr * offset.Norm())) * offset, kerr / 2 * offset * offset, kerr * offset) with
        {
            Number = frequency + (2 * kerr * offset.Norm()),
            Quartic = kerr / 2,
        };
    }

    /// <summary>⟨level|this|level + shift⟩, for a shift from −2 to 2 that leads to no negative level.</summary>
    public Complex Element(int level, int shift) => shift switch
    {
        -2 => RaiseTwo * Math.Sqrt(level * (level - 1.0)),
        -1 => (Raise + (RaiseCubic * (level - 1))) * Math.Sqrt(level),
        0 => Constant + (level * (Number + (Quartic * (level - 1)))),
        1 => (Lower + (LowerCubic * level)) * Math.Sqrt(level + 1),
        _ => LowerTwo * Math.Sqrt((level + 1.0) * (level + 2)),
    };

    /// <summary>A bound on the operator's norm within some levels.</summary>
    public double Bound(double levels)
    {
        static double Size(Complex z) => Math.Sqrt(z.Norm());
        return Size(Constant) + (levels * (Size(Number) + Size(RaiseTwo) + Size(LowerTwo) + (levels * Size(Quartic))))
            + (Math.Sqrt(levels) * (Size(Raise) + Size(Lower) + (levels * (Size(RaiseCubic) + Size(LowerCubic)))));
    }
}
