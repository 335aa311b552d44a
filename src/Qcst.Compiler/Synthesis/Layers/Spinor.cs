using System.Runtime.CompilerServices;
using static Qcst.Compiler.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>The two amplitudes of one Fock level, with the qubit in |0⟩ and in |1⟩.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Spinor(Lanes re0, Lanes im0, Lanes re1, Lanes im1)
{
    public readonly Lanes Re0 = re0, Im0 = im0, Re1 = re1, Im1 = im1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Spinor All(Complex zero, Complex one) => new(
        LaneMath.All((float)zero.Real),
        LaneMath.All((float)zero.Imaginary),
        LaneMath.All((float)one.Real),
        LaneMath.All((float)one.Imaginary));

    /// <summary>Re ⟨this|other⟩.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes RealOverlap(in Spinor other) => Fma(Re0, other.Re0, Im0 * other.Im0) + Fma(Re1, other.Re1, Im1 * other.Im1);

    /// <summary>Im ⟨this|other⟩.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes ImaginaryOverlap(in Spinor other) =>
        Fma(Re0, other.Im0, Re1 * other.Im1) - Fma(Im0, other.Re0, Im1 * other.Re1);

    /// <summary>This plus a real multiple of another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Spinor Plus(Lanes factor, in Spinor other) => new(
        Fma(factor, other.Re0, Re0), Fma(factor, other.Im0, Im0), Fma(factor, other.Re1, Re1), Fma(factor, other.Im1, Im1));

    /// <summary>This times re + i·im.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Spinor Times(Lanes re, Lanes im) => Times(re, im, re, im);

    /// <summary>Each amplitude times a complex number of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Spinor Times(Lanes re0, Lanes im0, Lanes re1, Lanes im1) => new(
        Fma(re0, Re0, -im0 * Im0), Fma(re0, Im0, im0 * Re0), Fma(re1, Re1, -im1 * Im1), Fma(re1, Im1, im1 * Re1));

    /// <summary>(cos − i(x·X + y·Y)) times this: a rotation of the qubit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Spinor Rotated(Lanes cos, Lanes x, Lanes y) => new(
        Fma(cos, Re0, Fma(x, Im1, -y * Re1)),
        Fma(cos, Im0, -Fma(x, Re1, y * Im1)),
        Fma(cos, Re1, Fma(x, Im0, y * Re0)),
        Fma(cos, Im1, Fma(y, Im0, -x * Re0)));

    /// <summary>cos · this − i · sin · other, with a sine for each level of the qubit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Spinor Mixed(in Spinor other, Lanes cos, Lanes sin0, Lanes sin1) => new(
        Fma(cos, Re0, sin0 * other.Im0),
        Fma(cos, Im0, -sin0 * other.Re0),
        Fma(cos, Re1, sin1 * other.Im1),
        Fma(cos, Im1, -sin1 * other.Re1));
}
