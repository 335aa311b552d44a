using Qcst.Devices;

namespace Qcst.Formats;

/// <summary>The patterns of a shot's bits that an export is run for.</summary>
internal static class BitPatterns
{
    private const int MostBitsTriedInFull = 8;
    private const int SeededPatterns = 32;

    /// <summary>
    /// Every pattern of a few bits. Of more: none set, all set, each alone, every table entry, and seeded others.
    /// </summary>
    public static IEnumerable<bool[]> For(Schedule schedule)
    {
        var bits = schedule.Bits;
        if (bits.Length <= MostBitsTriedInFull)
        {
            // The first comes again at the end, so that even a schedule with no bits is seen to follow another shot.
            return Entries(bits).Append(new bool[bits.Length]);
        }

        var random = new Random(1);
        var tables = schedule.Instructions.OfType<ShiftPhase>().Select(shift => shift.Phase.Table?.Bits ?? []);
        IEnumerable<bool[]> patterns =
        [
            [.. bits.Select(_ => true)],
            .. bits.SelectMany(bit => Entries([bit])),
            .. Enumerable.Range(0, SeededPatterns).Select(_ => bits.Select(_ => random.Next(2) == 1).ToArray()),
        ];
        return patterns.Concat(tables.SelectMany(Entries)).DistinctBy(Text);

        IEnumerable<bool[]> Entries(ImmutableArray<string> varied)
        {
            int[] places = [.. bits.Select(bit => varied.IndexOf(bit))];
            return Enumerable.Range(0, 1 << varied.Length)
                .Select(index => places.Select(k => k >= 0 && (index >> k & 1) == 1).ToArray());
        }
    }

    public static string Text(bool[] pattern) => new([.. pattern.Select(bit => bit ? '1' : '0')]);
}
