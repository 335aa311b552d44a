using System.Runtime.InteropServices;

namespace Qcst.Emulation;

/// <summary>
/// Asks Linux for 2 MB pages. Touching fresh 4 kB pages costs a large state more than the arithmetic on it does.
/// </summary>
internal static unsafe partial class HugePages
{
    private const nuint PageSize = 1 << 21;
    private const int WantHugePages = 14;

    /// <summary>The request is only advice, so a refusal changes nothing.</summary>
    public static void Request(void* start, nuint bytes)
    {
        nuint first = ((nuint)start + PageSize - 1) & ~(PageSize - 1), end = ((nuint)start + bytes) & ~(PageSize - 1);
        if (OperatingSystem.IsLinux() && end > first)
        {
            _ = Advise(first, end - first, WantHugePages);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint start, nuint bytes, int advice);
}
