using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using Qcst.Circuits;

namespace Qcst.Cli;

/// <summary>Parses the arguments, runs one command, and turns every failure into one message and an exit status.</summary>
internal static partial class CommandLine
{
    public static Command Root(Terminal terminal) =>
        new("qcst", "Compiles the quantum coherent state transform to Q# and pulses, and verifies both on an emulator.")
        {
            new HelpOption { Action = new HelpWithExamples() },
            new VersionOption(),
            NewCommand.Create(terminal),
            CharacteriseCommand.Create(terminal),
            CompileCommand.Create(terminal),
            VerifyCommand.Create(terminal),
            TimingCommand.Create(terminal),
            RunCommand.Create(terminal),
            EstimateCommand.Create(terminal),
            CompareCommand.Create(terminal),
            ReportCommand.Create(terminal),
            DrawCommand.Create(terminal),
            SweepCommand.Create(terminal),
            TargetsCommand.Create(terminal),
            QasmCommand.Create(terminal),
            FiguresCommand.Create(terminal),
            ReferenceCommand.Create(terminal),
        };

    public static int Run(string[] args, Terminal terminal)
    {
        try
        {
            var parsed = Root(terminal)
                .Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Errors.Count > 0)
            {
                throw Misuse(parsed);
            }

            RefuseCommasInNumbers(parsed);
            return parsed.Invoke(
                new InvocationConfiguration
                {
                    Output = terminal.Out,
                    Error = terminal.Error,
                    EnableDefaultExceptionHandler = false,
                });
        }
        catch (Exception error)
        {
            var (status, problem) = Classify(error);
            terminal.Fail(problem, asJson: args.Contains("--json"));
            return status;
        }
    }

    /// <summary>The parser takes a comma to group thousands, and would read 0,5 as 5.</summary>
    private static void RefuseCommasInNumbers(ParseResult parsed)
    {
        foreach (var given in parsed.CommandResult.Children.OfType<OptionResult>())
        {
            if (given is { Option: Option<double> or Option<double?>, Tokens: [{ Value: var text }] } && text.Contains(','))
            {
                throw new QcstException($"{given.Option.Name} is {Quoted.Text(text)}", "Write decimals with a point.");
            }
        }
    }

    private static QcstException Misuse(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        string help = $"See '{$"qcst {HelpWithExamples.PathOf(command)}".TrimEnd()} --help'.";
        if (parsed.UnmatchedTokens is not [var stray, ..])
        {
            string message = parsed.Errors[0].Message.ReplaceLineEndings(" ").Replace('\t', ' ');
            return new QcstException(TypeName().Replace(message, InPlainWords).TrimEnd('.'), help);
        }

        var known = (stray.StartsWith('-') ? command.Options : command.Subcommands.Cast<Symbol>())
            .Where(symbol => !symbol.Hidden)
            .Select(symbol => symbol.Name)
            .ToList();
        return new QcstException(
            $"{Quoted.Text(stray)} is not understood here",
            known.Count == 0 ? help : Spelling.Suggest(stray, known));
    }

    private static string InPlainWords(Match type) =>
        type.Value.Contains("System.Int", StringComparison.Ordinal) ? " as a whole number"
        : type.Value.Contains("System.Double", StringComparison.Ordinal) ? " as a number with a decimal point"
        : "";

    [GeneratedRegex(" as expected type '[^']*'")]
    private static partial Regex TypeName();

    private static (int Status, QcstException Problem) Classify(Exception error) =>
        error switch
        {
            AggregateException { InnerException: { } inner } => Classify(inner),
            QcstException refusal => (ExitStatus.BadInput, refusal),
            OutOfMemoryException => (
                ExitStatus.BadInput,
                new("the machine ran out of memory", "Use fewer bits, or a larger machine.")),

            // A user's missing file is refused where it is read, so these two mean that a part of the tool is missing.
            (IOException and not (FileNotFoundException or FileLoadException)) or UnauthorizedAccessException => (
                ExitStatus.BadInput,
                new(error.Message.TrimEnd('.'), "Check the path and the free space.")),
            _ => (
                ExitStatus.InternalFault,
                new(
                    $"internal fault: {error.GetType().Name} "
                        + $"in {error.TargetSite?.DeclaringType?.Name}.{error.TargetSite?.Name}: "
                        + $"{error.Message.TrimEnd('.')}",
                    "Please report it with the files that caused it.")),
        };
}
