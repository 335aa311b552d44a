using System.CommandLine;
using Qcst.Circuits;

namespace Qcst.Cli;

/// <summary>Parses the arguments, runs one command, and turns every failure into one message and an exit status.</summary>
internal static class CommandLine
{
    public static int Run(string[] args, Terminal terminal)
    {
        var root = new RootCommand("Compiles the quantum coherent state transform to Q# and pulses, and verifies both on an emulator.")
        {
            CompileCommand.Create(terminal),
            VerifyCommand.Create(terminal),
            RunCommand.Create(terminal),
            EstimateCommand.Create(terminal),
            TargetsCommand.Create(terminal),
            QasmCommand.Create(terminal),
        };
        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Errors.Count > 0)
            {
                string command = parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ";
                throw new QcstException(parsed.Errors[0].Message.ReplaceLineEndings(" ").Replace('\t', ' ').TrimEnd('.'), $"See 'qcst {command}--help'.");
            }

            return parsed.Invoke(new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error, EnableDefaultExceptionHandler = false });
        }
        catch (Exception error)
        {
            var (status, problem) = Classify(error);
            terminal.Fail(problem, asJson: args.Contains("--json"));
            return status;
        }
    }

    private static (int Status, QcstException Problem) Classify(Exception error) => error switch
    {
        AggregateException { InnerException: { } inner } => Classify(inner),
        QcstException refusal => (ExitStatus.BadInput, refusal),
        OutOfMemoryException => (ExitStatus.BadInput, new("the machine ran out of memory", "Use fewer bits, or a larger machine.")),
        IOException or UnauthorizedAccessException => (ExitStatus.BadInput, new(error.Message.TrimEnd('.'), "Check the path and the free space.")),
        _ => (ExitStatus.InternalFault, new(
            $"internal fault: {error.GetType().Name} in {error.TargetSite?.DeclaringType?.Name}.{error.TargetSite?.Name}: {error.Message.TrimEnd('.')}",
            "Please report it with the files that caused it.")),
    };
}
