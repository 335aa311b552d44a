namespace Qcst.Formats;

/// <summary>
/// Phases in a sequencer's units. It can only ask whether all of some bits are set, so a table becomes a sum over products.
/// </summary>
internal static class Q1Phase
{
    public const long StepsInTurn = 1_000_000_000;

    public static long Steps(double turns) => Positive((long)Math.Round(turns * StepsInTurn));

    /// <summary>For each mask of trigger addresses, in ascending order, the steps that each mask of random bits adds.</summary>
    public static List<(int Triggers, List<(int Random, long Value)> Terms)> Products(
        BitPhase phase, IReadOnlyDictionary<string, int> addresses, ImmutableArray<string> randomBits)
    {
        var sums = new SortedDictionary<(int Triggers, int Random), long>();
        foreach (var term in phase.Linear)
        {
            Add([term.Variable], Steps(term.Coefficient));
        }

        foreach (var table in phase.Tables)
        {
            foreach (var (index, steps) in Coefficients([.. table.Values.Select(Steps)]).Index())
            {
                Add(table.Bits.Where((_, k) => (index >> k & 1) == 1), steps);
            }
        }

        return [.. sums.Where(sum => sum.Value != 0)
            .GroupBy(sum => sum.Key.Triggers, sum => (sum.Key.Random, sum.Value))
            .Select(terms => (terms.Key, terms.ToList()))];

        void Add(IEnumerable<string> bits, long steps)
        {
            var key = bits.Aggregate((Triggers: 0, Random: 0), (masks, bit) => addresses.TryGetValue(bit, out int address)
                ? (masks.Triggers | (1 << (address - 1)), masks.Random)
                : (masks.Triggers, masks.Random | (1 << randomBits.IndexOf(bit))));
            sums[key] = Positive(sums.GetValueOrDefault(key) + steps);
        }
    }

    /// <summary>The Möbius transform: each table entry is the sum of the coefficients at all subsets of its index.</summary>
    private static long[] Coefficients(long[] values)
    {
        for (int bit = 1; bit < values.Length; bit <<= 1)
        {
            for (int index = 0; index < values.Length; index++)
            {
                values[index] -= (index & bit) == 0 ? 0 : values[index ^ bit];
            }
        }

        return values;
    }

    private static long Positive(long steps) => ((steps % StepsInTurn) + StepsInTurn) % StepsInTurn;
}
