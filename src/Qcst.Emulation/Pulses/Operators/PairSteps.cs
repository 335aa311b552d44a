using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// What each step of a timeline does, with noise, to operators on one qubit and the first mode. States go forwards, and effects
/// backwards by the adjoint map. A stretch is cut into short slices, whose unitaries come from the noiseless engine, with the
/// Lindblad terms between them.
/// </summary>
/// <param name="timeline">The steps, with the noise.</param>
/// <param name="quiet">The same steps without it.</param>
/// <param name="qubit">The qubit.</param>
internal sealed class PairSteps(Timeline timeline, Branching quiet, int qubit)
{
    // The chance of a jump in one slice stays under this, so that first order will do.
    private const double LikeliestJump = 4e-3;

    private const int SlicesAtOnce = 16;

    private static readonly Accuracy ForUnitaries = new(1e-11, 3e-5, 0.02);

    private readonly QubitRates rates = timeline.Device.Qubits[qubit];

    public int QubitLevels => rates.Levels;

    /// <summary>Within a slice, χ turns the highest coherence by half a cycle at most.</summary>
    public long Slices(Stretch stretch, int levels)
    {
        var mode = timeline.Device.Modes[0];
        double turn = levels * mode.Couplings.Sum(coupling => Math.Abs(coupling.Shift.Frequency)) / Math.PI;
        double jumps = new PairJumps(rates, mode.Noise, levels).Fastest / LikeliestJump;
        return (long)Math.Clamp(Math.Ceiling(stretch.Length * Math.Max(turn, jumps)), 1, stretch.Length);
    }

    /// <summary>The same operator on more levels of the mode, or cut down to fewer.</summary>
    public Slab Resized(Slab op, int levels)
    {
        int before = op.Rows / QubitLevels, kept = Math.Min(before, levels);
        var resized = before == levels ? op : new Slab(QubitLevels * levels, QubitLevels * levels);
        for (int block = 0; block < QubitLevels * QubitLevels && before != levels; block++)
        {
            var (row, column) = Math.DivRem(block, QubitLevels);
            resized.Place(op.Part(row * before, kept, column * before, kept), row * levels, column * levels);
        }

        return resized;
    }

    /// <summary>Takes some operators of one size through a step, given the bits that it reads and writes.</summary>
    public Slab[] Through(TimelineStep step, bool[] bits, Slab[] operators, bool backwards)
    {
        int levels = operators[0].Rows / QubitLevels;
        var controller = Controller.AtStart(timeline) with { Bits = bits };
        Slab[] Times(Func<int, int, Complex> factor)
        {
            var factors = Tabulated(operators[0].Rows, factor);
            return Workers.Map(
                operators.Length, true, k => Multiplied(operators[k], factors, backwards, new(factors.Rows, factors.Rows)));
        }

        switch (step)
        {
            case CoinToss:
                return Times((_, _) => 0.5);
            case QubitReading reading:
                bool recorded = bits[reading.Bit];
                return Times((row, column) => Read(reading, recorded, Math.DivRem(row, levels), Math.DivRem(column, levels)));
            case FrameShift shift:
                var (channel, angle) = (timeline.Device.Channels[shift.Channel], timeline.Angle(shift, bits));
                int Count(int index) => channel.Qubit == qubit ? index / levels : channel.Mode == 0 ? index % levels : 0;
                Complex[] turns = [.. Enumerable.Range(0, operators[0].Rows).Select(index => Phasor.Of(angle * Count(index)))];
                return Times((row, column) => turns[row] * Complex.Conjugate(turns[column]));
            case Stretch stretch:
                return Evolved(stretch, new Drives(quiet.Timeline.Device, stretch, controller), operators, backwards);
            default:
                var gate = new Unitary(MatrixOf(quiet.Advance(new(controller, Basis(levels)), step).State, levels), backwards);
                return [.. operators.Select(op => gate.Apply(op, new(op.Rows, op.Rows), new(op.Rows, op.Rows)))];
        }
    }

    private static Slab Tabulated(int size, Func<int, int, Complex> element)
    {
        var table = new Slab(size, size);
        for (int index = 0; index < size * size; index++)
        {
            table[index / size, index % size] = element(index / size, index % size);
        }

        return table;
    }

    /// <summary>Element by element, with the factors conjugated if backwards.</summary>
    [MethodImpl(Simd.Kernel)]
    private static Slab Multiplied(Slab op, Slab factors, bool backwards, Slab result)
    {
        var sign = new Vector<double>(backwards ? -1 : 1);
        for (int row = 0, stride = op.Stride; row < op.Rows; row++)
        {
            for (int at = 2 * row * stride; at < ((2 * row) + 1) * stride; at += Vector<double>.Count)
            {
                Vector<double> re = new(op.Data, at), im = new(op.Data, at + stride);
                Vector<double> a = new(factors.Data, at), b = sign * new Vector<double>(factors.Data, at + stride);
                ((a * re) - (b * im)).CopyTo(result.Data, at);
                ((a * im) + (b * re)).CopyTo(result.Data, at + stride);
            }
        }

        return result;
    }

