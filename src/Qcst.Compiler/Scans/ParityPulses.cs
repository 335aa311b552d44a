using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Two qubit pulses round a wait, which take |0⟩ to |1⟩ if the mode holds an odd number of photons and leave it otherwise. Plain
/// quarter turns do that while χ is small. With a large χ the photons detune them, and χ′ spoils the wait.
/// </summary>
/// <param name="Opening">The first pulse.</param>
/// <param name="Wait">The samples between them.</param>
/// <param name="Closing">The second pulse.</param>
internal sealed record ParityPulses(ImmutableArray<Complex> Opening, long Wait, ImmutableArray<Complex> Closing)
{
    private const int MostLobes = 7;

    /// <summary>The pulses for a band, or null if the qubit's line is too slow or too weak for them.</summary>
    public static ParityPulses? For(PhotonBand band) => band.Once(nameof(ParityPulses), () =>
    {
        long WaitWith(int lobes) => band.Wait(band.HalfPeriod - band.Length(lobes));
        int lobes = band.MostLobes(MostLobes, WaitWith);
        long wait = WaitWith(lobes);
        double[] Ramsey(double phase) => [.. PhotonBand.QuarterTurn(lobes, 0), .. PhotonBand.QuarterTurn(lobes, phase)];
        ImmutableArray<Complex>[] Pulses(double[] heights) => [.. heights.Chunk(2 * lobes).Select(band.Pulse)];
        Complex[] Misses(double[] heights, ImmutableArray<Complex>[] pulses, int n)
        {
            var opened = band.After(pulses[0], n, 1, 0);
            var closed = band.After(pulses[1], n, opened.Ground, opened.Excited * Phasor.Of(-band.Detuning(n) * wait));
            return [n % 2 == 0 ? closed.Excited : closed.Ground, opened.Leaked, closed.Leaked];
        }

        return lobes > 0 && band.Fit(Ramsey, Pulses, Misses) is { } best && Pulses(best) is [var opening, var closing]
            ? new ParityPulses(opening, wait, closing)
            : null;
    });
}
