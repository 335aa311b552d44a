using Qcst.Circuits;
using Qcst.Compiler;

namespace Qcst.Hardware;

/// <summary>
/// What one waveform does to a qubit, as an instant gate at its centre with free evolution on both sides. That gate varies
/// slowly with the detuning, so it is integrated on a grid of detunings and interpolated.
/// </summary>
internal sealed class QubitResponse(ImmutableArray<Complex> samples, DrivenQubit qubit, double sampleNs)
{
    // In radians across the pulse. Cubic interpolation is then good to about 1e-6.
    private const double NodeSpacing = 0.2;

    // A fit asks for the present gain, a neighbour for the slope, and a few trial steps.
    private const int GainsKept = 8;

    private readonly Dictionary<double, Dictionary<int, QubitMatrix>> nodesByGain = [];

    public double LengthNs => samples.Length * sampleNs;

    /// <summary>Whether it is meant as a π pulse.</summary>
    public bool Flips { get; } = qubit.Respond(samples.AsSpan()).Gate.M00.Norm() < 0.25;

    public QubitMatrix At(double gain, double detuning)
    {
        var nodes = NodesFor(gain);
        double place = detuning * LengthNs / NodeSpacing;
        int left = (int)Math.Floor(place);
        double x = place - left;
        ReadOnlySpan<double> lagrange =
            [-x * (x - 1) * (x - 2) / 6, (x + 1) * (x - 1) * (x - 2) / 2, -(x + 1) * x * (x - 2) / 2, (x + 1) * x * (x - 1) / 6];
        Complex m00 = 0, m01 = 0, m10 = 0, m11 = 0;
        for (int k = 0; k < lagrange.Length; k++)
        {
            int index = left - 1 + k;
            if (!nodes.TryGetValue(index, out var node))
            {
                nodes[index] = node = Integrate(gain, index * NodeSpacing);
            }

            (m00, m01) = (m00 + (lagrange[k] * node.M00), m01 + (lagrange[k] * node.M01));
            (m10, m11) = (m10 + (lagrange[k] * node.M10), m11 + (lagrange[k] * node.M11));
        }

        return new(m00, m01, m10, m11);
    }

    /// <summary>The same gate when its waveform is played with a phase.</summary>
    public static QubitMatrix Phased(QubitMatrix gate, double phase)
    {
        var turn = Phasor.Of(phase);
        return gate with { M01 = gate.M01 * turn, M10 = gate.M10 * Complex.Conjugate(turn) };
    }

    private Dictionary<int, QubitMatrix> NodesFor(double gain)
    {
        if (!nodesByGain.TryGetValue(gain, out var nodes))
        {
            if (nodesByGain.Count == GainsKept)
            {
                nodesByGain.Clear();
            }

            nodesByGain[gain] = nodes = [];
        }

        return nodes;
    }

    private QubitMatrix Integrate(double gain, double phaseAcross)
    {
        var gate = qubit.Respond(samples.AsSpan(), gain, phaseAcross / samples.Length).Gate;
        var half = Phasor.Of(phaseAcross / 2);
        return new(gate.M00, gate.M01 * half, gate.M10 * half, gate.M11 * half * half);
    }
}
