using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>A stage on its emulator. Results are kept, because each is compared more than once.</summary>
/// <param name="places">For each qubit of the register stage, where it ends here.</param>
internal abstract class Replay(ImmutableArray<int> places)
{
    private readonly Dictionary<InputState, Distribution> distributions = [];
    private readonly Dictionary<PureState, JointState> finalStates = [];
    private Povm? povm;

    public ImmutableArray<int> Places => places;

    public double EdgeWeight =>
        distributions
            .Values.Select(result => result.EdgeWeight)
            .Concat(finalStates.Values.Select(state => state.EdgeWeight))
            .DefaultIfEmpty()
            .Max();

    public Distribution Outcomes(InputState input) =>
        distributions.GetValueOrDefault(input) ?? (distributions[input] = Exact(input));

    public JointState Final(PureState input) => finalStates.GetValueOrDefault(input) ?? (finalStates[input] = FinalState(input));

    public Povm Measurement(int levels) => povm?.Levels == levels ? povm : povm = Povm(levels);

    protected abstract Distribution Exact(InputState input);

    protected abstract JointState FinalState(PureState input);

    protected abstract Povm Povm(int levels);
}

internal sealed class GateReplay(Stage stage) : Replay(stage.Places)
{
    protected override Distribution Exact(InputState input) => GateEmulator.Exact(stage.Circuit, input);

    protected override JointState FinalState(PureState input)
    {
        using var state = GateEmulator.FinalState(stage.Circuit, input);
        return state.ToJointState();
    }

    protected override Povm Povm(int levels) => GateEmulator.Povm(stage.Circuit, levels);
}

internal sealed class PulseReplay(
    Schedule schedule,
    Target device,
    IReadOnlyDictionary<string, Operation> slots,
    ImmutableArray<int> places) : Replay(places)
{
    public Target Device => device;

    public PulseEmulator Noiseless { get; } = new(schedule, device, NoiseSources.None, slots);

    public PulseEmulator With(NoiseSources noise) => new(schedule, device, noise, slots);

    protected override Distribution Exact(InputState input) => Noiseless.Exact(input);

    protected override JointState FinalState(PureState input) => Noiseless.FinalState(input);

    protected override Povm Povm(int levels) => Noiseless.Povm(levels, trajectories: 0, seed: 0);
}
