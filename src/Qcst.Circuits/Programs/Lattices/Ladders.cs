namespace Qcst.Circuits;

/// <summary>A ladder is the displacements of a reading's rounds on one qubit, in units of the spacing.</summary>
internal static class Ladders
{
    /// <summary>
    /// The bits of the lattice that a ladder reads on. Its first round, of multiple m, has 2m outcomes round the circle, and a
    /// second of the same size, a quarter turn on, doubles that.
    /// </summary>
    public static int Bits(ImmutableArray<int> multiples) =>
        BitOperations.Log2((uint)multiples[0]) + (multiples is [var first, var second, ..] && first == second ? 2 : 1);

    /// <summary>The largest multiple some times over, then its halves down to 1.</summary>
    public static ImmutableArray<int> Halving(int largest, int times) =>
    [
        .. Enumerable.Repeat(largest, times),
        .. Enumerable.Range(1, BitOperations.Log2((uint)largest)).Select(halvings => largest >> halvings),
    ];

    /// <summary>Whether each multiple is the one before or its half, and the last is 1.</summary>
    public static bool Descends(ImmutableArray<int> multiples) =>
        multiples is [.., 1]
        && multiples.Zip(multiples.Skip(1)).All(pair => pair.First == pair.Second || pair.First == 2L * pair.Second);
}
