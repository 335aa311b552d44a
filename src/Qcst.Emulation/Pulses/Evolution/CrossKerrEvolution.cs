using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Modes that shift each other, while at most one of them is driven. The others rest in the plain Fock basis, where each of their
/// photon numbers only detunes that one.
/// </summary>
internal sealed class CrossKerrEvolution(Drives drives)
{
    private readonly DeviceRates device = drives.Device;

    /// <summary>Leaves one mode in its displaced frames: the driven one, or else the brightest.</summary>
    public RowState Prepare(RowState state)
    {
        int moving = device.CrossedModes.MaxBy(mode =>
            drives.DrivesMode(mode) ? double.MaxValue : state.Rows.Max(row => row.Offsets[mode].Norm()));
        return device.CrossedModes.Where(mode => mode != moving && !state.IsSpectator(mode))
            .Aggregate(state, (sofar, mode) => sofar.Aligned(mode, 0));
    }

    /// <summary>Evolves all of these modes.</summary>
    public RowState Apply(RowState state, long from, long to)
    {
        int[] active = [.. device.CrossedModes.Where(mode => !state.IsSpectator(mode))];
        int moving = active.FirstOrDefault(mode => drives.DrivesMode(mode) || !state.IsAt(mode, 0), -1);
        var pairs = device.CrossKerr.Where(pair => active.Contains(pair.First) && active.Contains(pair.Second)).ToList();
        foreach (var (first, second, kerr) in pairs.Where(pair => pair.First != moving && pair.Second != moving))
        {
            state = state.Map(row => row with { Block = row.Block.CrossTurned(first, second, kerr * (to - from)) });
        }

        foreach (int mode in active.Where(mode => mode != moving))
        {
            state = new ModeEvolution(drives, mode, from, to).Apply(state);
        }

        return moving < 0 ? state : Move(state, moving, from, to, [.. pairs
            .Where(pair => pair.First == moving || pair.Second == moving)
            .Select(pair => (pair.First + pair.Second - moving, pair.Kerr))]);
    }

    /// <summary>
    /// Cuts each row into one for each photon number of a resting mode, whose offset holds that number meanwhile.
    /// </summary>
    private static RowState Sliced(RowState state, int mode) => state with
    {
        Rows =
        [
            .. from row in state.Rows
               from level in Enumerable.Range(0, row.Block.Levels[mode])
               let slice = row.WithOffset(mode, level) with { Block = row.Block.Slice(mode, level) }
               where slice.Weight > 0
               select slice,
        ],
    };

    private static RowState Stacked(RowState state, int moving, int[] resting)
    {
        var frames = state.Rows.GroupBy(row => row.Pattern)
            .ToDictionary(rows => rows.Key, rows => rows.MaxBy(row => row.Weight).Offsets[moving]);
        state = state.Rework((row, work) =>
        {
            var moved = row.Displaced(moving, -frames[row.Pattern]);
            return work.Apply(moved, moving, line => line.Displace(moved.Offsets[moving]))
                .WithOffset(moving, frames[row.Pattern]);
        });
        return state with { Rows = [.. state.Rows.GroupBy(row => row.Pattern).Select(rows => Stacked([.. rows], resting))] };
    }

    private static Row Stacked(Row[] slices, int[] resting)
    {
        int[] each = FockBlock.Covering(slices), levels = [.. each];
        Array.ForEach(resting, mode => levels[mode] = 1 + slices.Max(slice => (int)slice.Offsets[mode].Real));
        var data = FockBlock.Allocate(slices[0].Block.Columns, levels);
        int[] places = new int[slices[0].Block.Columns * FockBlock.SizeOf(each)];
        for (int index = 0; index < places.Length; index++)
        {
            int rest = index, stride = 1;
            for (int mode = levels.Length - 1; mode >= 0; rest /= each[mode], stride *= levels[mode--])
            {
                places[index] += rest % each[mode] * stride;
            }

            places[index] += rest * stride;
        }

        foreach (var (_, factor, offsets, block) in slices)
        {
            int start = resting.Sum(mode => (int)offsets[mode].Real * FockBlock.SizeOf(levels.AsSpan(mode + 1)));
            var values = block.In(each);
            for (int index = 0; index < values.Length; index++)
            {
                data[start + places[index]] = (LeanComplex)factor * (LeanComplex)values[index];
            }
        }

        var row = slices[0] with { Factor = 1, Block = new FockBlock(levels, data) };
        return resting.Aggregate(row, (sofar, mode) => sofar.WithOffset(mode, 0));
    }

    private RowState Move(RowState state, int moving, long from, long to, (int Mode, double Kerr)[] partners)
    {
        int[] resting = [.. partners.Select(partner => partner.Mode)];
        var evolution = new ModeEvolution(drives, moving, from, to)
        {
            ShiftOf = row => partners.Sum(partner => partner.Kerr * row.Offsets[partner.Mode].Real),
        };
        return Stacked(evolution.Apply(resting.Aggregate(state, Sliced)), moving, resting);
    }
}
