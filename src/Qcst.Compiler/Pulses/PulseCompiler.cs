using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Compiler;

/// <summary>Turns a native circuit into a schedule, in one walk that follows how the device differs from the circuit.</summary>
internal sealed class PulseCompiler
{
    private const double LongestSlotNs = 1e9;

    private readonly Target target;
    private readonly List<Operation[]> steps;
    private readonly QubitTrack[] qubits;
    private readonly ModeTrack[] modes;
    private readonly PulseTimeline timeline;
    private readonly QubitSequencer qubitGates;
    private readonly ModeSequencer modeGates;
    private readonly ControlSequencer optimisedGates;
    private readonly ScheduleEnding ending;
    private readonly ModeStart[]? inputs;

    private PulseCompiler(Target target, List<Operation[]> steps, IEnumerable<LinearMap> squeezes, ModeStart[]? inputs)
    {
        (this.target, this.steps, this.inputs, timeline) = (target, steps, inputs, new PulseTimeline(target));
        qubitGates = new QubitSequencer(target, timeline);
        modeGates = new ModeSequencer(target, timeline, qubitGates);
        optimisedGates = new ControlSequencer(target, timeline, qubitGates, modeGates);
        ending = new ScheduleEnding(target, timeline, qubitGates, modeGates);
        qubits = [.. target.Qubits.Select((_, index) => new QubitTrack(index, target.QubitDrive(index)))];
        modes = [.. squeezes.Select((squeeze, index) => new ModeTrack(target, index, squeeze))];
        if (!steps.Any(step => PreparationLayers.IsEnd(step[0])))
        {
            HoldInputs();
        }

        // Echoes for a mode that takes no part would turn a Ramsey experiment into an echo experiment.
        var gates = steps.SelectMany(step => step).Where(op => op.Gate != Gate.Wait);
        var used = gates.SelectMany(op => op.Modes).Select(mode => mode.Index).ToHashSet();
        bool MayHoldPhotons(ModeTrack mode) => inputs is null || mode.Index < inputs.Length || used.Contains(mode.Index);
        DeviceTracks.Connect(target, qubits, [.. modes.Where(MayHoldPhotons)]);
    }

    /// <summary>
    /// The schedule. Unless only the outputs matter, its final state is the circuit's, in the final frames of the qubits' and
    /// modes' drives.
    /// </summary>
    /// <param name="native">A circuit of the target's own gates, qubits and modes.</param>
    /// <param name="target">The device.</param>
    /// <param name="slotNs">How long each gate under test takes.</param>
    /// <param name="inputs">
    /// What each mode holds at the start, or once it has been prepared. By default that is unknown but dim. A mode past the end
    /// of this list, if no gate touches it, is taken to be empty.
    /// </param>
    /// <exception cref="QcstException">The target cannot play one of the gates.</exception>
    public static Schedule Compile(Circuit native, Target target, double slotNs = 0, ModeStart[]? inputs = null)
    {
        if (slotNs is not (>= 0 and <= LongestSlotNs))
        {
            throw new QcstException("a gate under test must last between 0 and 1 s", "Give its length in nanoseconds.");
        }

        NativeCheck.Require(native, target);
        var steps = DriveGrouping.Steps(native.Operations.SelectMany(WithoutIdleDisplacements), target);
        bool stateIsWanted = !native.OnlyOutputsMatter;
        var walk = new PulseCompiler(target, steps, native.Modes.Select(_ => LinearMap.Identity), inputs);
        var schedule = walk.Run(slotNs, stateIsWanted);

        // No frame can undo a squeeze. Aiming the gates to end without one moves its error to the input, which is seldom
        // displaced and so suffers less.
        if (stateIsWanted && walk.modes.Any(mode => mode.Squeeze.V != 0))
        {
            schedule = new PulseCompiler(target, steps, walk.modes.Select(mode => mode.CancellingSqueeze), inputs)
                .Run(slotNs, stateIsWanted);
        }

        return schedule with { RandomBits = [.. native.RandomBits.Select(bit => bit.Name)], Outputs = native.Outputs };
    }

    /// <summary>A displacement by nothing gets no pulses, but an ECD keeps its flip.</summary>
    private static IEnumerable<Operation> WithoutIdleDisplacements(Operation op)
    {
        bool idle = op is { Gate: Gate.Displace or Gate.Cd or Gate.Ecd, Slot: null, Alpha.Magnitude: < NativeGates.Negligible };
        return !idle ? [op]
            : op.Gate == Gate.Ecd ? [Operation.On(Gate.X, op.Qubits[0]) with { Condition = op.Condition }]
            : [];
    }

    private Schedule Run(double slotNs, bool stateIsWanted)
    {
        for (int step = 0; step < steps.Count; step++)
        {
            if (steps[step][0] is { Slot: { } slot } gate)
            {
                modeGates.OpenSlot(slot, [.. gate.Modes.Select(mode => modes[mode.Index])], slotNs);
            }
            else
            {
                Play(step);
            }

            if (target.Timing.PausesForFeedback && EndsReadouts(step))
            {
                timeline.Floor = AllFree() + target.Timing.OnGrid(target.Timing.Samples(target.Timing.FeedbackLatencyNs));
            }
        }

        return timeline.ToSchedule(ending.Finish(qubits, modes, stateIsWanted));
    }

