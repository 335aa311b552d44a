using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>
/// Two qubit pulses round a wait, which take |0⟩ to |1⟩ if the mode holds an odd number of photons and leave it otherwise.
/// Plain π/2 pulses do that while χ is small. With a large χ the photons detune them, and χ′ spoils the wait, so each pulse is
/// made a sum of overlapping smooth lobes, fitted to every photon number that matters.
/// </summary>
/// <param name="Opening">The first pulse.</param>
/// <param name="Wait">The samples between them.</param>
/// <param name="Closing">The second pulse.</param>
internal sealed record ParityPulses(ImmutableArray<Complex> Opening, long Wait, ImmutableArray<Complex> Closing)
{
    // The phase that the photons give the qubit across one plain pulse, below which plain pulses err by under a thousandth.
    private const double HarmlessPhase = 0.5;

    private const int MostLobes = 7, MostSteps = 40;

    private static readonly ConditionalWeakTable<Target, ConcurrentDictionary<(int, int), Lazy<ParityPulses?>>> Designs = [];

    /// <summary>The pulses for photon numbers below a count, or null if plain ones will do or there is no room for better.</summary>
    public static ParityPulses? For(Target target, int qubit, DispersiveCoupling coupling, int levels) => Designs
        .GetOrCreateValue(target)
        .GetOrAdd((qubit, levels), _ => new(() => new Designer(target, qubit, coupling, levels).Design()))
        .Value;

    private sealed class Designer(Target target, int index, DispersiveCoupling coupling, int levels)
    {
        private readonly Envelope lobe = Envelope.For(target, target.QubitDrive(index)!);
        private readonly DrivenQubit qubit = new(
            target.Timing.Rate(target.QubitDrive(index)!.FullScaleHz), target.Qubits[index].AnharmonicityHz * target.Timing.Rate(1));

        private double Middle => (levels - 1) / 2.0;

        public ParityPulses? Design()
        {
            var timing = target.Timing;
            double halfPeriod = Math.PI / Math.Abs(Detuning(Middle + 0.5) - Detuning(Middle - 0.5));
            long WaitWith(int lobes) => timing.Granularity * (long)Math.Round((halfPeriod - Length(lobes)) / timing.Granularity);
            int lobes = Enumerable.Range(0, MostLobes + 1).LastOrDefault(count => count % 2 == 1 && WaitWith(count) >= timing.MinWait);
            if (Math.Abs(Detuning(levels - 1)) * lobe.Length < HarmlessPhase || lobes == 0 || halfPeriod > Envelope.Longest)
            {
                return null;
            }

            ParityPulses Pulses(double[] p) => new(Samples(p[..(2 * lobes)]), WaitWith(lobes), Samples(p[(2 * lobes)..]));
            var start = Enumerable.Range(0, 8).Select(eighth => Ramsey(lobes, eighth * Math.Tau / 8))
                .MinBy(guess => Residuals(Pulses(guess)).Sum(miss => miss * miss))!;
            var best = Pulses(PulseFit.Minimise(p => Residuals(Pulses(p)), start, goal: 1e-5 * levels, MostSteps).Parameters);
            return Peak(best) <= 1 ? best : null;
        }

        private static double Peak(ParityPulses pulses) => pulses.Opening.Concat(pulses.Closing).Max(sample => sample.Magnitude);

        /// <summary>A quarter turn in the middle of each pulse, the second with a phase.</summary>
        private static double[] Ramsey(int lobes, double phase) => PulseFit.Flatten(
            from factor in new[] { 1, Phasor.Of(phase) }
            from place in Enumerable.Range(0, lobes)
            select place == lobes / 2 ? factor : 0);

        private int Length(int lobes) => (lobes + 1) * lobe.Length / 2;

        /// <summary>How far n photons move the qubit's frequency, in radians a sample.</summary>
        private double Detuning(double n) => target.Timing.Rate((coupling.ChiHz * n) + (coupling.ChiPrimeHz * n * (n - 1) / 2));

        /// <summary>Lobes half a lobe apart, in quarter turns, on a carrier in the middle of the band. Each has its DRAG term.</summary>
        private ImmutableArray<Complex> Samples(double[] parameters)
        {
            var heights = PulseFit.Pairs(parameters);
            var samples = new Complex[Length(heights.Length)];
            for (int sample = 0; sample < samples.Length; sample++)
            {
                for (int place = 0; place < heights.Length; place++)
                {
                    double time = sample + 0.5 - (place * lobe.Length / 2.0);
                    samples[sample] += heights[place] * new Complex(lobe.At(time), (lobe.SlopeAt(time) / qubit.Anharmonicity) ?? 0);
                }

                samples[sample] *= Math.PI / 2 / (qubit.Rabi * lobe.Area) * Phasor.Of(Detuning(Middle) * (sample + 0.5));
            }

            return [.. samples];
        }

        private double[] Residuals(ParityPulses pulses) =>
            [.. PulseFit.Flatten(Enumerable.Range(0, levels).SelectMany(n => Misses(pulses, n))), 10 * Math.Max(0, Peak(pulses) - 0.98)];

        /// <summary>The amplitudes of the wrong level and of the third. The top levels are the tail of a state, and count less.</summary>
        private Complex[] Misses(ParityPulses pulses, int n)
        {
            var (opening, leaked, _) = qubit.Respond(pulses.Opening.AsSpan(), detuning: Detuning(n));
            var (closing, leakFrom0, leakFrom1) = qubit.Respond(pulses.Closing.AsSpan(), detuning: Detuning(n));
            Complex ground = opening.M00, excited = opening.M10 * Phasor.Of(-Detuning(n) * pulses.Wait);
            var wrong = n % 2 == 0 ? (closing.M10 * ground) + (closing.M11 * excited) : (closing.M00 * ground) + (closing.M01 * excited);
            double weight = Math.Min(1, 3 * (1 - ((double)n / levels)));
            return [weight * wrong, weight * leaked, weight * ((leakFrom0 * ground) + (leakFrom1 * excited))];
        }
    }
}
