using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>A vector of complex numbers, whose real and imaginary parts are stored apart.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct ComplexLanes<T>(T re, T im)
    where T : struct, ILanes<T>
{
    public readonly T Re = re, Im = im;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> operator +(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> operator -(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> a, T b) => new(a.Re * b, a.Im * b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new(T.MultiplySubtract(a.Im, b.Im, a.Re * b.Re), T.MultiplyAdd(a.Im, b.Re, a.Re * b.Im));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> All(Complex value) => new(T.All(value.Real), T.All(value.Imaginary));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> Load(double* re, double* im) => new(T.Load(re), T.Load(im));

    /// <summary>e^{iπx}, to a few units in the last place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> HalfTurns(T x)
    {
        // Taylor series of the half angle, which is within π/4 once whole half turns are taken out as a sign.
        T whole = x.Round(), half = whole * T.All(0.5), odd = half - half.Round();
        T sign = T.MultiplySubtract(odd * odd, T.All(8), T.All(1));
        T angle = (x - whole) * T.All(Math.PI / 2), square = angle * angle;
        T sin = T.MultiplyAdd(square, T.All(-1.0 / 1307674368000), T.All(1.0 / 6227020800));
        T cos = T.MultiplyAdd(square, T.All(1.0 / 20922789888000), T.All(-1.0 / 87178291200));
        sin = T.MultiplyAdd(square, T.MultiplyAdd(square, sin, T.All(-1.0 / 39916800)), T.All(1.0 / 362880));
        cos = T.MultiplyAdd(square, T.MultiplyAdd(square, cos, T.All(1.0 / 479001600)), T.All(-1.0 / 3628800));
        sin = T.MultiplyAdd(square, T.MultiplyAdd(square, sin, T.All(-1.0 / 5040)), T.All(1.0 / 120));
        cos = T.MultiplyAdd(square, T.MultiplyAdd(square, cos, T.All(1.0 / 40320)), T.All(-1.0 / 720));
        sin = T.MultiplyAdd(square, T.MultiplyAdd(square, sin, T.All(-1.0 / 6)), T.All(1)) * angle;
        cos = T.MultiplyAdd(square, T.MultiplyAdd(square, cos, T.All(1.0 / 24)), T.All(-0.5));
        cos = T.MultiplyAdd(square, cos, T.All(1));
        T twice = sin * (sign + sign);
        return new(T.MultiplySubtract(twice, sin, sign), twice * cos);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(double* re, double* im)
    {
        Re.Store(re);
        Im.Store(im);
    }

    /// <summary>This plus a·b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes<T> PlusProduct(ComplexLanes<T> a, ComplexLanes<T> b) => new(
        T.MultiplySubtract(a.Im, b.Im, T.MultiplyAdd(a.Re, b.Re, Re)),
        T.MultiplyAdd(a.Im, b.Re, T.MultiplyAdd(a.Re, b.Im, Im)));

    /// <summary>This plus a*·b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes<T> PlusConjugateProduct(ComplexLanes<T> a, ComplexLanes<T> b) => new(
        T.MultiplyAdd(a.Im, b.Im, T.MultiplyAdd(a.Re, b.Re, Re)),
        T.MultiplySubtract(a.Im, b.Re, T.MultiplyAdd(a.Re, b.Im, Im)));

    /// <summary>This times the conjugate of another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes<T> TimesConjugate(ComplexLanes<T> b) =>
        new(T.MultiplyAdd(Im, b.Im, Re * b.Re), T.MultiplySubtract(Re, b.Im, Im * b.Re));

    /// <summary>|z|² in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Norm() => T.MultiplyAdd(Re, Re, Im * Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex Sum() => new(Re.Sum(), Im.Sum());
}
