using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>What <see cref="Emulator"/> needs of a circuit or a schedule.</summary>
internal interface IEngine
{
    ImmutableArray<string> Outputs { get; }

    ImmutableArray<string> Bits { get; }

    bool Measures { get; }

    bool HasAncillas { get; }

    Distribution Exact(InputState input);

    IEnumerable<Shot> Sample(InputState input, long shots, long seed);

    Povm Povm(int levels, int trajectories, long seed);

    /// <summary>The probability that the device's modes end in a state.</summary>
    (Sampled Fidelity, double EdgeWeight) Fidelity(PureState start, PureState end, int trajectories, long seed);
}

internal sealed class GateEngine(Circuit circuit) : IEngine
{
    public ImmutableArray<string> Outputs => [.. circuit.Outputs.Select(output => output.Name)];

    public ImmutableArray<string> Bits =>
        [.. circuit.RandomBits.Select(bit => bit.Name), .. circuit.Operations.Where(op => op.Gate == Gate.Measure).Select(op => op.Result!)];

    public bool Measures => !circuit.Outputs.IsEmpty;

    public bool HasAncillas => circuit.Modes.Any(mode => mode.IsAncilla);

    public Distribution Exact(InputState input)
    {
        // Each is listed at a hundred points or more.
        const int MostReadings = 3;
        int readings = circuit.Operations.Count(op => op.Gate == Gate.MeasureQuadrature);
        return readings <= MostReadings
            ? GateEmulator.Exact(circuit, input)
            : throw new QcstException(
                $"{readings} continuous outputs have too many joint values to list, and the limit is {MostReadings}", "Take shots instead.");
    }

    public IEnumerable<Shot> Sample(InputState input, long shots, long seed) => GateEmulator.Sample(circuit, input, shots, seed);

    public Povm Povm(int levels, int trajectories, long seed) => GateEmulator.Povm(circuit, levels);

    public (Sampled Fidelity, double EdgeWeight) Fidelity(PureState start, PureState end, int trajectories, long seed)
    {
        var final = GateEmulator.FinalState(circuit, start);
        return (new(HasAncillas ? WithAncillasTracedOut(final.ToJointState(), end) : final.ModeFidelity(end), 0), final.EdgeWeight);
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

        return new JointState([], [.. real.Select(mode => state.ModeLevels[mode])], [.. real.Select(mode => state.Offsets[mode])], moved).ModeFidelity(end);
    }
}

internal sealed class PulseEngine(Schedule schedule, Target target, NoiseSources noise, IReadOnlyDictionary<string, Operation> slots) : IEngine
{
    private readonly PulseEmulator emulator = new(schedule, target, noise, slots);

    public ImmutableArray<string> Outputs => [.. schedule.Outputs.Select(output => output.Name)];

    public ImmutableArray<string> Bits => schedule.Bits;

    public bool Measures => !schedule.Outputs.IsEmpty || !schedule.Bits.IsEmpty;

    public bool HasAncillas => false;

    public Distribution Exact(InputState input) => emulator.Exact(input);

    public IEnumerable<Shot> Sample(InputState input, long shots, long seed) => emulator.Sample(input, shots, seed);

    public Povm Povm(int levels, int trajectories, long seed) => emulator.Povm(levels, trajectories, seed);

    public (Sampled Fidelity, double EdgeWeight) Fidelity(PureState start, PureState end, int trajectories, long seed)
    {
        var (means, errors) = noise == NoiseSources.None || !target.HasNoise
            ? (Figures(emulator.FinalState(start)), new double[1])
            : emulator.Average(start, trajectories, seed, Figures);
        return (new(means[0], errors[0]), means[1]);

        double[] Figures(JointState final) => [final.ModeFidelity(end), final.EdgeWeight];
    }
}
