using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Emulation;

/// <summary>Follows every record of bits with a density matrix, which is exact with noise but only fits small systems.</summary>
internal sealed class DensityWalk
{
    private const double FaintestBranch = 1e-12;

    private readonly Timeline timeline;
    private readonly DeviceRates device;
    private readonly int[] qubits;

    public DensityWalk(Timeline timeline)
    {
        (this.timeline, device) = (timeline, timeline.Device);
        var driven = timeline.Steps.OfType<Stretch>().SelectMany(stretch => stretch.Tones)
            .Select(tone => device.Channels[tone.Shape.Channel])
            .Where(channel => channel.Kind == ChannelKind.Qubit).Select(channel => channel.Qubit).ToHashSet();
        qubits = [.. Enumerable.Range(0, device.Qubits.Length)
            .Where(qubit => driven.Contains(qubit) || device.Qubits[qubit].Noise.Up > 0)];
    }

    /// <inheritdoc cref="DensityCost.UpTo"/>
    public double Work(Branching noiseless, InputState input, double mostWork) =>
        new DensityCost(timeline, qubits).UpTo(mostWork, noiseless, Mixture(input, Accuracy.Statistical with { Tail = 1e-12 }));

    /// <summary>
    /// The bits, probability and normalised state of each record, after some steps. Faint records have no state.
    /// </summary>
    public List<(bool[] Bits, double Probability, DensityState? State)> Run(InputState input, TimelineStep[] steps)
    {
        var state = DensityState.Of(Mixture(input, Accuracy.Fine), qubits, JointSystem.PatternsOf(device, qubits, default));
        return Descend(steps, 0, Controller.AtStart(timeline), 1, state);
    }

    /// <summary>A column for each term.</summary>
    private RowState Mixture(InputState input, Accuracy accuracy)
    {
        var terms = Compression.InOneFrame(
            [.. input.Components.Select(term =>
                RowState.Of(term.State, device.Modes.Length, accuracy).Times(Math.Sqrt(term.Weight)))]);
        int[] levels = FockBlock.Covering([.. terms.Select(term => term.Rows[0])]);
        Complex[] columns = [.. terms.SelectMany(term => ColumnLayout.Pack(term.Rows, [default], levels))];
        return terms[0] with { Rows = ColumnLayout.Unpack(columns, [default], levels, terms[0].Centres) };
    }

    private List<(bool[], double, DensityState?)> Descend(
        TimelineStep[] steps, int from, Controller controller, double probability, DensityState state)
    {
        for (int index = from; index < steps.Length; index++)
        {
            switch (steps[index])
            {
                case Stretch stretch:
                    state = state.Evolve(new Drives(device, stretch, controller));
                    break;
                case FrameShift shift:
                    (controller, state) = controller.Shift(timeline, shift, state);
                    break;
                case SlotFill slot:
                    state = DensityState.Of(SlotGates.Apply(state.ToColumns(), slot, device), qubits, state.Patterns);
                    break;
                case SplitStep split:
                    return [.. Workers.Map(2, true, value =>
                    {
                        var child = Result(
                            split, value == 1, state, steps == timeline.OutcomeSteps && index == timeline.LastReading);
                        var (next, chance) = (controller.WithBit(split.Bit, value == 1), child.Weight);
                        return probability * chance < FaintestBranch
                            ? [(next.Bits, Math.Max(probability * chance, 0), null)]
                            : Descend(steps, index + 1, next, probability * chance, child.Times(1 / chance));
                    }).SelectMany(records => records)];
            }
        }

        return [(controller.Bits, probability, state)];
    }

    private DensityState Result(SplitStep step, bool value, DensityState state, bool isLast)
    {
        if (step is not QubitReading { Qubit: var qubit, Kicks: var kicks })
        {
            return state.Times(0.5);
        }

        var (_, _, _, error0, error1) = device.Qubits[qubit];
        var read = value ? state.Projected(qubit, error0, 1 - error1) : state.Projected(qubit, 1 - error0, error1);
        return isLast ? read : kicks.Aggregate(read, (sofar, kick) => sofar.Kicked(qubit, kick));
    }
}
