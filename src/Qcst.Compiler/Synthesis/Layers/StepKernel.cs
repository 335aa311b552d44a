using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Qcst.Compiler.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>
/// One step of <see cref="EcdAnsatz"/> on a truncated state: a rotation of the qubit, then D(±α) on one mode.
/// With u = iα/|α|, D(α) = uⁿ · exp(−i|α|x) · u⁻ⁿ, and the middle factor is diagonal in the <see cref="PositionBasis"/>.
/// </summary>
/// <param name="levels">The mode's levels.</param>
/// <param name="stride">The distance in the state from one of them to the next.</param>
/// <param name="isConditional">Whether |1⟩ gets D(−α).</param>
/// <param name="scratch">Room for twice the levels, which steps may share.</param>
internal sealed class StepKernel(int levels, int stride, bool isConditional, AlignedBuffer<Spinor> scratch)
{
    private readonly PositionBasis basis = PositionBasis.Of(levels);
    private readonly AlignedBuffer<(Lanes Sin, Lanes Cos)> powers = new(levels), turns = new(levels / 2);
    private (Lanes Sin, Lanes Cos) halfAngle;

    /// <summary>The azimuth of the rotation's axis.</summary>
    public (Lanes Sin, Lanes Cos) Axis { get; private set; }

    /// <summary>The phase of α.</summary>
    public (Lanes Sin, Lanes Cos) Direction { get; private set; }

    /// <summary>|α|.</summary>
    public Lanes Reach { get; private set; }

    [MethodImpl(Kernel)]
    public void Set(Lanes theta, Lanes phi, Lanes re, Lanes im)
    {
        (halfAngle, Axis) = (SinCos(theta * 0.5f), SinCos(phi));

        // α = 0 needs some direction.
        re = Vector512.ConditionalSelect(Vector512.LessThan(Fma(re, re, im * im), All(1e-20f)), All(1e-10f), re);
        Reach = Vector512.Sqrt(Fma(re, re, im * im));
        Direction = (im / Reach, re / Reach);

        Lanes sin = Lanes.Zero, cos = Lanes.One, uRe = -Direction.Sin, uIm = Direction.Cos;
        foreach (ref var power in powers.Span)
        {
            power = (sin, cos);
            (sin, cos) = (Fma(sin, uRe, cos * uIm), Fma(cos, uRe, -sin * uIm));
        }

        var table = turns.Span;
        for (int pair = 0; pair < table.Length; pair++)
        {
            table[pair] = SinCos(Reach * basis.Eigenvalues[pair]);
        }
    }

    public void Apply(ReadOnlySpan<Spinor> source, Span<Spinor> result)
    {
        Rotate(source, result, sign: 1);
        Displace(result, sign: 1);
    }

    public void Undo(Span<Spinor> state)
    {
        Displace(state, sign: -1);
        Rotate(state, state, sign: -1);
    }

    [MethodImpl(Kernel)]
    private void Rotate(ReadOnlySpan<Spinor> source, Span<Spinor> result, float sign)
    {
        Lanes cos = halfAngle.Cos, x = halfAngle.Sin * Axis.Cos * sign, y = halfAngle.Sin * Axis.Sin * sign;
        for (int k = 0; k < source.Length; k++)
        {
            result[k] = source[k].Rotated(cos, x, y);
        }
    }

    [MethodImpl(Kernel)]
    private void Displace(Span<Spinor> state, float sign)
    {
        int half = levels / 2;
        Span<Spinor> even = scratch.Span[..half], odd = scratch.Span.Slice(half, half);
        Span<Spinor> evenPairs = scratch.Span.Slice(levels, half), oddPairs = scratch.Span.Slice(levels + half, half);
        for (int block = 0; block < state.Length; block += levels * stride)
        {
            for (int start = block; start < block + stride; start++)
            {
                Gather(state[start..], even, odd);
                basis.ToPairs(0, even, evenPairs);
                basis.ToPairs(1, odd, oddPairs);
                Turn(evenPairs, oddPairs, sign);
                basis.ToLevels(0, evenPairs, even);
                basis.ToLevels(1, oddPairs, odd);
                Scatter(even, odd, state[start..]);
            }
        }
    }

    /// <summary>Applies u⁻ⁿ, and sorts the levels by parity.</summary>
    [MethodImpl(Kernel)]
    private void Gather(ReadOnlySpan<Spinor> line, Span<Spinor> even, Span<Spinor> odd)
    {
        var table = powers.Span;
        for (int k = 0, n = 0; k < even.Length; k++, n += 2)
        {
            even[k] = line[n * stride].Times(table[n].Cos, -table[n].Sin);
            odd[k] = line[(n + 1) * stride].Times(table[n + 1].Cos, -table[n + 1].Sin);
        }
    }

    [MethodImpl(Kernel)]
    private void Turn(Span<Spinor> even, Span<Spinor> odd, float sign)
    {
        var table = turns.Span;
        float signForOne = isConditional ? -sign : sign;
        for (int pair = 0; pair < table.Length; pair++)
        {
            Lanes cos = table[pair].Cos, sin0 = table[pair].Sin * sign, sin1 = table[pair].Sin * signForOne;
            Spinor first = even[pair], second = odd[pair];
            even[pair] = first.Mixed(second, cos, sin0, sin1);
            odd[pair] = second.Mixed(first, cos, sin0, sin1);
        }
    }

    [MethodImpl(Kernel)]
    private void Scatter(ReadOnlySpan<Spinor> even, ReadOnlySpan<Spinor> odd, Span<Spinor> line)
    {
        var table = powers.Span;
        for (int k = 0, n = 0; k < even.Length; k++, n += 2)
        {
            line[n * stride] = even[k].Times(table[n].Cos, table[n].Sin);
            line[(n + 1) * stride] = odd[k].Times(table[n + 1].Cos, table[n + 1].Sin);
        }
    }
}
