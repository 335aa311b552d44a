using System.Collections.Concurrent;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Drives a qubit while the modes that it is coupled to are undriven and in the plain Fock basis. Photon numbers are then
/// conserved, and each only detunes the qubit, so the propagator is one small matrix for each level.
/// </summary>
internal sealed class QubitEvolution(DeviceRates device)
{
    private const int MostUnchecked = 1 << 20;

    // An element is nine complex numbers, so the cache stays under 150 MB.
    private const int MostCachedElements = 1 << 20, Overhead = 16;

    private readonly ConcurrentDictionary<(ToneShape Shape, double Shift, int From, int To), Propagator> cache = new();
    private long cachedElements;

    public RowState Apply(RowState state, Drive drive, double shift, int from, int to)
    {
        int qubit = drive.Channel.Qubit;
        var groups = state.Groups(1UL << qubit);
        int[] cover = FockBlock.Covering(state.Rows);
        if (state.Rows.Length * (long)FockBlock.SizeOf(cover) * state.Columns > MostUnchecked)
        {
            MemoryBudget.Require(
                16.0 * (1 + device.Qubits[qubit].Levels) * state.Amplitudes,
                "the state of the qubits and modes",
                RowState.Remedy);
        }

        bool shareLevels = device.CoupledModes[qubit].Length > 0 && cover.Length > 1;
        var table = Table(drive, shift, from, to, cover);
        var turn = Phasor.Of(-drive.Phase);
        var mixed = Workers.Map(groups.Length, groups.Length >= 64, index =>
            Mix(groups[index], shareLevels ? cover : FockBlock.Covering(groups[index]), qubit, table, turn));
        return state with { Rows = mixed.Length == 1 ? mixed[0] : [.. mixed.SelectMany(rows => rows)] };
    }

    /// <summary>The propagator at phase 0, for each amplitude of a column, or just once if the qubit has no coupling.</summary>
    private Complex[][] Table(Drive drive, double shift, int from, int to, int[] levels)
    {
        levels = device.CoupledModes[drive.Channel.Qubit].Length == 0 ? [] : levels;

        // Quantum jumps cut a pulse anywhere, and such parts never come again.
        bool reusable = to - from == drive.Shape.Length || !device.Decoheres || drive.Shape.Length <= 8;
        var key = (drive.Shape, shift, from, to);
        var table = reusable ? cache.GetValueOrDefault(key) : null;
        if (table is null || table.Levels.Where((count, mode) => count < levels[mode]).Any())
        {
            int[] wanted = [.. levels.Select((count, mode) => Math.Max(count, table?.Levels[mode] ?? 0))];

            // Tables for other shapes of the modes can make the cover of them all far larger than any.
            table = Compute(drive, shift, from, to, FockBlock.SizeOf(wanted) > 8 * FockBlock.SizeOf(levels) ? levels : wanted);
            if (reusable && Interlocked.Add(ref cachedElements, table.Elements[0].Length + Overhead) < MostCachedElements)
            {
                cache[key] = table;
            }
        }

        // Only along the first mode does a table for more levels begin with the table for fewer.
        return levels.Length <= 1
            ? table.Elements
            : Array.ConvertAll(table.Elements, element => FockBlock.Resized(element, table.Levels, levels));
    }

    private Propagator Compute(Drive drive, double shift, int from, int to, int[] levels)
    {
        // Whole vectors of levels, so that an entry does not depend on how far the table goes.
        int last = Array.FindLastIndex(levels, count => count > 1);
        levels = [.. levels.Select((count, mode) => mode == last ? Simd.Padded(count) : count)];
        double[] detunings = [.. Enumerable.Repeat(shift, FockBlock.SizeOf(levels))];
        foreach (var (mode, spectrum) in device.CoupledModes[drive.Channel.Qubit])
        {
            int stride = FockBlock.SizeOf(levels.AsSpan(mode + 1));
            for (int index = 0; index < detunings.Length; index++)
            {
                detunings[index] += spectrum.Energy(index / stride % levels[mode]);
            }
        }

        var samples = new Complex[drive.Shape.Length];
        drive.Shape.Write(samples, drive.Channel, 0);
        return new(levels, QubitPropagator.Of(device.Qubits[drive.Channel.Qubit], samples.AsSpan(from..to), detunings));
    }

    private Row[] Mix(Row[] group, int[] levels, int qubit, Complex[][] table, Complex turn)
    {
        // A row that is only short in the first mode needs no padding.
        int size = FockBlock.SizeOf(levels), columns = group[0].Block.Columns;
        var inputs = Array.ConvertAll(
            group, row => levels.Length <= 1 ? row.Block.Data : row.Block.In([row.Block.Levels[0], .. levels[1..]]));
        var rows = new Row[device.Qubits[qubit].Levels];

        // A pulse of phase φ is the pulse of phase 0 between e^{iφk} and e^{−iφk}.
        ReadOnlySpan<Complex> turns = [1, turn, turn * turn];
        for (int level = 0; level < rows.Length; level++)
        {
            var data = new Complex[columns * size];
            for (int k = 0; k < group.Length; k++)
            {
                int before = group[k].Pattern[qubit], length = inputs[k].Length / columns;
                var (factor, element) = (group[k].Factor * Complex.Conjugate(turns[before]), table[(3 * level) + before]);
                for (int column = 0; column < columns; column++)
                {
                    if (element.Length == 1)
                    {
                        ComplexSpans.Add(
                            data.AsSpan(column * size, length), factor * element[0], inputs[k].AsSpan(column * length));
                    }
                    else
                    {
                        ComplexSpans.Add(data.AsSpan(column * size, length), factor, element, inputs[k].AsSpan(column * length));
                    }
                }
            }

            rows[level] =
                new Row(group[0].Pattern.With(qubit, level), turns[level], group[0].Offsets, new FockBlock(levels, data));
        }

        return rows;
    }

    private sealed record Propagator(int[] Levels, Complex[][] Elements);
}
