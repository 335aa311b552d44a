using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// A flip for a qubit whose mode holds photons. Each detunes the qubit by χ, and no echo undoes what that does during a plain
/// flip. This pulse is a sum of overlapping smooth lobes, fitted to be an X over a band of detunings.
/// </summary>
internal sealed class BroadFlip(DrivenQubit qubit, QubitPulse plain, double shift)
{
    /// <summary>The phase across a plain flip at which its error is about that of a longer flip's decoherence.</summary>
    private const double LeastPhase = 0.012;

    /// <summary>A fit this good needs no more lobes.</summary>
    private const double GoodCost = 3e-5;

    /// <summary>
    /// The phases across a plain flip that pulses are designed for. There are few, so that flips share waveforms.
    /// </summary>
    private static readonly double[] DesignPhases = [0.06, 0.25, 0.7];

    /// <summary>Detunings as multiples of the expected one, and their weights. Photon numbers have a long tail upwards.</summary>
    private static readonly (double Multiple, double Weight)[] Band = [(0, 1), (0.5, 1), (1, 1), (1.75, 0.7), (2.75, 0.5)];

    /// <summary>
    /// The derivative term, a detuning, the middle lobe in half turns, then each complex lobe outwards.
    /// Turning a little the wrong way first and last cancels the first order.
    /// </summary>
    private static readonly double[][] Guesses = [[1, 0, 1.6, -0.3, 0], [1, 0, 1.64, -0.39, 0, 0.07, 0]];

    /// <summary>The shift to design for, or null if a plain flip will do.</summary>
    public static double? DesignShift(double starkShift, int plainLength)
    {
        double phase = Math.Abs(starkShift) * plainLength;
        return phase < LeastPhase
            ? null
            : Math.CopySign(
                DesignPhases.FirstOrDefault(design => phase <= 1.5 * design, DesignPhases[^1]) / plainLength, starkShift);
    }

    /// <summary>The shortest good pulse, or else the best, which may be the plain one.</summary>
    public QubitPulse Design()
    {
        var (best, least) =
            (plain, Misses([.. plain.Waveform.Samples.Select(sample => sample * plain.Amplitude)]).Sum(miss => miss * miss));
        foreach (double[] guess in Guesses.TakeWhile(_ => least > GoodCost))
        {
            var (parameters, cost) = PulseFit.Minimise(p => Residuals(Samples(p)), guess, goal: 1e-7, mostSteps: 60);
            var samples = Samples(parameters);
            if (cost < least / 2 && samples.All(sample => sample.Magnitude <= 1))
            {
                var waveform = new Waveform("x180_broad", [.. samples]);
                (best, least) = (plain with { Waveform = waveform, Amplitude = 1, Flank = samples.Length / 2.0 }, cost);
            }
        }

        return best;
    }

    /// <summary>
    /// Reversing time conjugates the pulse. That makes its matrix symmetric, so a full flip is an X at every detuning.
    /// </summary>
    private Complex[] Samples(double[] p)
    {
        var lobe = new Envelope(plain.Length, plain.Length);
        Complex[] later = PulseFit.Pairs(p[3..]), lobes = [.. later.Reverse().Select(Complex.Conjugate), p[2], .. later];
        var samples = new Complex[(later.Length + 1) * plain.Length];
        for (int sample = 0; sample < samples.Length; sample++)
        {
            for (int k = 0; k < lobes.Length; k++)
            {
                double time = sample + 0.5 - (k * plain.Length / 2.0);
                samples[sample] += lobes[k] * new Complex(lobe.At(time), (p[0] * lobe.SlopeAt(time) / qubit.Anharmonicity) ?? 0);
            }

            samples[sample] *= Math.PI / (qubit.Rabi * lobe.Area) * Phasor.Of(p[1] * (((sample + 0.5) / samples.Length) - 0.5));
        }

        return samples;
    }

    private double[] Residuals(Complex[] samples) =>
        [.. Misses(samples), 10 * Math.Max(0, samples.Max(sample => sample.Magnitude) - 0.99)];

    private double[] Misses(Complex[] samples) => PulseFit.Flatten(Band.SelectMany(node =>
    {
        var (gate, leak0, leak1) = qubit.Respond(samples, detuning: node.Multiple * shift);
        return new[] { gate.M00, leak0, leak1 }.Select(miss => node.Weight * miss);
    }));
}
