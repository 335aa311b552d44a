using System.CommandLine;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Cli;

internal sealed class RunCommand
{
    private const long MostShots = 1_000_000_000_000;
    private const int MostTrajectories = 10_000_000;

    private readonly Option<string> target = SharedOptions.Target(
        "The device to compile for, which the pulse level needs. Pulses that are already made are retuned to it.");
    private readonly Option<string> device = SharedOptions.Device();
    private readonly Option<Level?> level = new("--level")
    {
        Description = "How far to compile. The default is gate, or pulse with --noise or --device.",
        HelpName = "ideal|gate|pulse",
    };
    private readonly Option<bool> exact = new("--exact") { Description = "Give the probability of every outcome." };
    private readonly Option<long?> shots = SharedOptions.Shots("Draw this many shots, over all the settings of a scan.");
    private readonly Option<long> seed = SharedOptions.Seed();
    private readonly Option<bool> noise = SharedOptions.Noise("Switch the device's noise on.");
    private readonly Option<string> input = new("--input")
    {
        Description = "A file with the state that the mode starts in.",
        HelpName = "STATE",
    };
    private readonly Option<string> output = new("--out")
    {
        Description = "Write CSV here, and not to standard output.",
        HelpName = "FILE",
    };
    private readonly Option<bool> raw = new("--raw") { Description = "Write each shot's bits in place of its outputs." };
    private readonly Option<bool> json = SharedOptions.Json();
    private readonly Command command;
    private readonly ProgramOptions source;

    private RunCommand(Terminal terminal)
    {
        command = new Command("run", "Emulate a program, a compiled folder, a plan or any valid schedule.")
        {
            target,
            device,
            level,
            exact,
            shots,
            seed,
            noise,
            input,
            output,
            raw,
            json,
        };
        source = new ProgramOptions(
            command, "A program, OpenQASM or schedule file, or a folder that compile or characterise wrote.");
        command.SetAction(parsed => Run(terminal, parsed));
    }

    public static Command Create(Terminal terminal) => new RunCommand(terminal).command;

    private int Run(Terminal terminal, ParseResult parsed)
    {
        var (count, isExact) = (SharedOptions.ShotCount(parsed, shots, MostShots), parsed.GetValue(exact));
        string path = source.PathIn(parsed);
        if (isExact ? count is not null : count is null && !ScanFolder.IsAt(path))
        {
            throw EitherExactOrSampled();
        }

        if (isExact && parsed.GetValue(raw))
        {
            throw new QcstException("--raw is for shots, and an exact run lists outputs", "Leave one of --raw and --exact out.");
        }

        SharedOptions.RequireApart(
            parsed.GetValue(output), path, parsed.GetValue(input), parsed.GetValue(target), parsed.GetValue(device));
        var options = OptionsFrom(terminal, parsed);
        var compiledFor = options.Level == Level.Ideal ? null : options.Target;
        var experiments = Experiments.Load(path, options, text => source.Load(parsed, compiledFor, text));
        count = isExact ? null : count ?? experiments.PlannedShots ?? throw EitherExactOrSampled();
        var printer = new RunText(terminal, parsed.GetValue(output), parsed.GetValue(json), experiments.Notes);

        // A run that measures nothing has no shots to list. With noise, the shots are the trajectories behind its figures.
        if (count is not { } drawn || (options.Noise && !experiments.Measures))
        {
            printer.Exact(
                experiments.Exact(count is null ? null : (int)Math.Min(count.Value, MostTrajectories), parsed.GetValue(seed)));
        }
        else
        {
            bool asBits = parsed.GetValue(raw);
            printer.Shots(experiments.Columns(asBits), experiments.Shots(drawn, parsed.GetValue(seed), asBits), drawn);
        }

        return ExitStatus.Done;
    }

    private static QcstException EitherExactOrSampled() =>
        new("a run is either exact or sampled", "Give --exact or --shots, and not both.");

    private RunOptions OptionsFrom(Terminal terminal, ParseResult parsed)
    {
        Target? Load(Option<string> option) => parsed.GetValue(option) is { } name
            ? SharedOptions.LoadTarget(terminal, name)
            : null;
        return new RunOptions
        {
            Target = Load(target),
            Device = Load(device),
            Input = parsed.GetValue(input) is { } file ? StateFile.Load(file) : null,
            Noise = parsed.GetValue(noise),
            Level = parsed.GetValue(level) is { } given && !Enum.IsDefined(given)
                ? throw new QcstException($"--level is {given}", "Give ideal, gate or pulse.")
                : parsed.GetValue(level),
        };
    }
}
