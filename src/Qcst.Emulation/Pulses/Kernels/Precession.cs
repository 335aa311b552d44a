using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>The propagator of an undriven mode, which is diagonal.</summary>
internal static class Precession
{
    /// <summary>exp(−i·Energy(n) − decay·n) for each level, by a recurrence that is many times faster than sines and cosines.</summary>
    public static Complex[] Factors(Spectrum phases, double decay, int levels)
    {
        var factors = GC.AllocateUninitializedArray<Complex>(levels);
        Complex factor = 1, step = Math.Exp(-decay) * Phasor.Of(-phases.Frequency), bend = Phasor.Of(-phases.Kerr);
        for (int level = 0; level < levels; level++, factor *= step, step *= bend)
        {
            factors[level] = factor;
        }

        return factors;
    }
}
