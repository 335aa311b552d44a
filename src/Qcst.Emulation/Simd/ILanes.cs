namespace Qcst.Emulation;

/// <summary>
/// A vector of doubles. A kernel written over this is compiled once for each width, and <see cref="Simd"/> picks one.
/// </summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    /// <summary>The same value in every lane.</summary>
    static abstract TSelf All(double value);

    static abstract TSelf Load(double* source);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>c − a·b, fused where the processor can.</summary>
    static abstract TSelf MultiplySubtract(TSelf a, TSelf b, TSelf c);

    void Store(double* destination);

    double Sum();

    /// <summary>To the nearest integer, and halves to the even one.</summary>
    TSelf Round();

    /// <summary>This where low &lt; x &lt; high, and zero elsewhere.</summary>
    TSelf Where(TSelf low, TSelf x, TSelf high);

    /// <summary>
    /// Lane k takes the value of lane k XOR <paramref name="distance"/>, which is less than <see cref="Count"/>.
    /// </summary>
    TSelf Exchange(int distance);
}
