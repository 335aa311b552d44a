using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Turns the terms that a <see cref="ClassicalPath"/> leaves into a few exponentials. With β = αe^{iθ} and δ its distance from the
/// centre, they are K(β²a†²/2 + βa†²a + h.c.) + K a†²a²/2, and −i(Γ↓δ*a + Γ↑δa† + (Γ↓ + Γ↑)n/2). Each step is a fourth-order
/// commutator-free Magnus step on their exact time moments, so it may span many samples and still miss none.
/// </summary>
internal sealed class ResidualSteps
{
    private readonly Node[] nodes = new Node[2048];
    private int count;
    private double length, kerr;
    private JumpRates noise;

    private enum Part
    {
        Linear,
        Square,
        Distance,
    }

    [field: ThreadStatic]
    public static ResidualSteps OfThisThread => field ??= new ResidualSteps();

    public bool IsFull => count == nodes.Length;

    public void Start(double modeKerr, JumpRates modeNoise) => (count, length, kerr, noise) = (0, 0, modeKerr, modeNoise);

    /// <summary>Adds a short time, given β at its start, middle and end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double h, LeanComplex start, LeanComplex middle, LeanComplex end)
    {
        ref var node = ref nodes[count++];
        node.Start = length;
        node.Length = h;
        node.Linear.SetBySimpson(h, start, middle, end);
        node.Square.SetBySimpson(h, start * start, middle * middle, end * end);
        length += h;
    }

    /// <summary>Gives δ for the time last added. It is needed only with loss or heating.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddDistance(double h, LeanComplex start, LeanComplex middle, LeanComplex end) =>
        nodes[count - 1].Distance.SetBySimpson(h, start, middle, end);

    /// <summary>The generators to exponentiate, in time order, for a state of some radius.</summary>
    public List<ModeOperator> Generators(double radius, double tolerance)
    {
        List<ModeOperator> generators = [];
        Cover(nodes.AsSpan(0, count), radius, tolerance, generators);
        return generators;
    }

    /// <summary>The integrals of one of the nodes' functions times the first four Legendre polynomials over a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex[] Legendre(ReadOnlySpan<Node> span, Part part)
    {
        double start = span[0].Start, scale = 2 / (span[^1].Start + span[^1].Length - start);
        LeanComplex m0 = default, m1 = default, m2 = default, m3 = default;
        foreach (ref readonly var node in span)
        {
            // x runs from −1 to 1 over the step, and each polynomial is averaged over the node's half width w.
            double w = node.Length * scale / 2, x = ((node.Start - start) * scale) + w - 1, square = x * x;
            ref readonly var moments = ref part == Part.Linear ? ref node.Linear : ref part == Part.Square ? ref node.Square : ref node.Distance;
            LeanComplex total = moments.Total, tilt = scale * moments.First;
            m0 += total;
            m1 += (x * total) + tilt;
            m2 += (((1.5 * square) - 0.5 + (0.5 * w * w)) * total) + (3 * x * tilt);
            m3 += (x * ((2.5 * (square + (w * w))) - 1.5) * total) + (((7.5 * square) + (1.5 * ((w * w) - 1))) * tilt);
        }

        return [m0, m1, m2, m3];
    }

    private void Cover(ReadOnlySpan<Node> span, double radius, double tolerance, List<ModeOperator> generators)
    {
        double h = span[^1].Start + span[^1].Length - span[0].Start;
        Complex[] square = Legendre(span, Part.Square), linear = Legendre(span, Part.Linear);
        Terms Moment(int order) => new(square[order], linear[order]);
        if (span.Length > 1 && Error(Moment(0), Moment(1), Moment(2), Moment(3), h, radius) > tolerance)
        {
            Cover(span[..(span.Length / 2)], radius, tolerance, generators);
            Cover(span[(span.Length / 2)..], radius, tolerance, generators);
            return;
        }

        var distances = noise.Relaxes ? Legendre(span, Part.Distance) : [0, 0];
        foreach (int sign in (ReadOnlySpan<int>)[-1, 1])
        {
            Complex Half(Complex[] moments) => (0.5 * moments[0]) + (sign * moments[1]);
            var hamiltonian = ModeOperator.Hermitian(0, kerr / 2 * Half(square), kerr * Half(linear)) with { Quartic = kerr * h / 4 };
            generators.Add((-Complex.ImaginaryOne * hamiltonian) with
            {
                Number = -(noise.Down + noise.Up) * h / 4,
                Lower = -noise.Down * Complex.Conjugate(Half(distances)),
                Raise = -noise.Up * Half(distances),
            });
        }
    }

    /// <summary>The size of the commutators that a step leaves out, from their Poisson brackets at the state's radius.</summary>
    private double Error(Terms m0, Terms m1, Terms m2, Terms m3, double h, double r)
    {
        static double Size(Complex z) => Math.Sqrt(z.Norm());
        double Curvature(Terms x) => 2 * Size(x.Square) + (12 * r * Size(x.Linear));
        double WithQuartic(Terms x) => 2 * h * r * r * r * r * (Size(x.Square) + (r * Size(x.Linear)));
        double Bracket(Terms x, Terms y)
        {
            Complex a = Complex.Conjugate(x.Square), b = Complex.Conjugate(y.Square);
            double mixed = (2 * Size((x.Square * y.Linear) - (y.Square * x.Linear))) + (4 * Size((a * y.Linear) - (b * x.Linear)));
            return r * r * ((2 * Math.Abs((a * y.Square).Imaginary)) + (r * (mixed + (6 * r * Math.Abs((Complex.Conjugate(x.Linear) * y.Linear).Imaginary)))));
        }

        double k = Math.Abs(kerr), curvature = k * (Curvature(m0) + (6 * h * r * r));
        double first = Bracket(m0, m1) + WithQuartic(m1), second = Bracket(m0, m2) + WithQuartic(m2);
        return k * k * (Bracket(m1, m2) + Bracket(m2, m3) + (curvature * second / 12) + (first * ((k * Curvature(m1) / 6) + (curvature * curvature / 120))));
    }

    /// <summary>The integral of a function over a node, and its first moment about the middle.</summary>
    private struct Moments
    {
        public LeanComplex Total, First;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void SetBySimpson(double h, LeanComplex start, LeanComplex middle, LeanComplex end)
        {
            Total = h * (1.0 / 6) * (start + (4 * middle) + end);
            First = h * h * (1.0 / 12) * (end - start);
        }
    }

    /// <summary>A moment of β² and the same moment of β.</summary>
    private readonly record struct Terms(Complex Square, Complex Linear);

    private struct Node
    {
        public double Start, Length;
        public Moments Linear, Square, Distance;
    }
}
