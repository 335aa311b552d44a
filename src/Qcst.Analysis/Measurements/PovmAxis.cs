namespace Qcst.Analysis;

/// <summary>The values that one of a program's outputs takes.</summary>
internal sealed class PovmAxis
{
    private readonly double[] known;
    private readonly double tolerance;
    private readonly bool gaps;

    /// <param name="values">The values in a POVM.</param>
    /// <param name="sampled">Whether the POVM may have missed some, so that the rest of their lattice counts too.</param>
    public PovmAxis(IEnumerable<double> values, bool sampled)
    {
        known = [.. values.Distinct().Order()];
        known = [.. known.Where((value, k) => k == 0 || value - known[k - 1] > 1e-6)];
        double least = known.Zip(known.Skip(1), (a, b) => b - a).DefaultIfEmpty(1).Min(), span = known[^1] - known[0];
        Step = span > 0 ? span / Math.Round(span / least) : least;

        // Wide enough for a file saved with three decimals.
        tolerance = Math.Min(Step / 4, 6e-4);
        gaps = sampled && known.All(OnLattice);
    }

    /// <summary>The least distance between two values.</summary>
    public double Step { get; }

    /// <summary>The number of steps from the lowest value, or null if the output cannot take this value.</summary>
    public long? Index(double value)
    {
        int found = Array.BinarySearch(known, value - tolerance), next = found < 0 ? ~found : found;
        return next < known.Length && known[next] <= value + tolerance ? Steps(known[next])
            : gaps && OnLattice(value) ? Steps(value)
            : null;
    }

    /// <summary>Which run of neighbouring values, about <paramref name="width"/> wide, an index falls in.</summary>
    public long Block(long index, double width) => (long)Math.Floor(index / RunLength(width));

    /// <summary>The middle of such a run.</summary>
    public double Centre(long block, double width) => known[0] + (Step * (((block + 0.5) * RunLength(width)) - 0.5));

    private double RunLength(double width) => Math.Max(1, Math.Round(width / Step));

    private long Steps(double value) => (long)Math.Round((value - known[0]) / Step);

    private bool OnLattice(double value) => Math.Abs(known[0] + (Steps(value) * Step) - value) <= tolerance;
}
