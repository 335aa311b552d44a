using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Sizes the grids of the Q# simulator from a bound on how far any branch of the circuit takes each mode.</summary>
internal static class SimulatorGrid
{
    // Less than 2e-8 of a Fock state lies this far beyond its turning point.
    private const double Tail = 3;

    // The shears of a rotation by π/4 stretch a state by 1/cos(π/8).
    private const double ShearStretch = 1.083;

    /// <returns>The number of qubits for each mode.</returns>
    public static int[] Qubits(Circuit circuit, InputState input) =>
        [.. Needs(circuit, input).Select(need => (int)Math.Ceiling(need))];

    /// <returns>The same before it is rounded up.</returns>
    public static double[] Needs(Circuit circuit, InputState input)
    {
        double[] farthest = new double[circuit.Modes.Length];
        foreach (var (_, state) in input.Components)
        {
            Reach[] modes = [.. farthest.Select((_, k) => Start(state, k))];
            Note(modes, Enumerable.Range(0, modes.Length), 1);
            foreach (var op in circuit.Operations.Where(op => !op.Modes.IsEmpty && op.Gate != Gate.Wait))
            {
                bool displaces = op.Gate is Gate.Displace or Gate.Cd or Gate.Ecd or Gate.Acd or Gate.AcdStar;
                if (displaces)
                {
                    modes[op.Modes[0].Index] = Displaced(modes[op.Modes[0].Index], op);
                }
                else if (op.Gate == Gate.Steer)
                {
                    double radius = Math.Max(modes[op.Modes[0].Index].FromOrigin, RadiusOf((int)op.Arguments[0]));
                    modes[op.Modes[0].Index] = new(0, 0, radius);
                }
                else
                {
                    Turn(modes, op);
                }

                Note(modes, op.Modes.Select(mode => mode.Index), displaces || op.Gate == Gate.Steer ? 1 : ShearStretch);
            }
        }

        // G points reach out to √(πG/2).
        return [.. farthest.Select(reach => Math.Min(62, Math.Log2(2 * reach * reach / Math.PI)))];

        void Note(Reach[] modes, IEnumerable<int> touched, double stretch)
        {
            foreach (int k in touched)
            {
                farthest[k] = Math.Max(farthest[k], stretch == 1 ? modes[k].AlongAxes : stretch * modes[k].FromOrigin);
            }
        }
    }

    private static Reach Start(PureState state, int mode) => mode < state.Levels.Length
        ? new(Math.Sqrt(2) * state.Offsets[mode], 0, RadiusOf(state.Levels[mode]))
        : new(0, 0, RadiusOf(1));

    private static double RadiusOf(int levels) => Math.Sqrt((2 * levels) - 1) + Tail;

    private static Reach Displaced(Reach reach, Operation op)
    {
        var shift = Math.Sqrt(2) * op.Alpha;
        double half = Math.Pow(2, op.Qubits.Length - 1);
        double most = op.Gate switch { Gate.Acd => half - 0.5, Gate.AcdStar => half, Gate.Ecd => 0.5, _ => 1 };
        return op is { Gate: Gate.Displace, Condition: null }
            ? reach with { Centre = reach.Centre + shift }
            : reach with { Box = reach.Box + (most * new Complex(Math.Abs(shift.Real), Math.Abs(shift.Imaginary))) };
    }

    private static void Turn(Reach[] modes, Operation op)
    {
        var first = modes[op.Modes[0].Index];
        var turned = op switch
        {
            { Gate: Gate.Rotate, Condition: null } =>
                new Reach(first.Centre * Phasor.Of(-op.Arguments[0]), 0, first.Radius + first.Box.Magnitude),
            { Gate: Gate.Squeeze } => new Reach(0, 0, first.FromOrigin * Math.Exp(Math.Abs(op.Arguments[0]))),
            _ => new Reach(0, 0, Math.Sqrt(op.Modes.Sum(mode => Math.Pow(modes[mode.Index].FromOrigin, 2)))),
        };
        foreach (var mode in op.Modes)
        {
            modes[mode.Index] = turned;
        }
    }

    /// <summary>A region of the plane q + ip: a box about a centre, widened on every side by a radius.</summary>
    private readonly record struct Reach(Complex Centre, Complex Box, double Radius)
    {
        public double AlongAxes =>
            Radius + Math.Max(Math.Abs(Centre.Real) + Box.Real, Math.Abs(Centre.Imaginary) + Box.Imaginary);

        public double FromOrigin => Radius + Centre.Magnitude + Box.Magnitude;
    }
}