    /// <summary>The true result keeps its own block, turns and blurs the mode, and is recorded rightly or not.</summary>
    private Complex Read(QubitReading reading, bool recorded, (int Level, int Photons) row, (int Level, int Photons) column)
    {
        bool excited = row.Level > 0;
        int apart = row.Photons - column.Photons;
        var kick = Array.Find(reading.Kicks, kick => kick.Mode == 0);
        double error = excited ? rates.Error1 : rates.Error0, blur = Math.Exp(-Math.Pow(kick.Blur * apart, 2) / 2);
        return excited != (column.Level > 0)
            ? 0
            : (recorded == excited ? 1 - error : error) * blur * Phasor.Of(-apart * (excited ? kick.Excited : kick.Ground));
    }

    private Slab[] Evolved(Stretch stretch, Drives drives, Slab[] operators, bool backwards)
    {
        int size = operators[0].Rows, levels = size / QubitLevels;
        var (jumps, evolution) = (new PairJumps(rates, timeline.Device.Modes[0].Noise, levels), quiet.Evolution(drives));
        var basis = evolution.Prepare(Basis(levels));
        long count = Slices(stretch, levels);
        Unitary Slice(long from, long to) => new(MatrixOf(evolution.Run(basis, from, to), levels), backwards);

        // Undriven slices of one length are all the same.
        bool isIdle = drives is { OnQubits: [], OnModes: [] };
        long shortest = stretch.Length / count;
        Unitary[] idle = isIdle ? [Slice(0, shortest), Slice(0, Math.Min(shortest + 1, stretch.Length))] : [];
        var slices = Enumerable.Range(0, (int)count)
            .Select(k => (From: stretch.Length * k / count, To: stretch.Length * (k + 1) / count));
        Slab[] results = [.. operators.Select(op => op.Part(0, size, 0, size))];
        foreach (var batch in (backwards ? slices.Reverse() : slices).Chunk(isIdle ? (int)count : SlicesAtOnce))
        {
            var unitaries = isIdle
                ? Array.ConvertAll(batch, slice => idle[slice.To - slice.From - shortest])
                : Workers.Map(batch.Length, true, k => Slice(batch[k].From, batch[k].To));
            results = Workers.Map(results.Length, true, k =>
            {
                Slab op = results[k], other = new(size, size), scratch = new(size, size);
                for (int index = 0; index <= batch.Length; index++)
                {
                    // Each slice has half of its Lindblad terms on each side.
                    var around = batch[Math.Max(0, index - 1)..Math.Min(batch.Length, index + 1)];
                    jumps.Apply(op, around.Sum(slice => slice.To - slice.From) / 2.0, backwards, other);
                    op = index < batch.Length ? unitaries[index].Apply(other, scratch, op) : other;
                }

                return op;
            });
        }

        return results;
    }

    /// <summary>Each state of the qubit and the mode as a column.</summary>
    private RowState Basis(int levels)
    {
        var vacuum = RowState.Of(PureState.Vacuum, timeline.Device.Modes.Length, ForUnitaries);
        var first = vacuum.Rows[0];
        var rows = ColumnLayout.Unpack(
            Slab.Identity(QubitLevels * levels).RowByRow(), Patterns(), first.Block.LevelsWith(0, levels), first.Offsets);
        return vacuum with { Rows = rows };
    }

    private Pattern[] Patterns() => JointSystem.PatternsOf(timeline.Device, [qubit], default);

    /// <summary>What has left the levels is cut off, and shows in the end as missing weight.</summary>
    private Slab MatrixOf(RowState evolved, int levels)
    {
        var rows = evolved.Aligned(0, 0).Rows;
        int[] held = FockBlock.Covering(rows);
        var (columns, size) = (ColumnLayout.Pack(rows, Patterns(), held), QubitLevels * held[0]);
        return Tabulated(QubitLevels * levels, (row, column) =>
            row % levels < held[0] ? columns[(column * size) + (row / levels * held[0]) + (row % levels)] : 0);
    }

    /// <summary>X → U X U†, or U† X U if backwards.</summary>
    private sealed class Unitary
    {
        private readonly Slab left, right;
        private readonly Slab? factors;

        public Unitary(Slab matrix, bool backwards)
        {
            (left, right) = backwards ? (matrix.Adjoint(), matrix) : (matrix, matrix.Adjoint());
            double onDiagonal = Enumerable.Range(0, left.Rows).Sum(index => left[index, index].Norm());
            bool isDiagonal = left.Norm(0, left.Rows) - onDiagonal < 1e-12;
            factors = isDiagonal ? Tabulated(left.Rows, (row, column) => left[row, row] * right[column, column]) : null;
        }

        public Slab Apply(Slab op, Slab scratch, Slab result)
        {
            if (factors is not null)
            {
                return Multiplied(op, factors, backwards: false, result);
            }

            Array.Clear(scratch.Data);
            Array.Clear(result.Data);
            SlabProduct.Add(left, op, scratch);
            SlabProduct.Add(scratch, right, result);
            return result;
        }
    }
}
