using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>Finds roughly where the quadrature readings of a user's circuit lie, from some shots of it with real oscillators.</summary>
internal static class ReadingSurvey
{
    private const int Shots = 400;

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

    /// <summary>The spacing at which the lattices just reach the furthest shot.</summary>
    public static double WidestSpacing(QcstProgram program)
    {
        var circuit = Centring.Applied(program, program.Circuit!);
        var readings = circuit.Operations.Where(op => op.Gate == Gate.MeasureQuadrature).ToList();

        // A register's momentum spans ±π/λ, and a pointer's is √2 times the quadrature that it reads.
        var furthest = Sample(program, circuit, readings)
            .Zip(readings, (values, reading) => values.Max(Math.Abs) * (Pointers.Needs(circuit, reading) ? Math.Sqrt(2) : 1));
        return Math.PI / furthest.DefaultIfEmpty().Max();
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
