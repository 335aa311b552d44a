using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>
/// A pointer to complex numbers whose real and imaginary parts are stored apart. It does not keep their owner alive.
/// </summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Planes(double* re, double* im)
{
    public readonly double* Re = re, Im = im;

    public Complex this[nint index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Re[index], Im[index]);
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set => (Re[index], Im[index]) = (value.Real, value.Imaginary);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Planes operator +(Planes planes, nint offset) => new(planes.Re + offset, planes.Im + offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ComplexLanes<T> Load<T>(nint index)
        where T : struct, ILanes<T> => ComplexLanes<T>.Load(Re + index, Im + index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store<T>(nint index, ComplexLanes<T> value)
        where T : struct, ILanes<T> => value.Store(Re + index, Im + index);

    /// <summary>Copies a length that the lanes divide. For short runs this beats a call to the runtime.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo<T>(Planes destination, int length)
        where T : struct, ILanes<T>
    {
        for (nint k = 0; k < length; k += T.Count)
        {
            destination.Store(k, Load<T>(k));
        }
    }

    public void CopyTo(Planes destination, int length)
    {
        new Span<double>(Re, length).CopyTo(new Span<double>(destination.Re, length));
        new Span<double>(Im, length).CopyTo(new Span<double>(destination.Im, length));
    }

    public void Clear(int length)
    {
        new Span<double>(Re, length).Clear();
        new Span<double>(Im, length).Clear();
    }
}
