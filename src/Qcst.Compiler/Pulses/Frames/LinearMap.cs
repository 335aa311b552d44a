using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// A rotation and squeeze of a mode, given by what it does to displacements: α → Uα + Vα*, with |U|² − |V|² = 1.
/// </summary>
internal readonly record struct LinearMap(Complex U, Complex V)
{
    public static LinearMap Identity => new(1, 0);

    public LinearMap Inverse => new(Complex.Conjugate(U), -V);

    public static Complex operator *(LinearMap map, Complex alpha) => (map.U * alpha) + (map.V * Complex.Conjugate(alpha));

    /// <summary>The right-hand map, then the left-hand one.</summary>
    public static LinearMap operator *(LinearMap a, LinearMap b) =>
        new((a.U * b.U) + (a.V * Complex.Conjugate(b.V)), (a.U * b.V) + (a.V * Complex.Conjugate(b.U)));

    /// <summary>exp(−iθn).</summary>
    public static LinearMap Rotation(double theta) => new(Phasor.Of(-theta), 0);

    /// <summary>The map midway between two that are close.</summary>
    public static LinearMap Mean(LinearMap a, LinearMap b)
    {
        var v = (a.V + b.V) / 2;
        return new(Math.Sqrt(1 + v.Norm()) * Phasor.Of((a.U + b.U).Phase), v);
    }

    /// <summary>The same map with its axes turned anticlockwise.</summary>
    public LinearMap Turned(double angle) => new(U, V * Phasor.Of(2 * angle));
}
