using System.Runtime.CompilerServices;
using Qcst.Devices;

namespace Qcst.Emulation.Tests;

/// <summary>
/// The schedule format's definition, followed to the letter in a fixed Fock basis: no frames, no splitting and no sharing.
/// It has nothing in common with the engine.
/// </summary>
internal sealed class BruteForcePulses
{
    private readonly Schedule schedule;
    private readonly Target target;
    private readonly int[] sizes, strides;
    private readonly int[][] digits;
    private readonly double[] energies;
    private readonly double radians;

    public BruteForcePulses(Schedule schedule, Target target, int levels)
    {
        (this.schedule, this.target, radians) = (schedule, target, 2e-9 * Math.PI * target.Timing.SampleNs);
        int qubits = target.Qubits.Length, modeSize = (int)Math.Pow(levels, target.Modes.Length);
        sizes = [.. target.Qubits.Select(qubit => qubit.AnharmonicityHz is null ? 2 : 3), .. target.Modes.Select(_ => levels)];
        strides = [.. sizes.Select((_, k) =>
            k < qubits ? sizes.Take(k).Aggregate(modeSize, (a, b) => a * b) : (int)Math.Pow(levels, sizes.Length - 1 - k))];
        int dimension = sizes.Aggregate(1, (a, b) => a * b);
        digits = [.. sizes.Select((size, k) =>
            Enumerable.Range(0, dimension).Select(index => index / strides[k] % size).ToArray())];
        double Pairs(string name, int index) => Level(name)[index] * (Level(name)[index] - 1) / 2.0;
        energies = [.. Enumerable.Range(0, dimension).Select(index => radians * (
            target.Modes.Sum(mode => mode.KerrHz * Pairs(mode.Name, index))
            + target.Qubits.Sum(qubit => (qubit.AnharmonicityHz ?? 0) * Pairs(qubit.Name, index))
            + target.CrossKerr.Sum(pair => pair.KerrHz * Level(pair.First)[index] * Level(pair.Second)[index])
            + target.Dispersive.Sum(
            c => Level(c.Qubit)[index] * ((c.ChiHz * Level(c.Mode)[index]) + (c.ChiPrimeHz * Pairs(c.Mode, index))))))];
    }

    /// <summary>The end of a schedule without bits, in the frames of the channels named after the elements.</summary>
    public JointState FinalState(PureState input)
    {
        var state = Run(Initial(input), 0, 0, []).Single().State;
        foreach (string name in target.Qubits.Select(qubit => qubit.Name).Concat(target.Modes.Select(mode => mode.Name)))
        {
            double angle = FramePhase(name, schedule.Instructions.Length, [])
                + (radians * schedule.DetuningsHz.GetValueOrDefault(name) * schedule.Duration);
            state = [.. state.Zip(Level(name), (amplitude, level) => amplitude * Phasor.Of(angle * level))];
        }

        return new JointState(
            [.. sizes[..target.Qubits.Length]], [.. sizes[target.Qubits.Length..]], [.. new Complex[target.Modes.Length]], state);
    }

    public Distribution Exact(PureState input)
    {
        var tally = new OutcomeTally<double>((a, b) => a + b);
        int patterns = 1 << schedule.RandomBits.Length;
        for (int pattern = 0; pattern < patterns; pattern++)
        {
            var random = schedule.RandomBits.Index()
                .ToImmutableDictionary(bit => bit.Item, bit => (double)((pattern >> bit.Index) & 1));
            foreach (var (bits, state) in Run(Initial(input), 0, 0, random))
            {
                tally.Add([.. schedule.Outputs.Select(output => output.Value.Evaluate(name => bits[name]))],
                    state.Sum(a => a.Norm()) / patterns);
            }
        }

        return new Distribution([], [.. tally.Entries.Select(entry => new Outcome(entry.Values, entry.Total))]);
    }

    private int Element(string name) =>
        target.QubitIndex(name) is >= 0 and var qubit ? qubit : target.Qubits.Length + target.ModeIndex(name);

    private int[] Level(string name) => digits[Element(name)];

    private Complex[] Initial(PureState input)
    {
        var state = new Complex[energies.Length];
        for (int index = 0; index < input.Amplitudes.Length; index++)
        {
            int place = 0;
            for (int mode = input.Levels.Length - 1, rest = index; mode >= 0; rest /= input.Levels[mode--])
            {
                place += rest % input.Levels[mode] * strides[target.Qubits.Length + mode];
            }

            state[place] = input.Amplitudes[index];
        }

        return state;
    }

