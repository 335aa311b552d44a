using System.Runtime.InteropServices;
using System.Text;
using Qcst.Cli;
using Qcst.Files;

var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
{
    Console.OutputEncoding = utf8;
}

ClosedPipes.EndTheProcess();
var output = new StreamWriter(Console.OpenStandardOutput(), utf8, 1 << 16) { NewLine = "\n" };
using var error = new StreamWriter(Console.OpenStandardError(), utf8) { NewLine = "\n", AutoFlush = true };
bool capable = Environment.GetEnvironmentVariable("TERM") != "dumb";
using var progress = new Progress(capable && !Console.IsErrorRedirected ? error : null);
var terminal = new Terminal(output, error)
{
    Progress = progress,
    UsesColour = capable && !Console.IsOutputRedirected && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
};
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => Stop(ExitStatus.Interrupted));
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => Stop(ExitStatus.Terminated));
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

void Stop(int signalStatus) => AtomicFile.Abandon(() => progress.Interrupt(() =>
{
    error.WriteLine("Interrupted. Every file is whole.");
    Environment.Exit(signalStatus);
}));
