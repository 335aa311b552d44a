namespace Qcst.Cli;

internal static class ExitStatus
{
    public const int Done = 0;
    public const int NotVerified = 1;

    /// <summary>Bad input, or a program that the target cannot run.</summary>
    public const int BadInput = 2;

    /// <summary>A fault of ours, by the convention of sysexits.h.</summary>
    public const int InternalFault = 70;

    // As shells report a signal: 128 plus its number.
    public const int Interrupted = 130;
    public const int Terminated = 143;
}
