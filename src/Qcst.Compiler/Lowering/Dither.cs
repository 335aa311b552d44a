using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Random bits that make a fraction u in [0, 1), which is taken off the phases and added to the result.</summary>
internal sealed record Dither(ImmutableArray<Bit> Bits)
{
    public static Dither None { get; } = new([]);

    public static Dither Draw(CircuitBuilder builder, string name, int bits) =>
        new([.. Enumerable.Range(0, bits).Select(k => builder.AddRandomBit($"{name}_dither_{k}"))]);

    /// <summary>The terms of scale · u.</summary>
    public ImmutableArray<Term> Terms(double scale) => [.. Bits.Select((bit, k) => new Term(bit.Name, scale / (2 << k)))];
}
