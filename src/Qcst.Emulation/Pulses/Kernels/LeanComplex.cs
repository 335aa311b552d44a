using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>
/// A complex number for hot scalar loops. The products of <see cref="Complex"/> are calls that the JIT does not inline.
/// </summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct LeanComplex(double re, double im)
{
    public readonly double Re = re, Im = im;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator LeanComplex(Complex z) => new(z.Real, z.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Complex(LeanComplex z) => new(z.Re, z.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LeanComplex operator +(LeanComplex a, LeanComplex b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LeanComplex operator -(LeanComplex a, LeanComplex b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LeanComplex operator *(double a, LeanComplex b) => new(a * b.Re, a * b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LeanComplex operator *(LeanComplex a, LeanComplex b) =>
        new((a.Re * b.Re) - (a.Im * b.Im), (a.Re * b.Im) + (a.Im * b.Re));

    /// <summary>|z|².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Norm(LeanComplex z) => (z.Re * z.Re) + (z.Im * z.Im);

    /// <summary>a* · b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LeanComplex Dot(LeanComplex a, LeanComplex b) =>
        new((a.Re * b.Re) + (a.Im * b.Im), (a.Re * b.Im) - (a.Im * b.Re));
}
