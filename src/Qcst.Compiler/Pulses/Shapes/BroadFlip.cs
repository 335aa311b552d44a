using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>
/// A flip for a qubit whose mode is bright. Each photon detunes the qubit by χ, and no echo undoes what that does during a plain
/// flip. This pulse is a sum of overlapping smooth lobes, fitted to be an X over a band of detunings.
/// </summary>
internal static class BroadFlip
{
    /// <summary>Below this phase across a plain flip, the plain flip's error is smaller than the decoherence of a longer one.</summary>
    private const double LeastPhase = 0.08;

    private const int MostDoublings = 3;

    /// <summary>Detunings as multiples of the expected one, and their weights. Photon numbers have a long tail upwards.</summary>
    private static readonly (double Multiple, double Weight)[] Band = [(0, 1), (0.5, 1), (1, 1), (1.75, 0.7), (2.75, 0.5)];

    /// <summary>The Stark shift rounded to one of a few values, so that flips share waveforms, or null if a plain flip will do.</summary>
    public static double? DesignShift(double starkShift, int plainLength)
    {
        double doublings = Math.Log2(Math.Abs(starkShift) * plainLength / LeastPhase);
        return doublings < 0 ? null : Math.CopySign(LeastPhase * Math.Pow(2, Math.Min(Math.Floor(doublings), MostDoublings) + 0.5) / plainLength, starkShift);
    }

    /// <summary>The fitted pulse, or the plain one if the fit is no better.</summary>
    public static QubitPulse Design(DrivenQubit qubit, QubitPulse plain, double shift, Timing timing)
    {
        var lobe = new Envelope(plain.Length, plain.Length);
        int length = (int)timing.OnGrid(3 * plain.Length);
        double unit = Math.PI / (qubit.Rabi * lobe.Area);

        // Parameters: the middle lobe, the complex inner and outer lobes, the derivative term and a detuning.
        Complex[] Samples(double[] p)
        {
            Complex inner = new(p[1], p[2]), outer = new(p[3], p[4]);
            Complex[] lobes = [Complex.Conjugate(outer), Complex.Conjugate(inner), p[0], inner, outer];
            var samples = new Complex[length];
            for (int sample = 0; sample < length; sample++)
            {
                for (int k = 0; k < lobes.Length; k++)
                {
                    double time = sample + 0.5 - (k * (length - lobe.Length) / 4.0);
                    samples[sample] += lobes[k] * new Complex(lobe.At(time), p[5] * lobe.SlopeAt(time) / qubit.Anharmonicity ?? 0);
                }

                samples[sample] *= unit * Phasor.Of(p[6] * (((sample + 0.5) / length) - 0.5));
            }

            return samples;
        }

        double[] Residuals(Complex[] samples) =>
        [
            .. PulseFit.Flatten(Band.SelectMany(node =>
            {
                var (gate, leak0, leak1) = qubit.Respond(samples, detuning: node.Multiple * shift);
                return new[] { node.Weight * gate.M00, node.Weight * leak0, node.Weight * leak1 };
            })),
            10 * Math.Max(0, samples.Max(sample => sample.Magnitude) - 0.99),
        ];

        // Turning a little the wrong way first and last cancels the first order.
        var (parameters, cost) = PulseFit.Minimise(p => Residuals(Samples(p)), [1.15, 0, 0, -0.075, 0, 1, 0], goal: 1e-6, mostSteps: 60);
        var best = Samples(parameters);
        double plainCost = Residuals([.. plain.Waveform.Samples.Select(sample => sample * plain.Amplitude)])[..^1].Sum(value => value * value);
        return cost < plainCost / 2 && best.All(sample => sample.Magnitude <= 1)
            ? plain with { Waveform = new Waveform("x180_broad", [.. best]), Amplitude = 1, Flank = length / 2.0 }
            : plain;
    }
}
