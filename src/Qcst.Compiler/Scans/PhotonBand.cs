using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>
/// A qubit as the first photon numbers of its mode detune it, and the pulses that can be fitted to them all at once. Such a pulse
/// is a sum of smooth lobes that overlap by half, so it needs no more bandwidth than a plain one.
/// </summary>
/// <param name="Target">The device.</param>
/// <param name="Qubit">Its qubit, which is coupled to its first mode.</param>
/// <param name="Levels">How many photon numbers.</param>
internal sealed record PhotonBand(Target Target, int Qubit, int Levels)
{
    private const int MostSteps = 40, StartingPhases = 8;

    private static readonly ConditionalWeakTable<Target, ConcurrentDictionary<object, Lazy<object?>>> Designs = [];

    private readonly DispersiveCoupling coupling = Target.Coupling(Qubit, 0)!;
    private readonly Envelope lobe = Envelope.For(Target, Target.QubitDrive(Qubit)!);
    private readonly DrivenQubit driven = new(
        Target.Timing.Rate(Target.QubitDrive(Qubit)!.FullScaleHz), Target.Qubits[Qubit].AnharmonicityHz * Target.Timing.Rate(1));

    /// <summary>The phase that the most photons give the qubit during one plain pulse.</summary>
    public double PhaseAcrossPulse => Math.Abs(Detuning(Levels - 1)) * lobe.Length;

    /// <summary>The samples in which one more photon gives the qubit a phase of π, in the middle of the band.</summary>
    public double HalfPeriod => Math.PI / Math.Abs(Detuning(Middle + 0.5) - Detuning(Middle - 0.5));

    private double Middle => (Levels - 1) / 2.0;

    /// <summary>A quarter turn in the middle lobe and nothing in the others, as the heights of a pulse.</summary>
    public static double[] QuarterTurn(int lobes, double phase) =>
        PulseFit.Flatten(Enumerable.Range(0, lobes).Select(place => place == lobes / 2 ? Phasor.Of(phase) : 0));

    /// <summary>A design that is made once for this band, however many settings ask for it.</summary>
    public T? Once<T>(object key, Func<T?> design)
        where T : class => (T?)Designs.GetOrCreateValue(Target).GetOrAdd((Qubit, Levels, key), _ => new(design)).Value;

    /// <summary>How far n photons move the qubit's frequency, in radians a sample.</summary>
    public double Detuning(double n) => Target.Timing.Rate((coupling.ChiHz * n) + (coupling.ChiPrimeHz * n * (n - 1) / 2));

    public int Length(int lobes) => (int)Target.Timing.OnGrid((lobes + 1) * lobe.Length / 2);

    /// <summary>
    /// The largest odd number of lobes, up to a limit, for which a wait is long enough. It is 0 if there is none.
    /// </summary>
    public int MostLobes(int limit, Func<int, long> waitWith) => HalfPeriod > Envelope.Longest
        ? 0
        : Enumerable.Range(0, limit + 1).LastOrDefault(lobes => lobes % 2 == 1 && waitWith(lobes) >= Target.Timing.MinWait);

    /// <summary>The nearest wait on the timing grid.</summary>
    public long Wait(double samples) => Target.Timing.Granularity * (long)Math.Round(samples / Target.Timing.Granularity);

    /// <summary>
    /// Lobes with complex heights in quarter turns, on a carrier in the middle of the band. Each has its DRAG term.
    /// </summary>
    public ImmutableArray<Complex> Pulse(double[] heights)
    {
        var lobes = PulseFit.Pairs(heights);
        var samples = new Complex[Length(lobes.Length)];
        for (int sample = 0; sample < samples.Length; sample++)
        {
            for (int place = 0; place < lobes.Length; place++)
            {
                double time = sample + 0.5 - (place * lobe.Length / 2.0);
                samples[sample] += lobes[place] * new Complex(lobe.At(time), (lobe.SlopeAt(time) / driven.Anharmonicity) ?? 0);
            }

            samples[sample] *= Math.PI / 2 / (driven.Rabi * lobe.Area) * Phasor.Of(Detuning(Middle) * (sample + 0.5));
        }

        return [.. samples];
    }

    /// <summary>The amplitudes of the qubit's three levels after a pulse, with n photons in the mode.</summary>
    public (Complex Ground, Complex Excited, Complex Leaked) After(
        ImmutableArray<Complex> pulse, int n, Complex ground, Complex excited)
    {
        var (gate, leakFrom0, leakFrom1) = driven.Respond(pulse.AsSpan(), detuning: Detuning(n));
        return (
            (gate.M00 * ground) + (gate.M01 * excited),
            (gate.M10 * ground) + (gate.M11 * excited),
            (leakFrom0 * ground) + (leakFrom1 * excited));
    }

    /// <summary>
    /// The parameters that make some amplitudes least at every photon number, or null if a pulse passes full scale.
    /// </summary>
    /// <param name="guess">The parameters to start from, given a phase that is not known beforehand.</param>
    /// <param name="pulses">The pulses that some parameters stand for.</param>
    /// <param name="misses">The amplitudes that should vanish, given the parameters, their pulses and n.</param>
    public double[]? Fit(
        Func<double, double[]> guess,
        Func<double[], ImmutableArray<Complex>[]> pulses,
        Func<double[], ImmutableArray<Complex>[], int, Complex[]> misses)
    {
        static double Peak(ImmutableArray<Complex>[] all) => all.Max(pulse => pulse.Max(sample => sample.Magnitude));

        // The top third of the band is the tail of a state, and counts less and less.
        double Weight(int n) => Math.Min(1, 3 * (1 - ((double)n / Levels)));
        double[] Residuals(double[] parameters)
        {
            var made = pulses(parameters);
            var weighted = Enumerable.Range(0, Levels)
                .SelectMany(n => misses(parameters, made, n).Select(miss => Weight(n) * miss));
            return [.. PulseFit.Flatten(weighted), 10 * Math.Max(0, Peak(made) - 0.98)];
        }

        double[] start = Enumerable.Range(0, StartingPhases).Select(step => guess(step * Math.Tau / StartingPhases))
            .MinBy(parameters => Residuals(parameters).Sum(miss => miss * miss))!;
        double[] best = PulseFit.Minimise(Residuals, start, goal: 1e-5 * Levels, MostSteps).Parameters;
        return Peak(pulses(best)) <= 1 ? best : null;
    }
}
