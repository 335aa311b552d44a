using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>Runs a schedule.</summary>
internal sealed class PulseEngine(
    Schedule schedule,
    Target target,
    NoiseSources noise,
    IReadOnlyDictionary<string, Operation> slots) : IEngine
{
    private readonly PulseEmulator emulator = new(schedule, target, noise, slots);

    public ImmutableArray<string> Outputs => [.. schedule.Outputs.Select(output => output.Name)];

    public ImmutableArray<string> Bits => schedule.Bits;

    public bool Measures => !schedule.Outputs.IsEmpty || !schedule.Bits.IsEmpty;

    public Distribution Exact(InputState input) => emulator.Exact(input);

    public IEnumerable<Shot> Sample(InputState input, long shots, long seed) => emulator.Sample(input, shots, seed);

    /// <summary>A schedule that prepares its own input measures the state as prepared.</summary>
    public Povm Povm(int levels, int trajectories, long seed) =>
        (schedule.PreparedAt is null ? emulator : new(PreparedSchedule.Rest(schedule), target, noise, slots))
            .Povm(levels, trajectories, seed);

    public (Sampled Fidelity, double EdgeWeight) Fidelity(PureState start, PureState end, int trajectories, long seed)
    {
        var (means, errors) = noise == NoiseSources.None || !target.HasNoise
            ? (Figures(emulator.FinalState(start)), new double[1])
            : emulator.Average(start, trajectories, seed, Figures);
        return (new(means[0], errors[0]), means[1]);

        double[] Figures(JointState final) => [final.ModeFidelity(end), final.EdgeWeight];
    }
}
