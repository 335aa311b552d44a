using System.Runtime.CompilerServices;
using MathNet.Numerics;
using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>A real operator M(r) in the Fock basis, given one diagonal at a time, since a symmetric state needs few.</summary>
/// <param name="Reach">The radius beyond which it is taken as 0 on the levels in question.</param>
/// <param name="Mirror">M_{n,n+k} is this to the power k, times M_{n+k,n}.</param>
/// <param name="At">For a radius: what fills an array with M_{n+k,n} from n = 0 to the last level, given k.</param>
internal sealed record RadialOperator(double Reach, int Mirror, Func<double, Action<int, double[]>> At)
{
    // Recurrences start from e^{−r²/2}, which underflows far out, so they run on rescaled values.
    private const double Rescale = 1e100;

    /// <summary>D(r).</summary>
    public static RadialOperator Displacement(int levels)
    {
        double[] roots = [.. Enumerable.Range(0, levels + 1).Select(n => Math.Sqrt(n))];
        double[] inverses = Array.ConvertAll(roots, root => 1 / root);
        return new((2 * Math.Sqrt(levels)) + 6, -1, radius => (k, diagonal) =>
            Laguerre(radius, k, diagonal.AsSpan(0, levels - k), roots, inverses));
    }

    /// <summary>|r⟩⟨r|, the projector on a coherent state.</summary>
    public static RadialOperator Projector(int levels) => new(Math.Sqrt(levels) + 6, 1, radius =>
    {
        var coherent = new Complex[levels];
        Fock.Coherent(radius, coherent);
        return (k, diagonal) =>
        {
            for (int n = 0; n + k < levels; n++)
            {
                diagonal[n] = coherent[n + k].Real * coherent[n].Real;
            }
        };
    });

    /// <summary>
    /// √(n!/(n+k)!) r^k e^{−r²/2} L_n^k(r²), as in <see cref="Fock.Displacement"/> but with the roots looked up.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Laguerre(double radius, int k, Span<double> values, double[] roots, double[] inverses)
    {
        double x = radius * radius, previous = 0, current = radius < 0 && k % 2 == 1 ? -1 : 1;
        double logScale = (-x / 2) + (k == 0 ? 0 : (k * Math.Log(Math.Abs(radius))) - (SpecialFunctions.FactorialLn(k) / 2));
        double scale = Math.Exp(logScale);
        for (int n = 0; n < values.Length; n++)
        {
            values[n] = current * scale;
            double next = (((2 * n) + k + 1 - x) * current) - (roots[n] * roots[n + k] * previous);
            (previous, current) = (current, next * (inverses[n + 1] * inverses[n + k + 1]));
            if (Math.Abs(current) > Rescale)
            {
                (previous, current, logScale) = (previous / Rescale, current / Rescale, logScale + Math.Log(Rescale));
                scale = Math.Exp(logScale);
            }
        }
    }
}
