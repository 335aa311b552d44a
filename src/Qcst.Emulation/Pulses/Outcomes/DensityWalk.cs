using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Emulation;

/// <summary>Follows every record of bits with a density matrix, which is exact with noise but only fits small systems.</summary>
internal sealed class DensityWalk
{
    private const double FaintestBranch = 1e-12;
    private const int LargestDimension = 1024;

    private readonly Timeline timeline;
    private readonly DeviceRates device;
    private readonly int[] qubits;

    public DensityWalk(Timeline timeline)
    {
        (this.timeline, device) = (timeline, timeline.Device);
        var driven = timeline.Steps.OfType<Stretch>().SelectMany(stretch => stretch.Tones).Select(tone => device.Channels[tone.Shape.Channel])
            .Where(channel => channel.Kind == ChannelKind.Qubit).Select(channel => channel.Qubit).ToHashSet();
        qubits = [.. Enumerable.Range(0, device.Qubits.Length).Where(qubit => driven.Contains(qubit) || device.Qubits[qubit].Noise.Up > 0)];
    }

    /// <summary>Whether the work, in matrix elements times evaluations of the master equation, stays within a limit.</summary>
    /// <param name="noiseless">The same schedule without noise. One of its branches shows how many levels the modes need.</param>
    /// <param name="input">The input.</param>
    /// <param name="mostWork">The limit.</param>
    public bool Fits(Branching noiseless, InputState input, double mostWork)
    {
        double patterns = qubits.Aggregate(1.0, (count, qubit) => count * device.Qubits[qubit].Levels), work = 0, branches = 1;
        var branch = noiseless.Start(Mixture(input, Accuracy.Statistical));
        foreach (var step in timeline.Steps)
        {
            if (step is SplitStep split)
            {
                (branch, branches) = (Branching.Split(branch, split).MaxBy(child => child.State.Weight)!, 2 * branches);
                continue;
            }

            branch = noiseless.Advance(branch, step, null);
            double[] levels = [.. device.Modes.Select((_, mode) => Levels(branch.State, mode))];
            double dimension = levels.Aggregate(patterns, (product, count) => product * count);
            work += branches * dimension * dimension * (step is Stretch stretch ? Evaluations(stretch, levels) : 1);
            if (dimension > LargestDimension || work > mostWork)
            {
                return false;
            }
        }

        return branches <= 1 << 16;
    }

    /// <summary>The bits, probability and normalised state of each record, after some steps. Faint records have no state.</summary>
    public List<(bool[] Bits, double Probability, DensityState? State)> Run(InputState input, TimelineStep[] steps)
    {
        var state = DensityState.Of(Mixture(input, Accuracy.Fine), qubits, JointSystem.PatternsOf(device, qubits, default));
        return Descend(steps, 0, Controller.AtStart(timeline), 1, state);
    }

    private static double Levels(RowState state, int mode)
    {
        var mean = state.Rows.Aggregate(Complex.Zero, (sum, row) => sum + (row.Weight * row.Offsets[mode])) / state.Weight;
        return state.Rows.Max(row => Math.Pow(Math.Sqrt(row.Block.Levels[mode] + 2) + (1.5 * (row.Offsets[mode] - mean).Magnitude), 2));
    }

    private double Evaluations(Stretch stretch, double[] levels)
    {
        double rate = qubits.Sum(qubit => device.Qubits[qubit].JumpRate(2)) + device.Modes.Select((mode, index) =>
        {
            var shift = mode.Couplings.Aggregate(default(Spectrum), (sum, coupling) => sum + coupling.Shift);
            double count = levels[index], kerr = Math.Abs(mode.Kerr) + Math.Abs(shift.Kerr) + mode.Noise.Dephasing;
            return count * ((2 * Math.Abs(shift.Frequency)) + mode.Noise.Down + mode.Noise.Up + (kerr * count));
        }).Sum();
        bool turnsQubit = stretch.Tones.Any(tone => device.Channels[tone.Shape.Channel].Kind == ChannelKind.Qubit);
        return 4 + (stretch.Length * ((6 * rate) + (turnsQubit ? 16 : stretch.Tones.Length > 0 ? 4 : 0)));
    }

    private RowState Mixture(InputState input, Accuracy accuracy)
    {
        var start = Controller.AtStart(timeline);
        SharedBranch[] terms = [.. input.Components.Select(term =>
            new SharedBranch(new PulseBranch(start, RowState.Of(term.State, device.Modes.Length, accuracy).Times(Math.Sqrt(term.Weight))), []))];
        return (terms is [var only] ? only : Compression.Merge(terms, start)).Branch.State;
    }

    private List<(bool[], double, DensityState?)> Descend(TimelineStep[] steps, int from, Controller controller, double probability, DensityState state)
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
                        var child = Result(split, value == 1, state);
                        var (next, chance) = (controller.WithBit(split.Bit, value == 1), child.Weight);
                        return probability * chance < FaintestBranch
                            ? [(next.Bits, Math.Max(probability * chance, 0), null)]
                            : Descend(steps, index + 1, next, probability * chance, child.Times(1 / chance));
                    }).SelectMany(records => records)];
            }
        }

        return [(controller.Bits, probability, state)];
    }

    private DensityState Result(SplitStep step, bool value, DensityState state)
    {
        if (step is not QubitReading { Qubit: var qubit })
        {
            return state.Times(0.5);
        }

        var (_, _, _, error0, error1) = device.Qubits[qubit];
        return value ? state.Projected(qubit, error0, 1 - error1) : state.Projected(qubit, 1 - error0, error1);
    }
}
