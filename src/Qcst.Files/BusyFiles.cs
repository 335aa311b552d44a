using Qcst.Circuits;

namespace Qcst.Files;

/// <summary>
/// Windows cannot rename over a file that is open. A virus scanner lets go within moments, and a spreadsheet does not.
/// </summary>
internal static class BusyFiles
{
    private const int SharingViolation = unchecked((int)0x80070020), LockViolation = unchecked((int)0x80070021);
    private const int Tries = 20;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    /// <summary>Asked of every file before any is replaced, so that one that is open does not leave a folder half new.</summary>
    public static void RequireClosed(string path)
    {
        if (OperatingSystem.IsWindows() && File.Exists(path))
        {
            Retry(path, () => File.Open(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose(), Pause);
        }
    }

    public static void Replace(string draft, string path) => Retry(path, () => File.Move(draft, path, overwrite: true), Pause);

    public static void Retry(string path, Action attempt, TimeSpan pause)
    {
        for (int tries = 0; tries < Tries; tries++)
        {
            try
            {
                attempt();
                return;
            }
            catch (Exception error) when (IsBusy(error, path))
            {
                Thread.Sleep(pause);
            }
        }

        throw new QcstException("the file is open in another program, or protected", "Close it there, or choose another name.")
        {
            File = path,
        };
    }

    // A rename over an open file is reported as access denied.
    private static bool IsBusy(Exception error, string path) =>
        error is IOException { HResult: SharingViolation or LockViolation }
        || (error is UnauthorizedAccessException && OperatingSystem.IsWindows() && File.Exists(path));
}
