using Qcst.Emulation;

namespace Qcst.Formats.Tests;

/// <summary>Runs an emitted project as it stands, with only its commented-out dump switched on.</summary>
internal static class QSharpSimulation
{
    public static List<QdkShot> Run(Circuit circuit, InputState input, int shots = 1)
    {
        var files = QSharpProject.Emit(circuit, input);
        string main = files["src/Main.qs"].Replace("// Std.Diagnostics.Dump", "Std.Diagnostics.Dump", StringComparison.Ordinal);
        return Qdk.Run(files.SetItem("src/Main.qs", main), shots: shots);
    }

    /// <summary>The probability of each value of the circuit's qubits.</summary>
    public static double[] Marginal(Complex[] state, int qubits) =>
        [.. state.Index().GroupBy(entry => entry.Index % (1 << qubits)).Select(row => row.Sum(entry => entry.Item.Norm()))];

    /// <summary>|⟨expected|dump⟩|², with the expected state laid out on the simulator's grids.</summary>
    public static double Fidelity(JointState expected, Complex[] dump, Circuit circuit, InputState input)
    {
        int[] grids = SimulatorGrid.Qubits(circuit, input);
        var waves = grids.Select((bits, mode) => Waves(bits, expected.ModeLevels[mode], expected.Offsets[mode])).ToList();
        int[] used = [.. Enumerable.Range(0, circuit.Qubits.Length).Where(qubit => expected.QubitLevels[qubit] == 2)];
        Complex overlap = 0;
        foreach (var (row, amplitudes) in expected.Amplitudes.Chunk(expected.ModeSize).Index())
        {
            int qubits = used.Select((qubit, k) => ((row >> k) & 1) << qubit).Sum();
            overlap += OnGrids(amplitudes, waves)
                .Select((value, point) => Complex.Conjugate(value) * dump[qubits + (point << circuit.Qubits.Length)])
                .Aggregate(Complex.Add);
        }

        return overlap.Norm() / expected.Amplitudes.Sum(Phasor.Norm);
    }

    /// <summary>Fock amplitudes with the last mode fastest become grid amplitudes with the first mode fastest.</summary>
    private static Complex[] OnGrids(Complex[] amplitudes, List<Complex[][]> waves)
    {
        if (waves is not [var first, .. var rest])
        {
            return amplitudes;
        }

        var byLevel = amplitudes.Chunk(amplitudes.Length / first[0].Length).Select(part => OnGrids(part, rest)).ToList();
        return [.. from outer in Enumerable.Range(0, byLevel[0].Length)
                   from levels in first
                   select levels.Select((wave, level) => wave * byLevel[level][outer]).Aggregate(Complex.Add)];
    }

    /// <summary>⟨q|D(offset)|n⟩ by grid point and then level.</summary>
    private static Complex[][] Waves(int bits, int levels, Complex offset)
    {
        double step = Math.Sqrt(Math.Tau / (1 << bits));
        return [.. Enumerable.Range(0, 1 << bits).Select(j =>
        {
            double q = (j - (((1 << bits) - 1) / 2.0)) * step;
            double[] values = new double[levels];
            Fock.Hermite(q - (Math.Sqrt(2) * offset.Real), values);
            return values.Select(value => value * Math.Sqrt(step) * Phasor.Of(Math.Sqrt(2) * offset.Imaginary * q)).ToArray();
        })];
    }
}
