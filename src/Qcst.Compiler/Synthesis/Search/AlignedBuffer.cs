using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Qcst.Compiler;

/// <summary>
/// Vectors that start on a cache line. In an ordinary array each would straddle two, and load at half the speed.
/// </summary>
internal readonly struct AlignedBuffer<T>
    where T : struct
{
    private const int Line = 64;

    private readonly byte[] bytes;
    private readonly int offset;

    public AlignedBuffer(int length)
    {
        bytes = GC.AllocateArray<byte>(checked((length * Unsafe.SizeOf<T>()) + Line), pinned: true);
        offset = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(bytes, 0) & (Line - 1));
    }

    public Span<T> Span => MemoryMarshal.Cast<byte, T>(bytes.AsSpan(offset, bytes.Length - Line));
}