    private double FramePhase(string channel, int before, ImmutableDictionary<string, double> bits) =>
        schedule.Instructions.Take(before)
        .OfType<ShiftPhase>().Where(shift => shift.Channel == channel).Sum(shift => shift.Phase.Evaluate(name => bits[name]));

    private IEnumerable<(ImmutableDictionary<string, double> Bits, Complex[] State)> Run(
        Complex[] state, long time, int next, ImmutableDictionary<string, double> bits)
    {
        for (; time <= schedule.Duration; time++)
        {
            for (; next < schedule.Instructions.Length && schedule.Instructions[next].Time == time; next++)
            {
                if (schedule.Instructions[next] is Measure measure)
                {
                    return Enumerable.Range(0, 2).SelectMany(value => Run(
                        Read(state, measure.Qubit, value), time, next + 1, bits.Add(measure.Bit, value)));
                }
            }

            state = time < schedule.Duration ? Sample(state, Sounding(time, bits)) : state;
        }

        return [(bits, state)];
    }

    private Complex[] Read(Complex[] state, string qubit, int value)
    {
        var turns = target.Qubits[target.QubitIndex(qubit)].Readout!.ModePhases;
        double Angle(int index) =>
            turns.Sum(turn => (value == 0 ? turn.Value.Ground : turn.Value.Excited) * Level(turn.Key)[index]);
        return [.. state.Select((amplitude, index) =>
            Math.Min(Level(qubit)[index], 1) == value ? amplitude * Phasor.Of(-Angle(index)) : 0)];
    }

    private List<(Channel Channel, Complex Epsilon)> Sounding(long time, ImmutableDictionary<string, double> bits) =>
    [..
        from entry in schedule.Instructions.Index()
        let play = entry.Item as Play
        where play is not null && time >= play.Time && time < play.Time + schedule.Waveforms[play.Waveform].Length
        where play.Conditions.All(test => bits[test.Bit] == (test.IsSet ? 1 : 0))
        let channel = target.ChannelNamed(play.Channel)!
        let angle = play.Phase + FramePhase(play.Channel, entry.Index, bits)
            + (radians * schedule.DetuningsHz.GetValueOrDefault(play.Channel) * (time + 0.5))
        let signal = play.Amplitude * schedule.Waveforms[play.Waveform][(int)(time - play.Time)] * Phasor.Of(angle)
        select (channel, radians * channel.FullScaleHz * Complex.Conjugate(signal))
    ];

    /// <summary>One sample, by the Taylor series of its Hamiltonian as a list of elements.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex[] Sample(Complex[] state, List<(Channel Channel, Complex Epsilon)> drives)
    {
        List<(int Row, int Column, Complex Value)> elements =
            [.. energies.Select((energy, index) => (index, index, (Complex)energy))];
        drives.ForEach(drive => AddDrive(elements, drive.Channel, drive.Epsilon));
        Complex[] sum = [.. state], term = state;
        for (double order = 1, size = 1; size > 1e-22; order++)
        {
            var next = new Complex[sum.Length];
            foreach (var (row, column, h) in elements)
            {
                var x = term[column];
                next[row] += new Complex(
                    (h.Real * x.Imaginary) + (h.Imaginary * x.Real), (h.Imaginary * x.Imaginary) - (h.Real * x.Real));
            }

            (term, size) = (next, 0);
            for (int index = 0; index < sum.Length; index++)
            {
                sum[index] += term[index] /= order;
                size += term[index].Norm();
            }
        }

        return sum;
    }

    private void AddDrive(List<(int Row, int Column, Complex Value)> elements, Channel channel, Complex epsilon)
    {
        int element = Element(channel.Mode ?? channel.Qubits[^1]), stride = strides[element];
        int[] level = digits[element], control = channel.Qubits.IsEmpty ? level : Level(channel.Qubits[0]);
        for (int index = 0; index < level.Length; index++)
        {
            if (channel.Kind == ChannelKind.ControlledPhase)
            {
                elements.Add((index, index, level[index] == 1 && control[index] == 1 ? epsilon.Real : 0));
            }
            else if (level[index] > 0)
            {
                double factor =
                    channel.Kind switch { ChannelKind.Qubit => 0.5, ChannelKind.Mode => 1, _ => 1 - (2 * control[index]) };
                var raise = factor * Math.Sqrt(level[index]) * epsilon;
                elements.Add((index, index - stride, raise));
                elements.Add((index - stride, index, Complex.Conjugate(raise)));
            }
        }
    }
}
