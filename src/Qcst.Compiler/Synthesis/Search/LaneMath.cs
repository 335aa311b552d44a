using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>
/// Arithmetic on lanes. Where the processor has narrower registers, the runtime splits each vector across them.
/// </summary>
internal static class LaneMath
{
    /// <summary>Optimised from the first call: a search is half over before the runtime would get round to it.</summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes All(float value) => Vector512.Create(value);

    /// <summary>a·b + c.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Fma(Lanes a, Lanes b, Lanes c) => Vector512.MultiplyAddEstimate(a, b, c);

    [MethodImpl(Kernel)]
    public static Lanes Dot(ReadOnlySpan<Lanes> a, ReadOnlySpan<Lanes> b)
    {
        var sum = Lanes.Zero;
        for (int k = 0; k < a.Length; k++)
        {
            sum = Fma(a[k], b[k], sum);
        }

        return sum;
    }

    /// <summary>To about 2e-7, in a tenth of the time of the runtime's, which works in double precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Lanes Sin, Lanes Cos) SinCos(Lanes angle)
    {
        // Whole half turns come out as a sign. π is taken in two parts, of which the first multiplies exactly.
        Lanes halfTurns = Vector512.Round(angle * (1 / MathF.PI)), odd = halfTurns - (2 * Vector512.Round(halfTurns * 0.5f));
        Lanes sign = Fma(odd * odd, All(-2), Lanes.One);
        Lanes x = Fma(halfTurns, All(-9.67653589793e-4f), Fma(halfTurns, All(-3.140625f), angle)), square = x * x;

        // Taylor series, for |x| ≤ π/2.
        var sin = Fma(square, Fma(square, All(-1f / 39916800), All(1f / 362880)), All(-1f / 5040));
        sin = Fma(square, Fma(square, Fma(square, sin, All(1f / 120)), All(-1f / 6)), Lanes.One);
        var cos = Fma(square, Fma(square, All(1f / 479001600), All(-1f / 3628800)), All(1f / 40320));
        cos = Fma(square, Fma(square, Fma(square, Fma(square, cos, All(-1f / 720)), All(1f / 24)), All(-0.5f)), Lanes.One);
        return (sin * x * sign, cos * sign);
    }
}
