using System.Globalization;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>One history of a shot so far.</summary>
internal sealed record PulseBranch(Controller Controller, RowState State)
{
    /// <summary>
    /// In a shot, the product of the chances of the results that it has drawn, each given all that went before.
    /// </summary>
    public double Chance { get; init; } = 1;

    public PulseBranch Misread(int bit) => this with { Controller = Controller.WithBit(bit, !Controller.Bits[bit]) };

    public PulseBranch WithChance(double chance) => this with { State = State.Times(Math.Sqrt(chance)) };
}

/// <summary>What each step of a timeline does to a pure state.</summary>
/// <param name="timeline">The steps and the device.</param>
/// <param name="forcedLevels">When given, the plain Fock levels that each mode must stay within.</param>
internal sealed class Branching(Timeline timeline, int? forcedLevels)
{
    private const double MostOutsideForcedLevels = 1e-9;

    private readonly DeviceRates device = timeline.Device;
    private readonly QubitEvolution qubits = new(timeline.Device);

    public Timeline Timeline => timeline;

    public PulseBranch Start(PureState input, Accuracy accuracy) => Start(RowState.Of(input, device.Modes.Length, accuracy));

    public PulseBranch Start(RowState state) => new(Controller.AtStart(timeline), Fitted(state));

    /// <summary>Takes a step that does not split. With decoherence, a stretch needs <see cref="Jumps"/> instead.</summary>
    public PulseBranch Advance(PulseBranch branch, TimelineStep step)
    {
        switch (step)
        {
            case FrameShift shift:
                var (controller, turned) = branch.Controller.Shift(timeline, shift, branch.State);
                return branch with { Controller = controller, State = turned };
            case SlotFill slot:
                branch = Settled(branch);
                return branch with { State = Fitted(SlotGates.Apply(branch.State, slot, device)) };
            default:
                var drives = new Drives(device, (Stretch)step, branch.Controller);
                var evolution = Evolution(drives);
                return After(branch, evolution.Run(evolution.Prepare(branch.State), 0, drives.Length));
        }
    }

    public StretchEvolution Evolution(Drives drives) => new(drives, qubits);

    /// <summary>The noisy histories of a stretch.</summary>
    public QuantumJumps Jumps(RowState state, Drives drives)
    {
        var evolution = Evolution(drives);
        return new QuantumJumps(drives, evolution, evolution.Prepare(state));
    }

    /// <summary>A branch with the state in which a stretch left it.</summary>
    public PulseBranch After(PulseBranch branch, RowState end) => branch with { State = Fitted(end.Pruned()) };

    /// <summary>Applies the jitter that a trajectory has gathered. Only a slot and the final state can tell.</summary>
    public PulseBranch Settled(PulseBranch branch)
    {
        double[] back = Array.ConvertAll(branch.Controller.Jitters, angle => -angle);
        return branch with
        {
            Controller = branch.Controller.Jittered(device, back),
            State = back.Index().Aggregate(branch.State, (state, turn) => state.TurnMode(turn.Index, turn.Item)),
        };
    }

    /// <summary>
    /// The true results of a measurement or a random bit, 0 before 1. Their weights add up to that of the branch.
    /// </summary>
    public static List<PulseBranch> Split(PulseBranch branch, SplitStep step)
    {
        List<PulseBranch> children = [];
        foreach (bool value in (ReadOnlySpan<bool>)[false, true])
        {
            var state = step is QubitReading reading ? Read(branch.State, reading, value) : branch.State.Times(Math.Sqrt(0.5));
            if (state is not null)
            {
                children.Add(branch with { Controller = branch.Controller.WithBit(step.Bit, value), State = state });
            }
        }

        return children;
    }

    /// <summary>The part of a state that truly reads a value, turned by the readout, or null if there is none.</summary>
    public static RowState? Read(RowState state, QubitReading reading, bool excited) => reading.Kicks.Aggregate(
        state.Project(reading.Qubit, excited), (part, kick) => part?.TurnMode(kick.Mode, excited ? -kick.Excited : -kick.Ground));

    /// <summary>The chance that a result of <see cref="Split"/> is recorded wrongly.</summary>
    public double Misreading(PulseBranch child, SplitStep step) =>
        step is not QubitReading(int qubit, int bit, _) ? 0 : child.Controller.Bits[bit]
            ? device.Qubits[qubit].Error1 : device.Qubits[qubit].Error0;

    /// <summary>
    /// Reduces each mode that can no longer affect an outcome to its Schmidt rank, at a checkpoint or when that is sure to pay.
    /// </summary>
    public PulseBranch Retire(PulseBranch branch, int index, bool always = false)
    {
        for (int mode = 0; mode < device.Modes.Length; mode++)
        {
            if (timeline.LastInfluence[mode] < index && index < timeline.LastReading
                && (always || timeline.Checkpoints[index] || Compression.HasFewLines(branch.State, mode)))
            {
                branch = branch with { State = Compression.ToSchmidtRank(branch.State, mode) };
            }
        }

        return branch;
    }

    /// <summary>The state at the end, in the channels' frames with their detuning.</summary>
    public TState InFinalFrames<TState>(TState state)
        where TState : IFramed<TState>
    {
        for (int qubit = 0; qubit < device.Qubits.Length; qubit++)
        {
            state = state.TurnQubit(qubit, device.Drift(device.QubitFrames[qubit], timeline.Duration));
        }

        for (int mode = 0; mode < device.Modes.Length; mode++)
        {
            state = state.TurnMode(mode, device.Drift(device.ModeFrames[mode], timeline.Duration));
        }

        return state;
    }

    private RowState Fitted(RowState state)
    {
        for (int mode = 0; forcedLevels is { } levels && mode < device.Modes.Length; mode++)
        {
            state = state.IsSpectator(mode) ? state : state.Aligned(mode, 0);
            double[] populations = new double[FockBlock.Covering(state.Rows)[mode]];
            Array.ForEach(state.Rows, row => row.Block.AddPopulations(mode, row.Factor.Norm(), populations));
            double outside = populations.Skip(levels).Sum() / populations.Sum();
            if (outside > MostOutsideForcedLevels)
            {
                throw new QcstException(
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"{100 * outside:G4}% of the state of mode {Quoted.Text(device.Modes[mode].Name)} ")
                        + $"does not fit in {levels} Fock levels",
                    "Allow more levels, or let the emulator choose them.");
            }
        }

        return state;
    }
}
