using System.Runtime.InteropServices;
using System.Text;
using Qcst.Cli;
using Qcst.Files;

var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
{
    Console.OutputEncoding = utf8;
}

ClosedPipes.EndTheProcess();
var output = new StreamWriter(Console.OpenStandardOutput(), utf8, 1 << 16) { NewLine = "\n" };
using var error = new StreamWriter(Console.OpenStandardError(), utf8) { NewLine = "\n", AutoFlush = true };
bool capable = Setting("TERM") != "dumb";
bool showsProgress = Setting("QCST_PROGRESS") == "1" || (capable && !Console.IsErrorRedirected);

// Windows' older console prints colour codes as text. Its newer terminals set one of these.
bool knowsColour = !OperatingSystem.IsWindows() || Setting("WT_SESSION") != "" || Setting("TERM") != "";
using var progress = new Progress(showsProgress ? error : null);
var terminal = new Terminal(output, error)
{
    Progress = progress,
    UsesColour = capable && knowsColour && !Console.IsOutputRedirected && Setting("NO_COLOR") == "",
};
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => Stop(ExitStatus.Interrupted));
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => Stop(ExitStatus.Terminated));

// On Windows a parent can only interrupt one child with Ctrl-Break, which arrives as SIGQUIT.
using var quit = OperatingSystem.IsWindows()
    ? PosixSignalRegistration.Create(PosixSignal.SIGQUIT, _ => Stop(ExitStatus.Interrupted))
    : null;
int status = CommandLine.Run(args, terminal);
progress.Dispose();
try
{
    output.Flush();
    return status;
}
catch (IOException problem)
{
    error.WriteLine($"error: standard output cannot be written ({problem.Message}). Check the free space.");
    return ExitStatus.BadInput;
}

static string Setting(string variable) => Environment.GetEnvironmentVariable(variable) ?? "";

void Stop(int signalStatus) => AtomicFile.Abandon(() => progress.Interrupt(() =>
{
    error.WriteLine("Interrupted. Every file is whole.");
    Environment.Exit(signalStatus);
}));
