namespace Qcst.Circuits;

/// <summary>One run of a program.</summary>
/// <param name="Values">The outputs, in order.</param>
/// <param name="Bits">The raw record: the random bits, then the measured bits in time order.</param>
public readonly record struct Shot(ImmutableArray<double> Values, ImmutableArray<bool> Bits);
