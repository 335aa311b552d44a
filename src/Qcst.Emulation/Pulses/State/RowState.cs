using System.Runtime.InteropServices;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// A pure state of the device, not normalised, as one row for each pattern of the qubits that has any weight. A qubit that is
/// untouched or has been measured therefore costs nothing, and each row's modes sit in a displaced frame of their own.
/// </summary>
/// <param name="Rows">At least one.</param>
/// <param name="Centres">For each mode, a point that follows its classical drive. Quantum jumps are taken about it.</param>
/// <param name="Accuracy">How finely the state is kept.</param>
internal sealed record RowState(Row[] Rows, Complex[] Centres, Accuracy Accuracy) : IFramed<RowState>
{
    public const string Remedy = "Use fewer qubits and modes, or smaller displacements.";

    /// <summary>The share of the weight that cuts have lost so far.</summary>
    public double Lost { get; init; }

    /// <summary>A bit for each mode that can no longer affect an outcome. Its levels only label the terms of a mixture.</summary>
    public ulong Spectators { get; init; }

    public int Columns => Rows[0].Block.Columns;

    public double Weight
    {
        get
        {
            double weight = 0;
            foreach (ref readonly var row in Rows.AsSpan())
            {
                weight += row.Weight;
            }

            return weight;
        }
    }

    /// <summary>The weight that may be cut from one row at a time.</summary>
    public double Cut => Accuracy.Tail * Weight / Rows.Length;

    public long Amplitudes => Rows.Sum(row => (long)row.Block.Data.Length);

    /// <summary>Qubits in |0⟩ and the first modes in a state. The other modes are empty.</summary>
    public static RowState Of(PureState state, int modes, Accuracy accuracy)
    {
        int spare = modes - state.Levels.Length;
        if (spare < 0 && (state.Amplitudes.Length > 1 || state.Offsets.Any(offset => offset != 0)))
        {
            throw new QcstException(
                $"the input state has {state.Levels.Length} modes and the target has {modes}",
                "Give a state for the target's modes.");
        }

        int[] levels = [.. state.Levels.Concat(Enumerable.Repeat(1, modes)).Take(modes)];
        Complex[] offsets = [.. state.Offsets.Concat(new Complex[modes]).Take(modes)];
        return new([new Row(default, 1, offsets, new FockBlock(levels, [.. state.Amplitudes]))], offsets, accuracy);
    }

    public bool IsSpectator(int mode) => ((Spectators >> mode) & 1) != 0;

    public RowState Map(Converter<Row, Row> change) => this with { Rows = Array.ConvertAll(Rows, change) };

    public RowState Times(Complex factor) => Map(row => row.Times(factor));

    public RowState Normalised() => Times(1 / Math.Sqrt(Weight));

    public RowState WithCentre(int mode, Complex centre)
    {
        Complex[] centres = [.. Centres];
        centres[mode] = centre;
        return this with { Centres = centres };
    }

    public RowState TurnQubit(int qubit, double angle)
    {
        var turn = Phasor.Of(angle);
        return Map(row => row.Pattern[qubit] switch { 0 => row, 1 => row.Times(turn), _ => row.Times(turn * turn) });
    }

    public RowState TurnMode(int mode, double angle) =>
        IsSpectator(mode) || angle == 0 ? this : Map(row => row.Precessed(mode, new Spectrum(-angle, 0), 0))
            .WithCentre(mode, Centres[mode] * Phasor.Of(angle));

    /// <summary>Whether a mode's centre and all its offsets are at one point.</summary>
    public bool IsAt(int mode, Complex point) =>
        Centres[mode] == point && Array.TrueForAll(Rows, row => row.Offsets[mode] == point);

    /// <summary>The part in which a qubit reads 0 or 1, or null if there is none.</summary>
    public RowState? Project(int qubit, bool excited) =>
        Array.FindAll(Rows, row => (row.Pattern[qubit] > 0) == excited) is { Length: > 0 } rows
            ? this with { Rows = rows }
            : null;

    /// <summary>Drops the rows that have next to no weight.</summary>
    public RowState Pruned()
    {
        double cut = Cut;
        return !Array.Exists(Rows, row => row.Weight < cut) ? this : this with
        {
            Rows = Array.FindAll(Rows, row => row.Weight >= cut),
            Lost = Lost + (Rows.Sum(row => row.Weight < cut ? row.Weight : 0) / Weight),
        };
    }