    private long AllFree() =>
        qubits.Select(qubit => qubit.Free).Concat(modes.Select(mode => mode.Free)).Append(timeline.Floor).Max();

    /// <summary>Whether this is the last of some readouts in a row, and gates follow.</summary>
    private bool EndsReadouts(int step) => steps[step][0].Gate == Gate.Measure
        && steps.Skip(step + 1).FirstOrDefault(next => next[0].Gate != Gate.Release) is [{ Gate: not Gate.Measure }, ..];

    private void Play(int step)
    {
        var op = steps[step][0];
        string? condition = op.Condition?.Name;
        QubitTrack[] on = [.. op.Qubits.Select(qubit => qubits[qubit.Index])];
        switch (op.Gate)
        {
            case Gate.Displace or Gate.Cd or Gate.Ecd:
                Displace(step);
                break;
            case Gate.CPhase:
                new ControlledPhases(target, timeline, qubitGates)
                    .Play(on, op.Arguments[0], condition, qubit => NextUse(qubit, step));
                break;
            case Gate.Rotate:
                modes[op.Modes[0].Index].Rotate(op.Arguments[0], condition);
                break;
            case Gate.ConditionalRotate:
                modeGates.RotateConditionally(on[0].Couplings[0], op.Arguments[0]);
                break;
            case Gate.Steer:
                var coupling = on[0].Couplings.Single(coupling => coupling.Mode.Index == op.Modes[0].Index);
                optimisedGates.Steer(coupling, op, Sequel.Of(op, steps.Skip(step + 1).SelectMany(group => group)));
                break;
            case Gate.FeedPhase:
                on[0].Apply(PhaseSum.When(condition, op.Angle!));
                break;
            case Gate.Measure:
                qubitGates.Measure(on[0], op.Result!);
                Array.ForEach(modes, mode => mode.Footprint.Read());
                break;
            case Gate.Release when condition is null:
                qubitGates.Release(on[0]);
                break;
            case Gate.Wait:
                modeGates.Wait(on, [.. op.Modes.Select(mode => modes[mode.Index])], op.Arguments[0]);
                break;
            case Gate.Barrier:
                Array.ForEach(qubits, qubitGates.Align);
                timeline.Floor = AllFree();
                if (PreparationLayers.IsEnd(op))
                {
                    ending.EndPreparation(qubits, modes);
                    HoldInputs();
                }

                break;
            case not Gate.Release:
                qubitGates.Apply(on[0], op.Info.Matrix!(op.Arguments), condition, optimisedGates.FlipFor(op));
                break;
        }
    }

    private void HoldInputs()
    {
        foreach (var (mode, input) in modes.Zip(inputs ?? []))
        {
            mode.Hold(input);
        }
    }

    private void Displace(int step)
    {
        var (group, op) = (steps[step], steps[step][0]);
        var mode = modes[op.Modes[0].Index];
        if (target.DirectDrive(op) is not null)
        {
            modeGates.Displace(
                mode,
                [.. group.Select(gate => (gate, gate.Qubits.IsEmpty ? null : qubits[gate.Qubits[0].Index]))]);
        }
        else
        {
            DisplaceEchoed(mode, step);
        }

        foreach (var gate in group.Where(gate => gate.Gate == Gate.Ecd))
        {
            qubitGates.Apply(qubits[gate.Qubits[0].Index], NativeGates.X, gate.Condition?.Name);
        }
    }

    /// <summary>CD(α) = X · CD(−α) · X. Where no later pulse could take in the echo's flip, the pulse before does.</summary>
    private void DisplaceEchoed(ModeTrack mode, int step)
    {
        var op = steps[step][0];
        var qubit = qubits[op.Qubits[0].Index];
        var (between, next) = NextUse(qubit, step);
        bool isLastPulse = next?.Gate is null or Gate.Measure or Gate.Release;
        bool leavesFlip = op is { Gate: Gate.Ecd, Condition: null } ? between.IsFlip() : between.IsPhase();
        var (around, alpha) = qubit.OwesRotation && isLastPulse && leavesFlip
            ? (NativeGates.X, -op.Reach())
            : (QubitMatrix.Identity, op.Reach());
        qubit.Apply(around);
        modeGates.DisplaceEchoed(mode.Couplings.Single(coupling => coupling.Qubit == qubit), op, alpha);
        qubit.Apply(around);
    }

    private QubitUse NextUse(QubitTrack qubit, int step)
    {
        var between = QubitMatrix.Identity;
        var later = steps.Skip(step + 1).SelectMany(group => group);
        foreach (var op in later.Where(op => op.Qubits.Contains(new Qubit(qubit.Index)) && op.Gate != Gate.FeedPhase))
        {
            if (op.Info.Matrix is null || op.Condition is not null)
            {
                return new(between, op);
            }

            between = op.Info.Matrix(op.Arguments) * between;
        }

        return new(between, null);
    }
}
