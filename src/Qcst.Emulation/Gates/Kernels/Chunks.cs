namespace Qcst.Emulation;

/// <summary>A kernel over items that can be worked on in any order.</summary>
internal interface IRangeKernel
{
    /// <summary>Works on the items from <paramref name="start"/> up to <paramref name="end"/>.</summary>
    void Run<T>(int start, int end, ref Overhang overhang)
        where T : struct, ILanes<T>;
}

/// <summary>What a pass saw at the edge of a grid.</summary>
/// <param name="Lost">The weight beyond the limit.</param>
/// <param name="Total">The weight of the whole state.</param>
internal record struct Overhang(double Lost, double Total)
{
    public void Add(Overhang other) => this = new(Lost + other.Lost, Total + other.Total);
}

/// <summary>
/// Shares work among threads in pieces that depend on the work alone, so that no result depends on the thread count.
/// </summary>
internal static class Chunks
{
    private const int AmplitudesInChunk = 1 << 15;

    /// <param name="kernel">The work.</param>
    /// <param name="items">How many items there are.</param>
    /// <param name="cost">About how many amplitudes an item touches.</param>
    /// <param name="length">The length that the vectors must divide.</param>
    public static Overhang Run<TKernel>(TKernel kernel, int items, long cost, int length)
        where TKernel : struct, IRangeKernel
    {
        int size = (int)Math.Max(1, AmplitudesInChunk / Math.Max(cost, 1));
        return items <= 2 * size && (items == 1 || cost <= AmplitudesInChunk)
            ? RunRange(kernel, 0, items, length)
            : RunShared(kernel, items, size, length);
    }

    private static Overhang RunShared<TKernel>(TKernel kernel, int items, int size, int length)
        where TKernel : struct, IRangeKernel
    {
        var parts = new Overhang[(items + size - 1) / size];
        Workers.ForEach(parts.Length, index =>
            parts[index] = RunRange(kernel, index * size, Math.Min(items, (index + 1) * size), length));
        Overhang sum = default;
        foreach (var part in parts)
        {
            sum.Add(part);
        }

        return sum;
    }

    private static Overhang RunRange<TKernel>(TKernel kernel, int start, int end, int length)
        where TKernel : struct, IRangeKernel
    {
        var range = new Range<TKernel>(kernel, start, end);
        Simd.Run(ref range, length);
        return range.Overhang;
    }

    private struct Range<TKernel>(TKernel kernel, int start, int end) : ISimdKernel
        where TKernel : struct, IRangeKernel
    {
        public Overhang Overhang;

        public void Run<T>()
            where T : struct, ILanes<T> => kernel.Run<T>(start, end, ref Overhang);
    }
}