    /// <summary>Makes each row anew with work on its lines, and accounts for the tails that are cut.</summary>
    public RowState Rework(Func<Row, LineWork, Row> change)
    {
        var work = new LineWork(Cut);
        return this with { Rows = work.Map(Rows, change), Lost = Lost + (work.Lost / (Weight + double.Epsilon)) };
    }

    /// <summary>The same state, with a mode of every row in one displaced frame.</summary>
    public RowState Aligned(int mode, Complex offset)
    {
        if (Array.TrueForAll(Rows, row => row.Offsets[mode] == offset))
        {
            return Centres[mode] == offset ? this : WithCentre(mode, offset);
        }

        if (Rows.Length >= 64 || Centres.Length > 1)
        {
            MemoryBudget.Require(
                2 * 16 * Rows.Sum(row => (double)row.Block.Data.Length / row.Block.Levels[mode]
                    * Fock.LevelsAfter((row.Offsets[mode] - offset).Magnitude, row.Block.Levels[mode])),
                "the state of the qubits and modes",
                Remedy);
        }

        return Rework((row, work) =>
        {
            var moved = row.Displaced(mode, -offset);
            return work.Apply(moved, mode, line => line.Displace(moved.Offsets[mode])).WithOffset(mode, offset);
        }).WithCentre(mode, offset);
    }

    /// <summary>
    /// The same state, with a mode of every row in one frame: the one that they share, or else one near the mean.
    /// </summary>
    public RowState Aligned(int mode) =>
        Aligned(mode,
            Array.TrueForAll(Rows, row => row.Offsets[mode] == Rows[0].Offsets[mode]) ? Rows[0].Offsets[mode] : NearMean(mode));

    /// <summary>The same state, with all the rows in the same frames.</summary>
    public RowState Aligned() => Enumerable.Range(0, Centres.Length).Aggregate(this, (state, mode) => state.Aligned(mode));

    /// <summary>⟨a⟩, or the origin if that is nearly as good a frame.</summary>
    public Complex NearMean(int mode)
    {
        Complex sum = 0;
        foreach (var row in Rows)
        {
            sum += (row.Weight * row.Offsets[mode]) + (row.Factor.Norm() * row.Block.MeanAmplitude(mode));
        }

        var mean = sum / Weight;
        return mean.Norm() > 1 ? mean : 0;
    }

    /// <summary>The rows that differ only in the levels of some qubits, in order of first appearance.</summary>
    public Row[][] Groups(ulong qubits)
    {
        if (Array.TrueForAll(Rows, row => row.Pattern.Without(qubits) == Rows[0].Pattern.Without(qubits)))
        {
            return [Rows];
        }

        // GroupBy takes as long as a pulse on these rows does.
        var places = new Dictionary<Pattern, int>(Rows.Length);
        int[] homes = new int[Rows.Length], sizes = new int[Rows.Length];
        for (int index = 0; index < Rows.Length; index++)
        {
            ref int place = ref CollectionsMarshal.GetValueRefOrAddDefault(
                places, Rows[index].Pattern.Without(qubits), out bool known);
            sizes[homes[index] = place = known ? place : places.Count - 1]++;
        }

        var groups = Array.ConvertAll(sizes[..places.Count], size => new Row[size]);
        for (int index = Rows.Length - 1; index >= 0; index--)
        {
            groups[homes[index]][--sizes[homes[index]]] = Rows[index];
        }

        return groups;
    }

    /// <summary>One column on its own.</summary>
    public RowState Column(int index) => Map(row => row with
    {
        Block = new FockBlock(row.Block.Levels, row.Block.Data[(index * row.Block.Size)..((index + 1) * row.Block.Size)]),
    });

    /// <summary>A state of one column, dense.</summary>
    public JointState ToJointState(int qubits)
    {
        var state = Aligned();
        int[] levels = FockBlock.Covering(state.Rows);
        int[] qubitLevels = [.. Enumerable.Range(0, qubits).Select(qubit => 1 + Rows.Max(row => row.Pattern[qubit]))];
        var amplitudes = FockBlock.Allocate(1, [.. qubitLevels, .. levels]);
        int size = FockBlock.SizeOf(levels);
        foreach (var row in state.Rows)
        {
            int index = Enumerable.Range(0, qubits).Reverse()
                .Aggregate(0, (high, qubit) => (high * qubitLevels[qubit]) + row.Pattern[qubit]);
            ComplexSpans.Add(amplitudes.AsSpan(index * size, size), row.Factor, row.Block.In(levels));
        }

        return new JointState([.. qubitLevels], [.. levels], [.. state.Centres], amplitudes) { EdgeWeight = state.Lost };
    }
}
