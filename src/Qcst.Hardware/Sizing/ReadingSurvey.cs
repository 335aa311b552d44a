using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// Finds roughly where the quadrature readings of a user's circuit lie, from some shots of it with real oscillators.
/// </summary>
internal static class ReadingSurvey
{
    private const int Shots = 400;

    // A register with a wider spacing, or a smaller span, cannot hold its own vacuum.
    private const double WidestForVacuum = 1, SpanOfVacuum = 4;

    /// <summary>⟨a⟩ of the mode at each reading, to a quarter, which is about what the shots can tell.</summary>
    public static IEnumerable<Complex> Means(QcstProgram program)
    {
        var circuit = program.Circuit!;
        Operation Turned(Operation op) =>
            Pointers.Needs(circuit, op) ? op with { Arguments = [op.Arguments[0] + (Math.PI / 2)] } : op;
        var readings = Centring.Readings(circuit).ToList();
        double[][] along = Sample(program, circuit);
        double[][] across = readings.Exists(op => Pointers.Needs(circuit, op))
            ? Sample(program, circuit with { Operations = [.. circuit.Operations.Select(Turned)] })
            : along;

        // An ancilla has no photons to keep low, and its lattice already follows its own displacements.
        bool IsDisplaced(Mode mode) => circuit.Operations.Any(op => op.Gate == Gate.Displace && op.Modes[0] == mode);
        static double Quarters(double[] values) => Math.Round(4 * values.Average() / Math.Sqrt(2)) / 4;
        return readings.Select((reading, k) => Phasor.Of(reading.Arguments[0]) * (
            Pointers.Needs(circuit, reading) ? new Complex(Quarters(along[k]), Quarters(across[k]))
            : IsDisplaced(reading.Modes[0]) ? 0
            : Quarters(along[k])));
    }

    /// <summary>The distance from the lowest shot to the highest, for each reading.</summary>
    public static double[] Widths(QcstProgram program) =>
        Array.ConvertAll(Sample(program, program.Circuit!), values => values.Max() - values.Min());

    /// <summary>What it takes for the lattices of one construction to be that wide.</summary>
    public static LatticeReach Reach(QcstProgram request, double[] widths)
    {
        double Span(Operation reading, double spacing)
        {
            var lattices = Reference.For(request with { Bits = 1, Spacing = spacing, Multiples = [] }).Lattices;
            var (step, points) = lattices[reading.Result!];
            return step * points;
        }

        // The lattice of a register's momentum narrows with the spacing, and that of its position widens.
        var circuit = request.Circuit!;
        return LatticeReach.All(Centring.Readings(circuit).Zip(widths, (reading, width) =>
            Span(reading, 2) > Span(reading, 1) ? new LatticeReach(WidestForVacuum, LeastSpan: width)
            : Pointers.Needs(circuit, reading) ? new LatticeReach(Span(reading, 1) / width)
            : new LatticeReach(Span(reading, 1) / width, SpanOfVacuum)));
    }

    private static double[][] Sample(QcstProgram program, Circuit circuit)
    {
        var readings = Centring.Readings(circuit).ToList();
        if (readings.Count == 0)
        {
            return [];
        }

        var raw = circuit with
        {
            Outputs = [.. readings.Select(op => new Output(op.Result!, Formula.Of(new Reading(op.Result!))))],
        };
        var input = program.Input ?? PureState.Vacuum;
        var shots = GateEmulator.Sample(raw, input, Shots, seed: 1, edgeLoss: EmulatedModel.EdgeLoss).ToList();
        return [.. readings.Select((_, k) => shots.Select(shot => shot.Values[k]).ToArray())];
    }
}
