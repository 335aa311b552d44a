using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>One double, for lengths that no vector divides.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Lanes64(double value) : ILanes<Lanes64>
{
    private readonly double value = value;

    public static int Count => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 operator +(Lanes64 a, Lanes64 b) => new(a.value + b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 operator -(Lanes64 a, Lanes64 b) => new(a.value - b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 operator *(Lanes64 a, Lanes64 b) => new(a.value * b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 All(double value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 Load(double* source) => new(*source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 MultiplyAdd(Lanes64 a, Lanes64 b, Lanes64 c) =>
        new(double.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes64 MultiplySubtract(Lanes64 a, Lanes64 b, Lanes64 c) =>
        new(double.MultiplyAddEstimate(-a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(double* destination) => *destination = value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sum() => value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes64 Round() => new(Math.Round(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes64 Where(Lanes64 low, Lanes64 x, Lanes64 high) =>
        new(low.value < x.value && x.value < high.value ? value : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes64 Exchange(int distance) => this;
}
