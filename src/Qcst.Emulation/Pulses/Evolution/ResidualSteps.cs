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

    [field: ThreadStatic]
    public static ResidualSteps OfThisThread => field ??= new ResidualSteps();

    public bool IsFull => count == nodes.Length;

    public void Start(double modeKerr, JumpRates modeNoise) => (count, length, kerr, noise) = (0, 0, modeKerr, modeNoise);

    /// <summary>Adds a short time, given β and δ at its start, middle and end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double h, Complex b0, Complex b1, Complex b2, Complex d0, Complex d1, Complex d2)
    {
        ref var node = ref nodes[count++];
        node.Start = length;
        node.Length = h;
        node.Linear = Moments.Simpson(h, b0, b1, b2);
        node.Square = Moments.Simpson(h, b0 * b0, b1 * b1, b2 * b2);
        node.Distance = Moments.Simpson(h, d0, d1, d2);
        length += h;
    }

    /// <summary>The generators to exponentiate, in time order, for a state of some radius.</summary>
    public List<ModeOperator> Generators(double radius, double tolerance)
    {
        List<ModeOperator> generators = [];
        Cover(nodes.AsSpan(0, count), radius, tolerance, generators);
        return generators;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cover(ReadOnlySpan<Node> span, double radius, double tolerance, List<ModeOperator> generators)
    {
        double start = span[0].Start, h = span[^1].Start + span[^1].Length - start, scale = 2 / h;
        Terms m0 = default, m1 = default, m2 = default, m3 = default;
        Complex distance0 = 0, distance1 = 0;
        foreach (ref readonly var node in span)
        {
            // Legendre moments, with x from −1 to 1 over the step. Each polynomial is averaged over the node's half width w.
            double w = node.Length * scale / 2, x = ((node.Start - start) * scale) + w - 1;
            Terms total = new(node.Square.Total, node.Linear.Total), tilt = new(node.Square.First, node.Linear.First);
            m0 = m0.Plus(1, total);
            m1 = m1.Plus(x, total).Plus(scale, tilt);
            m2 = m2.Plus(((3 * x * x) - 1 + (w * w)) / 2, total).Plus(3 * x * scale, tilt);
            m3 = m3.Plus(x * ((5 * ((x * x) + (w * w))) - 3) / 2, total).Plus(((15 * x * x) - 3 + (3 * w * w)) / 2 * scale, tilt);
            distance0 += node.Distance.Total;
            distance1 += (x * node.Distance.Total) + (scale * node.Distance.First);
        }

        if (span.Length > 1 && Error(m0, m1, m2, m3, h, radius) > tolerance)
        {
            Cover(span[..(span.Length / 2)], radius, tolerance, generators);
            Cover(span[(span.Length / 2)..], radius, tolerance, generators);
            return;
        }

        foreach (int sign in (ReadOnlySpan<int>)[-1, 1])
        {
            var terms = default(Terms).Plus(0.5, m0).Plus(sign, m1);
            var distance = (0.5 * distance0) + (sign * distance1);
            var hamiltonian = ModeOperator.Hermitian(0, kerr / 2 * terms.Square, kerr * terms.Linear) with { Quartic = kerr * h / 4 };
            generators.Add((-Complex.ImaginaryOne * hamiltonian) with
            {
                Number = -(noise.Down + noise.Up) * h / 4,
                Lower = -noise.Down * Complex.Conjugate(distance),
                Raise = -noise.Up * distance,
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
    private readonly record struct Moments(Complex Total, Complex First)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Moments Simpson(double h, Complex start, Complex middle, Complex end) =>
            new(h * (1.0 / 6) * (start + (4 * middle) + end), h * h * (1.0 / 12) * (end - start));
    }

    /// <summary>A moment of β² and the same moment of β.</summary>
    private readonly record struct Terms(Complex Square, Complex Linear)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Terms Plus(double factor, Terms other) => new(Square + (factor * other.Square), Linear + (factor * other.Linear));
    }

    private struct Node
    {
        public double Start, Length;
        public Moments Linear, Square, Distance;
    }
}
