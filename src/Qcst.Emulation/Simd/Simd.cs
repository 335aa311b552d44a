using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Qcst.Emulation;

/// <summary>A loop that works at any vector width. Implement it on a struct that holds the loop's arguments.</summary>
internal interface ISimdKernel
{
    void Run<T>()
        where T : struct, ILanes<T>;
}

/// <summary>Chooses the vector width.</summary>
internal static class Simd
{
    /// <summary>The most doubles in a vector. Lengths padded to a multiple of this suit every width.</summary>
    public const int MostLanes = 8;

    /// <summary>
    /// How to compile a kernel: optimised from the first call, and never inlined, because a caller that took it in would run out
    /// of inlining budget and leave each vector operation a call.
    /// </summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private static readonly AsyncLocal<int> Forced = new();

    // Reading an AsyncLocal takes as long as a short kernel does.
    private static bool everForced;

    /// <summary>
    /// The doubles in a vector: the most that the processor has, unless <see cref="WithLanes"/> says otherwise.
    /// </summary>
    public static int Lanes => everForced && Forced.Value is > 0 and int forced ? forced
        : Vector512.IsHardwareAccelerated ? 8
        : Vector256.IsHardwareAccelerated ? 4
        : 2;

    /// <summary>The next multiple of <see cref="MostLanes"/>.</summary>
    public static int Padded(int length) => (length + MostLanes - 1) & -MostLanes;

    /// <summary>Does some work with 1, 2, 4 or 8 lanes. The runtime emulates widths that the processor lacks.</summary>
    public static TResult WithLanes<TResult>(int lanes, Func<TResult> work)
    {
        int before = Forced.Value;
        (everForced, Forced.Value) = (true, lanes);
        try
        {
            return work();
        }
        finally
        {
            Forced.Value = before;
        }
    }

    /// <summary>Runs a kernel with the widest vectors, or with single numbers if their lanes do not divide its length.</summary>
    public static void Run<TKernel>(ref TKernel kernel, long length = MostLanes)
        where TKernel : struct, ISimdKernel, allows ref struct
    {
        int lanes = Lanes;
        switch ((length & (lanes - 1)) == 0 ? lanes : 1)
        {
            case 8:
                kernel.Run<Lanes512>();
                break;
            case 4:
                kernel.Run<Lanes256>();
                break;
            case 2:
                kernel.Run<Lanes128>();
                break;
            default:
                kernel.Run<Lanes64>();
                break;
        }
    }
}
