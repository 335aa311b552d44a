using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>Finds roughly where the quadrature readings of a user's circuit lie, from some shots of it with real oscillators.</summary>
internal static class ReadingSurvey
{
    private const int Shots = 400;

    // A register with a wider spacing cannot hold its own vacuum.
    private const double WidestForVacuum = 1;

    /// <summary>⟨a⟩ of the mode at each reading of a real mode, to a quarter, which is about what the shots can tell.</summary>
    public static IEnumerable<Complex> Means(QcstProgram program)
    {
        var circuit = program.Circuit!;
        var readings = Centring.Readings(circuit).ToList();
        var turned = circuit with
        {
            Operations =
            [
                .. circuit.Operations.Select(op => readings.Contains(op) ? op with { Arguments = [op.Arguments[0] + (Math.PI / 2)] } : op),
            ],
        };
        var (along, across) = (Sample(program, circuit, readings), Sample(program, turned, readings));
        static double Quarters(double[] values) => Math.Round(4 * values.Average() / Math.Sqrt(2)) / 4;
        return readings.Select((reading, k) => new Complex(Quarters(along[k]), Quarters(across[k])) * Phasor.Of(reading.Arguments[0]));
    }

    /// <summary>What it takes for the lattices to reach the furthest shot.</summary>
    public static LatticeReach Reach(QcstProgram program)
    {
        var circuit = Centring.Applied(program, program.Circuit!);
        var readings = circuit.Operations.Where(op => op.Gate == Gate.MeasureQuadrature).ToList();
        double Span(Operation reading, double spacing)
        {
            var trial = program with { Construction = Construction.Registers, Bits = 1, Spacing = spacing, Window = Window.Gaussian, Multiples = [] };
            var (step, points) = Reference.For(trial).Lattices[reading.Result!];
            return step * points;
        }

        // The lattice of a register's momentum narrows with the spacing. That of its position widens.
        return LatticeReach.All(Sample(program, circuit, readings).Zip(readings, (values, reading) =>
            Span(reading, 2) < Span(reading, 1)
                ? new LatticeReach(Span(reading, 1) / (2 * values.Max(Math.Abs)))
                : new LatticeReach(WidestForVacuum, LeastSpan: values.Max() - values.Min())));
    }

    private static double[][] Sample(QcstProgram program, Circuit circuit, List<Operation> readings)
    {
        if (readings.Count == 0)
        {
            return [];
        }

        var raw = circuit with { Outputs = [.. readings.Select(op => new Output(op.Result!, Formula.Of(new Reading(op.Result!))))] };
        var shots = GateEmulator.Sample(raw, program.Input ?? PureState.Vacuum, Shots, seed: 1).ToList();
        return [.. readings.Select((_, k) => shots.Select(shot => shot.Values[k]).ToArray())];
    }
}
