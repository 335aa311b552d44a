using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// The part of a state that has one pattern of the qubits: Factor · D(offset) on each mode, applied to Fock amplitudes.
/// </summary>
/// <param name="Pattern">The qubits' levels.</param>
/// <param name="Factor">Multiplies every amplitude, so that a phase costs no pass over them.</param>
/// <param name="Offsets">The displaced frame of each mode.</param>
/// <param name="Block">The amplitudes.</param>
internal readonly record struct Row(Pattern Pattern, Complex Factor, Complex[] Offsets, FockBlock Block)
{
    public double Weight => LeanComplex.Norm(Factor) * Block.Norm;

    public Row Times(Complex factor) => this with { Factor = (LeanComplex)Factor * (LeanComplex)factor };

    /// <summary>
    /// The same row, with its size moved from the amplitudes to the factor before many jumps can overflow them.
    /// </summary>
    public Row Balanced()
    {
        double size = Math.Sqrt(Block.Norm);
        return size is 0 or (> 1e-10 and < 1e10)
            ? this
            : Times(size) with { Block = new FockBlock(Block.Levels, Array.ConvertAll(Block.Data, value => value / size)) };
    }

    public Row WithOffset(int mode, Complex offset)
    {
        Complex[] offsets = [.. Offsets];
        offsets[mode] = offset;
        return this with { Offsets = offsets };
    }

    /// <summary>Applies exp(−i·phases − decay·n) to a mode. If it has an offset, that may only be a plain rotation.</summary>
    public Row Precessed(int mode, Spectrum phases, double decay) => phases == default && decay == 0 ? this
        : (Offsets[mode] == 0 ? this : WithOffset(
        mode, Offsets[mode] * Phasor.Of(-phases.Frequency))) with
        { Block = Block.Precessed(mode, phases, decay) };

    /// <summary>Applies D(α), which only moves the frame.</summary>
    public Row Displaced(int mode, Complex alpha) =>
        WithOffset(mode, Offsets[mode] + alpha).Times(Phasor.Of((alpha * Complex.Conjugate(Offsets[mode])).Imaginary));
}
