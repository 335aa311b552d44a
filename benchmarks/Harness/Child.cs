using System.Diagnostics;

namespace Qcst.Benchmarks;

/// <summary>Runs another program to its end.</summary>
internal static class Child
{
    /// <exception cref="InvalidOperationException">It ended with another status than the one expected.</exception>
    public static (string Output, string Error) Run(string program, string[] arguments, int expectedStatus = 0)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == expectedStatus
            ? (output, error.Result)
            : throw new InvalidOperationException(
                $"{program} {string.Join(' ', arguments)} ended with status {process.ExitCode}\n{error.Result}{output}");
    }
}
