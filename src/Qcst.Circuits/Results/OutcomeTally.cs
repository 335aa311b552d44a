namespace Qcst.Circuits;

/// <summary>
/// Gathers something for each distinct list of output values. Values that differ only by rounding count as one.
/// </summary>
internal sealed class OutcomeTally<T>(Func<T, T, T> add)
{
    private readonly Dictionary<long[], (ImmutableArray<double> Values, T Total)> entries = new(OutcomeKey.Comparer);

    /// <summary>The entries in ascending order of their values.</summary>
    public IEnumerable<(ImmutableArray<double> Values, T Total)> Entries =>
        entries.OrderBy(entry => entry.Key, OutcomeKey.Comparer).Select(entry => entry.Value);

    public void Add(ReadOnlySpan<double> values, T amount)
    {
        long[] key = OutcomeKey.Of(values);
        entries[key] = entries.TryGetValue(key, out var entry) ? (entry.Values, add(entry.Total, amount)) : ([.. values], amount);
    }
}

/// <summary>Output values rounded to 2^-20, as a dictionary key.</summary>
internal sealed class OutcomeKey : IEqualityComparer<long[]>, IComparer<long[]>
{
    public static OutcomeKey Comparer { get; } = new();

    public static long[] Of(ReadOnlySpan<double> values)
    {
        long[] key = new long[values.Length];
        for (int k = 0; k < key.Length; k++)
        {
            // The odd offset keeps round numbers away from the edges of the cells.
            key[k] = (long)Math.Floor((values[k] * (1 << 20)) + 0.4142);
        }

        return key;
    }

    public bool Equals(long[]? x, long[]? y) => x.AsSpan().SequenceEqual(y);

    public int Compare(long[]? x, long[]? y) => x.AsSpan().SequenceCompareTo(y);

    public int GetHashCode(long[] key)
    {
        var hash = default(HashCode);
        foreach (long value in key)
        {
            hash.Add(value);
        }

        return hash.ToHashCode();
    }
}
