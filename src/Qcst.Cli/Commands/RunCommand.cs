using System.CommandLine;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Cli;

internal sealed class RunCommand
{
    private const long MostShots = 1_000_000_000_000;
    private const int MostTrajectories = 10_000_000;

    private readonly Option<string> target = SharedOptions.Target("The device, which the pulse level needs.");
    private readonly Option<Level?> level = new("--level")
    {
        Description = "How far to compile. The default is gate, or pulse with --noise.",
        HelpName = "ideal|gate|pulse",
    };
    private readonly Option<bool> exact = new("--exact") { Description = "Give the probability of every outcome." };
    private readonly Option<long?> shots = SharedOptions.Shots("Draw this many shots.");
    private readonly Option<long> seed = SharedOptions.Seed();
    private readonly Option<bool> noise = SharedOptions.Noise("Switch the target's noise on.");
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
        command = new Command("run", "Emulate a program, a compiled folder or any valid schedule.")
        {
            target,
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
        source = new ProgramOptions(command, "A program, OpenQASM or schedule file, or a folder that compile wrote.");
        command.SetAction(parsed => Run(terminal, parsed));
    }

    public static Command Create(Terminal terminal) => new RunCommand(terminal).command;

    private int Run(Terminal terminal, ParseResult parsed)
    {
        long? count = SharedOptions.ShotCount(parsed, shots, MostShots);
        if (parsed.GetValue(exact) == count.HasValue)
        {
            throw new QcstException("a run is either exact or sampled", "Give --exact or --shots, and not both.");
        }

        if (parsed.GetValue(exact) && parsed.GetValue(raw))
        {
            throw new QcstException("--raw is for shots, and an exact run lists outputs", "Leave one of --raw and --exact out.");
        }

        SharedOptions.RequireApart(
            parsed.GetValue(output), source.PathIn(parsed), parsed.GetValue(input), parsed.GetValue(target));
        var experiments = new Experiments(Load(terminal, parsed));
        var printer = new RunText(terminal, parsed.GetValue(output), parsed.GetValue(json));

        // A run that measures nothing has no shots to list. With noise, the shots are the trajectories behind its figures.
        if (count is not { } drawn || (parsed.GetValue(noise) && experiments.Columns(raw: true).IsEmpty))
        {
            printer.Exact(
                experiments.Exact((int)Math.Min(count ?? Emulator.DefaultTrajectories, MostTrajectories), parsed.GetValue(seed)));
        }
        else
        {
            bool asBits = parsed.GetValue(raw) || experiments.Columns(raw: false).IsEmpty;
            printer.Shots(experiments.Columns(asBits), experiments.Shots(drawn, parsed.GetValue(seed), asBits), drawn);
        }

        return ExitStatus.Done;
    }

    private ImmutableArray<Emulator> Load(Terminal terminal, ParseResult parsed)
    {
        string path = source.PathIn(parsed);
        bool noisy = parsed.GetValue(noise);
        var device = parsed.GetValue(target) is { } name ? SharedOptions.LoadTarget(terminal, name) : null;
        var state = parsed.GetValue(input) is { } file ? StateFile.Load(file) : null;
        var chosen = parsed.GetValue(level) is { } given && !Enum.IsDefined(given)
            ? throw new QcstException($"--level is {given}", "Give ideal, gate or pulse.")
            : parsed.GetValue(level);
        if (Directory.Exists(path))
        {
            return
            [
                .. Verdicts
                    .FoldersIn(path)
                    .Select(folder =>
                        Emulator.ForFolder(CompiledFolder.Load(folder), chosen ?? Level.Pulse, noisy, state, device)),
            ];
        }

        string text = TextFile.Read(path);
        if (!ProgramSource.IsQasm(text, path)
            && JsonFile.Parse(text, path) is var root
            && root.Optional("format")?.Text() == ScheduleFile.Format)
        {
            return chosen is not (null or Level.Pulse)
                    ? throw new QcstException("a schedule has only pulses", "Leave --level out.") { File = path }
                : device is null ? throw new QcstException("a schedule needs its device", "Give --target.") { File = path }
                : [Emulator.ForSchedule(ScheduleFile.Read(root), device, state ?? PureState.Vacuum, noisy, path)];
        }

        chosen ??= noisy ? Level.Pulse : Level.Gate;
        return [.. source.Load(parsed, chosen == Level.Ideal ? null : device, text)
            .Select(program => Emulator.For(program with { Input = state ?? program.Input }, device, chosen.Value, noisy))];
    }
}
