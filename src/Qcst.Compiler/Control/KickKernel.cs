using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Qcst.Compiler.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<float>;

namespace Qcst.Compiler;

/// <summary>
/// The operators of one time step, on a block of states. A block is all the real parts and then all the imaginary ones, each
/// ordered by column, then by the qubit's three levels, then by photons. Lanes are neighbouring photon numbers. A block needs a
/// readable vector on each side.
/// </summary>
internal sealed unsafe class KickKernel
{
    public const int QubitLevels = 3;

    // The last term kept of a displacement's series, at the top level. The levels that hold weight converge far sooner.
    private const double Remainder = 2e-4;
    private const int MostTerms = 30;

    private readonly int row, half;
    private readonly float upperCoupling;
    private readonly double rootOfLevels;
    private readonly AlignedBuffer<Lanes> buffer;
    private readonly Lanes* raising, lowering, scratch;

    /// <param name="columns">The states in a block.</param>
    /// <param name="levels">A multiple of the number of lanes.</param>
    /// <param name="hasThirdLevel">If not, that level stays empty.</param>
    public KickKernel(int columns, int levels, bool hasThirdLevel)
    {
        (row, rootOfLevels, upperCoupling) = (levels / Bfgs.Width, Math.Sqrt(levels), hasThirdLevel ? MathF.Sqrt(2) : 0);
        half = columns * QubitLevels * row;
        buffer = new((6 * half) + 1);
        raising = Start(buffer);
        lowering = raising + half;
        scratch = lowering + half;
        for (int place = 0; place < half * Bfgs.Width; place++)
        {
            // The zeros at the ends of a row keep its neighbours out.
            ((float*)raising)[place] = MathF.Sqrt(place % levels);
            ((float*)lowering)[place] = MathF.Sqrt((place + 1) % levels);
        }
    }

    /// <summary>The vectors in the real part of a block.</summary>
    public int Half => half;

    /// <summary>The buffer is pinned, so this holds for as long as the buffer is kept.</summary>
    public static Lanes* Start(AlignedBuffer<Lanes> buffer) =>
        (Lanes*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(buffer.Span));

    /// <summary>D(δ), by Horner's rule on its series.</summary>
    /// <returns>The result, in scratch space or in <paramref name="block"/> itself.</returns>
    [MethodImpl(Kernel)]
    public Lanes* Displaced(Lanes* block, Complex delta)
    {
        int terms = 0, size = half;
        double norm = 2 * rootOfLevels * Math.Sqrt((delta.Real * delta.Real) + (delta.Imaginary * delta.Imaginary));
        for (double term = norm; term > Remainder / (terms < 2 ? 1e3 : 1) && terms < MostTerms; term *= norm / (terms + 1))
        {
            terms++;
        }

        Lanes* sum = block, up = raising, down = lowering;
        for (int order = terms; order > 0; order--)
        {
            Lanes* next = scratch + (2 * size * (order & 1));
            Lanes real = All((float)delta.Real / order), imaginary = All((float)delta.Imaginary / order);
            for (int k = 0; k < size; k++)
            {
                Lanes upRe = up[k] * Below(sum + k), upIm = up[k] * Below(sum + size + k);
                Lanes downRe = down[k] * Above(sum + k), downIm = down[k] * Above(sum + size + k);
                next[k] = Fma(real, upRe - downRe, block[k]) - (imaginary * (upIm + downIm));
                next[size + k] = Fma(real, upIm - downIm, Fma(imaginary, upRe + downRe, block[size + k]));
            }

            sum = next;
        }

        return sum;
    }

