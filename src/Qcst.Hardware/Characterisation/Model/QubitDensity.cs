using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>A qubit's density matrix, whose trace is the chance of the bits read so far. The coherence is ⟨1|ρ|0⟩.</summary>
internal readonly record struct QubitDensity(double Ground, double Excited, Complex Coherence)
{
    public double Trace => Ground + Excited;

    public static QubitDensity Mixed(double excited) => new(1 - excited, excited, 0);

    /// <summary>What leaks into a third level counts as excited, which is how it reads.</summary>
    public QubitDensity After(QubitMatrix gate)
    {
        var (top0, top1) = (Column0(gate.M00, gate.M01), Column1(gate.M00, gate.M01));
        var (low0, low1) = (Column0(gate.M10, gate.M11), Column1(gate.M10, gate.M11));
        var (bra0, bra1) = (Complex.Conjugate(gate.M00), Complex.Conjugate(gate.M01));
        double ground = ((top0 * bra0) + (top1 * bra1)).Real;
        return new(ground, Trace - ground, (low0 * bra0) + (low1 * bra1));
    }

    /// <summary>After a wait with relaxation and white noise.</summary>
    public QubitDensity Waited(DeviceFigures figures, int qubit, double nanoseconds, double detuning)
    {
        double excited = Trace == 0 ? 0 : Trace * figures.Relaxed(qubit, Excited / Trace, nanoseconds);
        var turn = Math.Exp(-figures.Decoherence(qubit) * nanoseconds) * Phasor.Of(-detuning * nanoseconds);
        return new(Trace - excited, excited, Coherence * turn);
    }

    private Complex Column0(Complex first, Complex second) => (first * Ground) + (second * Coherence);

    private Complex Column1(Complex first, Complex second) => (first * Complex.Conjugate(Coherence)) + (second * Excited);
}
