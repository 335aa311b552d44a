using System.Runtime.InteropServices;

namespace Qcst.Cli;

/// <summary>The runtime ignores a closed pipe, so that `qcst run --shots 1e9 | head` would go on to its last shot.</summary>
internal static class ClosedPipes
{
    private const int SigPipe = 13, DefaultAction = 0;

    public static void EndTheProcess()
    {
        if (OperatingSystem.IsLinux() || OperatingSystem.IsMacOS())
        {
            _ = Signal(SigPipe, DefaultAction);
        }
    }

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint Signal(int number, nint action);
}
