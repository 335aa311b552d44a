using System.Runtime.CompilerServices;
using static Qcst.Compiler.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>
/// How a cost responds to exp(−iεA) at one point of a circuit: by 2 Im ⟨χ|A|ψ⟩ · ε, where ψ is the state there and χ is the
/// cost's gradient, carried back from the end.
/// </summary>
internal static class Sensitivities
{
    /// <summary>For A = X/2, Y/2 and Z/2.</summary>
    [MethodImpl(Kernel)]
    public static (Lanes X, Lanes Y, Lanes Z) ToQubit(ReadOnlySpan<Spinor> adjoint, ReadOnlySpan<Spinor> state)
    {
        Lanes x = Lanes.Zero, y = Lanes.Zero, z = Lanes.Zero;
        for (int k = 0; k < state.Length; k++)
        {
            Spinor chi = adjoint[k], psi = state[k];
            x += Fma(chi.Re0, psi.Im1, chi.Re1 * psi.Im0) - Fma(chi.Im0, psi.Re1, chi.Im1 * psi.Re0);
            y += Fma(chi.Re1, psi.Re0, chi.Im1 * psi.Im0) - Fma(chi.Re0, psi.Re1, chi.Im0 * psi.Im1);
            z += Fma(chi.Re0, psi.Im0, chi.Im1 * psi.Re1) - Fma(chi.Im0, psi.Re0, chi.Re1 * psi.Im1);
        }

        return (x, y, z);
    }

    /// <summary>For A = n.</summary>
    /// <param name="adjoint">χ.</param>
    /// <param name="state">ψ.</param>
    /// <param name="photons">The mode's level at each place in the state.</param>
    [MethodImpl(Kernel)]
    public static Lanes ToTurn(ReadOnlySpan<Spinor> adjoint, ReadOnlySpan<Spinor> state, float[] photons)
    {
        var sum = Lanes.Zero;
        for (int k = 0; k < state.Length; k++)
        {
            sum = Fma(All(photons[k]), adjoint[k].ImaginaryOverlap(state[k]), sum);
        }

        return sum + sum;
    }

    /// <summary>
    /// For the displacements D(ε) and D(iε), whose A are i(a† − a) and −(a† + a). Conditional ones are times Z.
    /// </summary>
    [MethodImpl(Kernel)]
    public static (Lanes Re, Lanes Im) ToDisplacement(
        ReadOnlySpan<Spinor> adjoint, ReadOnlySpan<Spinor> state, float[] photons, int stride, bool isConditional)
    {
        Lanes re = Lanes.Zero, im = Lanes.Zero, sign = All(isConditional ? -1 : 1);
        for (int k = stride; k < state.Length; k++)
        {
            // At a mode's lowest level, k − stride belongs to another line, and the root is 0.
            var root = All(MathF.Sqrt(photons[k]));
            Spinor upper = Signed(adjoint[k], sign), lower = Signed(adjoint[k - stride], sign);
            re = Fma(root, upper.RealOverlap(state[k - stride]) - lower.RealOverlap(state[k]), re);
            im = Fma(root, upper.ImaginaryOverlap(state[k - stride]) + lower.ImaginaryOverlap(state[k]), im);
        }

        return (re * 2, im * -2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Spinor Signed(in Spinor amplitudes, Lanes sign) =>
        new(amplitudes.Re0, amplitudes.Im0, amplitudes.Re1 * sign, amplitudes.Im1 * sign);
}
