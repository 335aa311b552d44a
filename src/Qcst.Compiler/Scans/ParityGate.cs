using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// One side of a conditional displacement that needs no echo: a plain displacement between two parity gates, which give |1⟩ the
/// sign (−1)ⁿ. Each side is a qubit pulse and a wait, and holds at the middle of the displacement's pulse.
/// </summary>
/// <param name="Pulse">The qubit's pulse.</param>
/// <param name="Wait">The samples between it and the displacement's pulse.</param>
internal sealed record ParityGate(ImmutableArray<Complex> Pulse, long Wait)
{
    private const int MostOpeningLobes = 7, MostClosingLobes = 11;

    /// <summary>θ, if the opening side also turns the mode by e^{iθn}.</summary>
    public double Turn { get; private init; }

    /// <summary>The phase that the opening side leaves on |1⟩.</summary>
    public double Phase { get; private init; }

    /// <summary>Takes |0⟩|n⟩ to (|0⟩ + (−1)ⁿ|1⟩)|n⟩/√2, with the mode's Kerr effect undone. Null if no pulse can.</summary>
    /// <param name="band">The photon numbers of the input.</param>
    /// <param name="displacing">The samples that the displacement takes.</param>
    public static ParityGate? Opening(PhotonBand band, int displacing) => band.Once((nameof(Opening), displacing), () =>
    {
        var (lobes, wait) = Timing(band, MostOpeningLobes, displacing);
        double toMiddle = wait + (displacing / 2.0), kerr = band.Target.Timing.Rate(band.Target.Modes[0].KerrHz);
        (Complex Ground, Complex Excited, Complex Leaked) AtMiddle(ImmutableArray<Complex> pulse, int n)
        {
            var (ground, excited, leaked) = band.After(pulse, n, 1, 0);
            var common = Phasor.Of(-kerr * n * (n - 1) / 2 * (pulse.Length + toMiddle));
            return (common * ground, common * excited * Phasor.Of(-band.Detuning(n) * toMiddle), leaked);
        }

        // After the heights come three phases that do no harm: a common one, the turn, and that of |1⟩.
        double[] Guess(double phase) => [.. PhotonBand.QuarterTurn(lobes, 0), 0, 0, phase];
        Complex[] Misses(double[] parameters, ImmutableArray<Complex>[] pulses, int n)
        {
            var (ground, excited, leaked) = AtMiddle(pulses[0], n);
            var wanted = Phasor.Of(parameters[^3] + (parameters[^2] * n)) / Math.Sqrt(2);
            return [ground - wanted, excited - (wanted * Phasor.Of(parameters[^1] + (Math.PI * n))), leaked];
        }

        return lobes > 0 && band.Fit(Guess, parameters => [band.Pulse(parameters[..^3])], Misses) is { } best
            ? new ParityGate(band.Pulse(best[..^3]), wait) { Turn = best[^2], Phase = best[^1] }
            : null;
    });

    /// <summary>Takes (|0⟩ + (−1)ⁿ|1⟩)/√2 to |0⟩, with any phase for each n. Null if no pulse can.</summary>
    /// <param name="band">The photon numbers of the displaced input.</param>
    /// <param name="displacing">The samples that the displacement takes.</param>
    public static ParityGate? Closing(PhotonBand band, int displacing) => band.Once((nameof(Closing), displacing), () =>
    {
        var (lobes, wait) = Timing(band, MostClosingLobes, displacing);
        Complex[] Misses(double[] heights, ImmutableArray<Complex>[] pulses, int n)
        {
            var sign = Phasor.Of((Math.PI * n) - (band.Detuning(n) * (wait + (displacing / 2.0))));
            var (_, excited, leaked) = band.After(pulses[0], n, 1 / Math.Sqrt(2), sign / Math.Sqrt(2));
            return [excited, leaked];
        }

        double[] Guess(double phase) => PhotonBand.QuarterTurn(lobes, phase);
        return lobes > 0 && band.Fit(Guess, heights => [band.Pulse(heights)], Misses) is { } best
            ? new ParityGate(band.Pulse(best), wait)
            : null;
    });

    /// <summary>The middles of the qubit's pulse and of the displacement are half a period apart.</summary>
    private static (int Lobes, long Wait) Timing(PhotonBand band, int mostLobes, int displacing)
    {
        long WaitWith(int lobes) => band.Wait(band.HalfPeriod - ((band.Length(lobes) + displacing) / 2.0));
        int lobes = band.MostLobes(mostLobes, WaitWith);
        return (lobes, WaitWith(lobes));
    }
}