    /// <summary>exp(−iK) with K = w b† + w* b. As K³ = λ²K, that is 1 − i(sin λ/λ)K + ((cos λ − 1)/λ²)K².</summary>
    [MethodImpl(Kernel)]
    public void Kick(Lanes* from, Complex w, Lanes* to)
    {
        float wRe = (float)w.Real, wIm = (float)w.Imaginary, g = upperCoupling;
        float square = (wRe * wRe) + (wIm * wIm), x = (1 + (g * g)) * square;
        float sinc = x < 0.25f ? 1 - (x / 6 * (1 - (x / 20 * (1 - (x / 42))))) : MathF.Sin(MathF.Sqrt(x)) / MathF.Sqrt(x);
        float bow = x < 0.25f ? -0.5f * (1 - (x / 12 * (1 - (x / 30 * (1 - (x / 56)))))) : (MathF.Cos(MathF.Sqrt(x)) - 1) / x;

        // u raises the qubit by one level and v by two. Lowering takes −u* and v*.
        Lanes uRe = All(sinc * wIm), uIm = All(-sinc * wRe), tRe = uRe * g, tIm = uIm * g;
        Lanes vRe = All(bow * g * ((wRe * wRe) - (wIm * wIm))), vIm = All(2 * bow * g * wRe * wIm);
        Lanes stay0 = All(bow * square), stay1 = All(bow * x), stay2 = All(bow * g * g * square);
        int size = half, width = row;
        for (int column = 0; column < size; column += QubitLevels * width)
        {
            for (int k0 = column; k0 < column + width; k0++)
            {
                int k1 = k0 + width, k2 = k1 + width;
                Lanes aRe = from[k0], aIm = from[size + k0], bRe = from[k1], bIm = from[size + k1];
                Lanes cRe = from[k2], cIm = from[size + k2];
                to[k0] = Fma(stay0, aRe, Fma(vRe, cRe, Fma(vIm, cIm, aRe))) - Fma(uRe, bRe, uIm * bIm);
                to[size + k0] = Fma(stay0, aIm, Fma(vRe, cIm, Fma(uIm, bRe, aIm))) - Fma(uRe, bIm, vIm * cRe);
                to[k1] = Fma(stay1, bRe, Fma(uRe, aRe, bRe)) - Fma(uIm, aIm, Fma(tRe, cRe, tIm * cIm));
                to[size + k1] = Fma(stay1, bIm, Fma(uRe, aIm, Fma(uIm, aRe, Fma(tIm, cRe, bIm)))) - (tRe * cIm);
                to[k2] = Fma(stay2, cRe, Fma(tRe, bRe, Fma(vRe, aRe, cRe))) - Fma(tIm, bIm, vIm * aIm);
                to[size + k2] = Fma(stay2, cIm, Fma(tRe, bIm, Fma(tIm, bRe, Fma(vRe, aIm, Fma(vIm, aRe, cIm)))));
            }
        }
    }

    /// <summary>The gradient of 2 Re⟨λ|ψ⟩ in the δ that last displaced ψ, but for a global phase.</summary>
    [MethodImpl(Kernel)]
    public Complex DisplacementSlope(Lanes* lambda, Lanes* psi)
    {
        int size = half;
        Lanes* up = raising, down = lowering;
        Lanes real = Lanes.Zero, imaginary = Lanes.Zero;
        for (int k = 0; k < size; k++)
        {
            Lanes upRe = up[k] * Below(psi + k), upIm = up[k] * Below(psi + size + k);
            Lanes downRe = down[k] * Above(psi + k), downIm = down[k] * Above(psi + size + k);
            real += Fma(lambda[k], upRe - downRe, lambda[size + k] * (upIm - downIm));
            imaginary += (lambda[size + k] * (upRe + downRe)) - (lambda[k] * (upIm + downIm));
        }

        return new(2 * Vector512.Sum(real), 2 * Vector512.Sum(imaginary));
    }

    /// <summary>The same in the w that last kicked ψ, to first order in w.</summary>
    [MethodImpl(Kernel)]
    public Complex KickSlope(Lanes* lambda, Lanes* psi, Complex w)
    {
        int size = half, width = row, top = upperCoupling > 0 ? 2 : 1;
        Lanes real = Lanes.Zero, imaginary = Lanes.Zero, twist = Lanes.Zero, g = All(upperCoupling);
        for (int column = 0; column < size; column += QubitLevels * width)
        {
            for (int k0 = column; k0 < column + width; k0++)
            {
                int k1 = k0 + width, k2 = k1 + width, last = k0 + (top * width);

                // Every term of b and b† has the middle level on one side.
                Lanes aRe = psi[k0], aIm = psi[size + k0], cRe = g * psi[k2], cIm = g * psi[size + k2];
                Lanes xRe = lambda[k0], xIm = lambda[size + k0], zRe = g * lambda[k2], zIm = g * lambda[size + k2];
                Lanes bRe = psi[k1], bIm = psi[size + k1], yRe = lambda[k1], yIm = lambda[size + k1];
                real += Fma(yRe, aIm + cIm, (xRe + zRe) * bIm) - Fma(yIm, aRe + cRe, (xIm + zIm) * bRe);
                imaginary += Fma(yRe, aRe - cRe, Fma(yIm, aIm - cIm, Fma(zRe - xRe, bRe, (zIm - xIm) * bIm)));
                twist += (lambda[last] * psi[size + last]) - (lambda[size + last] * psi[last]);
            }
        }

        // [b, b†] is 1 but for the top level.
        double commutator = (top + 1) * Vector512.Sum(twist);
        return 2 * new Complex(
            Vector512.Sum(real) + (w.Imaginary * commutator), Vector512.Sum(imaginary) - (w.Real * commutator));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Below(Lanes* vector) => Vector512.Load((float*)vector - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Above(Lanes* vector) => Vector512.Load((float*)vector + 1);
}
