using System.CommandLine;
using System.Globalization;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Hardware;

namespace Qcst.Cli;

internal sealed class DrawCommand
{
    private const string Source = "source", Native = "native";
    private const int NarrowestWidth = 20, PipedWidth = 100;

    private readonly Option<string> target = SharedOptions.Target("The device to compile a program for.");

    private readonly Option<string> output = new("--out")
    {
        Description = "Write SVG here, and not characters to the terminal.",
        HelpName = "FILE.svg",
    };

    private readonly Option<int?> width = new("--width")
    {
        Description = "Wrap at this many characters. The default is the terminal's width.",
        HelpName = "N",
    };

    private readonly Option<string> stage = new("--stage")
    {
        Description =
            $"'{Source}', before ancillas become registers; 'registers'; a pass, such as 'optimised'; or '{Native}', the last.",
        HelpName = "NAME",
        DefaultValueFactory = _ => "registers",
    };

    private readonly Command command;
    private readonly ProgramOptions source;

    private DrawCommand(Terminal terminal)
    {
        command = new Command("draw", "Draw a circuit in the terminal or as SVG.") { target, stage, output, width };
        source = new ProgramOptions(command, "A program or OpenQASM file, or a folder that compile wrote.");
        command.SetAction(parsed => Run(terminal, parsed));
    }

    public static Command Create(Terminal terminal) => new DrawCommand(terminal).command;

    private int Run(Terminal terminal, ParseResult parsed)
    {
        string? file = SharedOptions.PicturePath(parsed, output, ".svg");
        int columns = parsed.GetValue(width) ?? TerminalWidth();
        if (columns < NarrowestWidth)
        {
            throw new QcstException($"--width is {columns}", $"Give {NarrowestWidth} or more.");
        }

        var (name, circuit) = Chosen(parsed);
        if (file is not null)
        {
            AtomicFile.Write(file, Drawings.CircuitSvg(circuit, $"The circuit at the stage {name}"));
            terminal.Line($"Wrote {file}");
            return ExitStatus.Done;
        }

        terminal.Line($"{name}: {Figures.Count(circuit.Operations.Length, "gate")}");
        terminal.Line();
        Drawings.CircuitText(circuit, columns).ToList().ForEach(terminal.Line);
        return ExitStatus.Done;
    }

    private (string Name, Circuit Circuit) Chosen(ParseResult parsed)
    {
        string wanted = parsed.GetRequiredValue(stage);
        var device = parsed.GetValue(target) is { } name ? TargetFile.Load(name) : null;
        var folder = Directory.Exists(source.PathIn(parsed)) ? OnlyFolder(source.PathIn(parsed), device) : null;
        var program = folder?.Program ?? source.LoadOne(parsed, device);
        if (wanted == Source)
        {
            return (Source, Toolchain.Source(program));
        }

        // A folder holds its first and last circuits. The stages between are compiled again.
        var held = folder?.ReadCircuits() ?? [];
        bool isHeld = wanted == Native ? held.Length > 1 : held.Any(one => one.Name == wanted);
        var stages = isHeld ? held : Toolchain.Stages(program, folder?.Target ?? device);
        var match = wanted == Native ? stages[^1] : stages.FirstOrDefault(candidate => candidate.Name == wanted);
        return match != default ? match : throw new QcstException(
            $"this program has no stage {Quoted.Text(wanted)}",
            $"Give one of {string.Join(", ", [Source, .. stages.Select(known => known.Name).Distinct(), Native])}.");
    }

    private static CompiledFolder OnlyFolder(string path, Target? device) =>
        device is not null
            ? throw new QcstException(
                "a compiled folder has its own target", "Leave --target out, or give the folder's program.json.")
        : CompiledFolder.GroupsIn(path) is [var only] ? CompiledFolder.Load(only)
        : throw new QcstException("the folder has several readout groups", "Give one of its group folders.") { File = path };

    private static int TerminalWidth()
    {
        string? stated = Environment.GetEnvironmentVariable("COLUMNS");
        int columns = int.TryParse(stated, CultureInfo.InvariantCulture, out int given) ? given
            : Console.IsOutputRedirected ? PipedWidth
            : Console.WindowWidth;
        return columns >= NarrowestWidth ? columns : PipedWidth;
    }
}
