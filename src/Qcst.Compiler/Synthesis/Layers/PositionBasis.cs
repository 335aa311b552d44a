using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using static Qcst.Compiler.LaneMath;

namespace Qcst.Compiler;

/// <summary>
/// The eigenvectors of x = a + a† on a number of levels. Their eigenvalues come in pairs ±λ whose vectors differ in the sign of
/// the odd levels. So the even and the odd levels transform apart, at half the cost, and x is λ times a swap of each pair.
/// </summary>
internal sealed class PositionBasis
{
    /// <summary>The levels are a multiple of this, so that each half is whole blocks of four rows.</summary>
    public const int Granularity = 8;

    private static readonly ConcurrentDictionary<int, PositionBasis> Known = new();

    private readonly float[][] toPairs, toLevels;

    private PositionBasis(int levels)
    {
        int half = levels / 2;
        var x = Matrix<double>.Build.Dense(levels, levels, (m, n) => Math.Abs(m - n) == 1 ? Math.Sqrt(Math.Max(m, n)) : 0);
        var eigen = x.Evd(Symmetricity.Symmetric);
        float Element(int level, int pair) => (float)(Math.Sqrt(2) * eigen.EigenVectors[level, half + pair]);
        float[] Table(Func<int, int, float> element) =>
            [.. Enumerable.Range(0, half * half).Select(index => element(index / half, index % half))];

        Eigenvalues = [.. eigen.EigenValues.Skip(half).Select(value => (float)value.Real)];
        toPairs = [.. Enumerable.Range(0, 2).Select(parity => Table((from, to) => Element((2 * from) + parity, to)))];
        toLevels = [.. Enumerable.Range(0, 2).Select(parity => Table((from, to) => Element((2 * to) + parity, from)))];
    }

    /// <summary>λ of each pair.</summary>
    public float[] Eigenvalues { get; }

    public static PositionBasis Of(int levels) => Known.GetOrAdd(levels, count => new PositionBasis(count));

    /// <summary>From the levels of one parity to that half of each pair.</summary>
    public void ToPairs(int parity, ReadOnlySpan<Spinor> levels, Span<Spinor> pairs) => Multiply(toPairs[parity], levels, pairs);

    public void ToLevels(int parity, ReadOnlySpan<Spinor> pairs, Span<Spinor> levels) =>
        Multiply(toLevels[parity], pairs, levels);

    /// <summary>Most of a search's time is spent here. Four rows at once keep sixteen sums in registers.</summary>
    [MethodImpl(Kernel)]
    private static void Multiply(float[] matrix, ReadOnlySpan<Spinor> source, Span<Spinor> result)
    {
        for (int to = 0; to < source.Length; to += 4)
        {
            Spinor first = default, second = default, third = default, fourth = default;
            for (int from = 0; from < source.Length; from++)
            {
                var weights = matrix.AsSpan((from * source.Length) + to, 4);
                var amplitude = source[from];
                first = first.Plus(All(weights[0]), amplitude);
                second = second.Plus(All(weights[1]), amplitude);
                third = third.Plus(All(weights[2]), amplitude);
                fourth = fourth.Plus(All(weights[3]), amplitude);
            }

            result[to] = first;
            result[to + 1] = second;
            result[to + 2] = third;
            result[to + 3] = fourth;
        }
    }
}
