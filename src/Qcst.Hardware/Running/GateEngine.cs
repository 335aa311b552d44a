using Qcst.Circuits;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>Runs a circuit.</summary>
/// <param name="circuit">The circuit.</param>
/// <param name="prepares">Whether the gates up to its first barrier make the input.</param>
internal sealed class GateEngine(Circuit circuit, bool prepares = false) : IEngine
{
    public ImmutableArray<string> Outputs => [.. circuit.Outputs.Select(output => output.Name)];

    public ImmutableArray<string> Bits => [.. circuit.BitNames];

    public bool Measures => !circuit.Outputs.IsEmpty;

    private bool HasAncillas => circuit.Modes.Any(mode => mode.IsAncilla);

    public Distribution Exact(InputState input)
    {
        // Each quadrature reading is listed at a hundred points or more.
        const int MostReadings = 3;
        int readings = circuit.Operations.Count(op => op.Gate == Gate.MeasureQuadrature);
        return readings <= MostReadings
            ? GateEmulator.Exact(circuit, input)
            : throw new QcstException(
                $"{readings} continuous outputs have too many joint values to list, and the limit is {MostReadings}",
                QcstException.TakeShots);
    }

    public IEnumerable<Shot> Sample(InputState input, long shots, long seed) => GateEmulator.Sample(circuit, input, shots, seed);

    public Povm Povm(int levels, int trajectories, long seed)
    {
        var measuring = circuit.Operations.SkipWhile(op => prepares && op.Gate != Gate.Barrier);
        return GateEmulator.Povm(circuit with { Operations = [.. measuring] }, levels);
    }

    public (Sampled Fidelity, double EdgeWeight) Fidelity(PureState start, PureState end, int trajectories, long seed)
    {
        using var final = GateEmulator.FinalState(circuit, start);
        return (
            new(HasAncillas ? WithAncillasTracedOut(final.ToJointState(), end) : final.ModeFidelity(end), 0),
            final.EdgeWeight);
    }

    /// <summary>Moves the ancillas' levels in among the qubits', which a mode fidelity sums over.</summary>
    private double WithAncillasTracedOut(JointState state, PureState end)
    {
        int[] real = [.. circuit.InputModes.Select(mode => mode.Index)];
        int[] order = [.. Enumerable.Range(0, circuit.Modes.Length).Except(real), .. real];
        int size = state.ModeSize;
        var moved = new Complex[state.Amplitudes.Length];
        int[] strides = [.. state.ModeLevels.Select((_, mode) => state.ModeLevels.Skip(mode + 1).Aggregate(1, (a, b) => a * b))];
        for (int index = 0; index < moved.Length; index++)
        {
            int place = index / size;
            foreach (int mode in order)
            {
                place = (place * state.ModeLevels[mode]) + (index / strides[mode] % state.ModeLevels[mode]);
            }

            moved[place] = state.Amplitudes[index];
        }

        return new JointState(
            [],
            [.. real.Select(mode => state.ModeLevels[mode])],
            [.. real.Select(mode => state.Offsets[mode])],
            moved).ModeFidelity(end);
    }
}
