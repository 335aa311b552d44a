using System.CommandLine;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Cli;

internal sealed class SweepCommand(Terminal terminal)
{
    private readonly Argument<string> folder = new("DIR") { Description = "The sweep's folder." };
    private readonly Option<bool> json = SharedOptions.Json();
    private readonly Option<string> partition = new("--partition") { Description = "Passed to sbatch." };
    private readonly Option<string> time = new("--time") { Description = "Passed to sbatch: the limit for each task." };
    private readonly Option<string> account = new("--account") { Description = "Passed to sbatch." };
    private readonly Option<int?> tasks = new("--tasks")
    {
        Description = $"The size of the job array. The default is at most {SlurmArray.DefaultTasks}.",
        HelpName = "N",
    };
    private readonly Option<bool> wait = new("--wait")
    {
        Description = "Stay until the array ends, rerun the tasks that failed, and merge.",
    };

    public static Command Create(Terminal terminal) => new SweepCommand(terminal).Create();

    private Command Create()
    {
        var submit = new Command("submit", "Submit to Slurm the tasks that are neither finished nor queued.")
        {
            folder,
            partition,
            time,
            account,
            tasks,
            wait,
            json,
        };
        var status = new Command("status", "Count the finished points, and the Slurm tasks that are queued or failed.")
        {
            folder,
            json,
        };
        var merge = new Command("merge", "Write results.csv and plot.svg from the finished points.") { folder, json };
        submit.SetAction(parsed => Submit(parsed, Open(parsed)));
        status.SetAction(parsed => Status(parsed, Open(parsed)));
        merge.SetAction(parsed => Merge(parsed, Open(parsed)));
        return new Command("sweep", "Compile and verify over a grid of program and target figures.")
        {
            RunCommand(),
            submit,
            status,
            merge,
            TaskCommand(),
        };
    }

    private Command RunCommand()
    {
        var program = new Argument<string>("PROGRAM") { Description = "A program file." };
        var target = SharedOptions.Target("The device to compile for.", required: true);
        var vary = new Option<string[]>("--vary")
        {
            Description = "A field of the program, target or device, and a list or first:last:count.",
            HelpName = "FIELD=VALUES",
        };
        var seeds = new Option<int>("--seeds")
        {
            Description = "Repeat each point with this many seeds, counting up from --seed.",
            HelpName = "K",
            DefaultValueFactory = _ => 1,
        };
        var (seed, shots) = (
            SharedOptions.Seed(),
            SharedOptions.Shots("Also draw this many shots, and give their histogram's distance from the ideal."));
        var noise = SharedOptions.Noise("Also give the total error with the device's noise.");
        var output = new Option<string>("--out")
        {
            Description = "The sweep's folder. The same command resumes it.",
            HelpName = "DIR",
            Required = true,
        };
        var slurm = new Option<bool>("--slurm") { Description = "Run as a Slurm job array, and not on this machine." };
        var command = new Command("run", "Start or resume a sweep.")
        {
            program,
            target,
            vary,
            seeds,
            seed,
            shots,
            noise,
            output,
            slurm,
            partition,
            time,
            account,
            tasks,
            wait,
            json,
        };
        command.SetAction(parsed =>
        {
            if (!parsed.GetValue(slurm)
                && new Option[] { partition, time, account, tasks }.FirstOrDefault(option => parsed.GetResult(option) is not null)
                    is { } stray)
            {
                throw new QcstException($"{stray.Name} is for Slurm", "Add --slurm.");
            }

            var (programJson, targetJson) = (
                JsonFile.Read(parsed.GetRequiredValue(program)),
                TargetFile.LoadJson(parsed.GetRequiredValue(target)));

            // Read once as they are, so that a fault in either file is blamed on its own line.
            _ = (ProgramFile.Read(programJson), TargetFile.Read(targetJson));
            var seedList = Enumerable.Range(0, Math.Clamp(parsed.GetValue(seeds), 0, SweepPlan.MostPoints + 1))
                .Select(k => parsed.GetValue(seed) + k);
            var sweep = SweepFolder.Start(parsed.GetRequiredValue(output), new SweepPlan(
                programJson.Token,
                targetJson.Token,
                (parsed.GetValue(vary) ?? []).Select(SweepAxis.Parse),
                [.. seedList],
                (int?)SharedOptions.ShotCount(parsed, shots, SweepPlan.MostShots),
                parsed.GetValue(noise)));
            if (!sweep.Plan.Noise && sweep.Plan.Axes.FirstOrDefault(axis => axis.IsNoise) is { } idle)
            {
                terminal.Warn($"{Quoted.Text(idle.Field)} changes nothing without --noise.");
            }

            if (parsed.GetValue(slurm))
            {
                Submit(parsed, sweep);
                return;
            }

            var missing = sweep.Missing();
            sweep.Run(missing, terminal.Progress.Counter("points", sweep.Plan.Points - missing.Count, sweep.Plan.Points));
            Merge(parsed, sweep);
        });
        return command;
    }

    /// <summary>What each element of the job array runs.</summary>
    private Command TaskCommand()
    {
        var (index, count) = (new Argument<int>("INDEX"), new Argument<int>("COUNT"));
        var command = new Command("task") { folder, index, count };
        command.Hidden = true;
        command.SetAction(parsed =>
        {
            var sweep = Open(parsed);
            sweep.Run(SlurmArray.PointsOf(parsed.GetValue(index), parsed.GetValue(count), sweep.Plan.Points), () => { });
        });
        return command;
    }

    private SweepFolder Open(ParseResult parsed) => SweepFolder.Open(parsed.GetRequiredValue(folder));

    private void Submit(ParseResult parsed, SweepFolder sweep)
    {
        var array = new SlurmArray(
            sweep,
            new SlurmSettings(
                parsed.GetValue(tasks), parsed.GetValue(partition), parsed.GetValue(time), parsed.GetValue(account)));
        if (parsed.GetValue(wait))
        {
            array.RunToEnd(terminal);
            Merge(parsed, sweep);
            return;
        }

        int submitted = array.Submit();
        Print(
            parsed,
            new() { ["submitted"] = submitted },
            $"Submitted {Figures.Count(submitted, "task")}. "
                + "Follow them with 'qcst sweep status', and end with 'qcst sweep merge'.");
    }

    private void Status(ParseResult parsed, SweepFolder sweep)
    {
        var (queued, failed) = SlurmArray.WasSubmitted(sweep)
            ? new SlurmArray(sweep, new SlurmSettings()).Unfinished()
            : ([], []);
        int points = sweep.Plan.Points, finished = points - sweep.Missing().Count;
        Print(
            parsed,
            new()
            {
                ["points"] = points,
                ["finished"] = finished,
                ["queued_tasks"] = new JArray(queued),
                ["failed_tasks"] = new JArray(failed),
            },
            $"{finished} of {Figures.Count(points, "point")} finished."
                + (queued.Count > 0 ? $" {Figures.Count(queued.Count, "task")} queued or running." : "")
                + (failed.Count > 0
                        ? $" {Figures.Count(failed.Count, "task")} failed ({string.Join(", ", failed)}); "
                            + "'qcst sweep submit' reruns them."
                        : ""));
    }

    private void Merge(ParseResult parsed, SweepFolder sweep)
    {
        var table = new SweepTable(sweep);
        string results = Path.Combine(sweep.Root, "results.csv"), plot = Path.Combine(sweep.Root, "plot.svg");
        AtomicFile.WriteAll([(results, table.WriteCsv), (plot, writer => writer.Write(table.Chart().ToSvg()))]);
        var counts = table.Column("status")
            .CountBy(status => status)
            .OrderByDescending(count => count.Key, StringComparer.Ordinal)
            .ToList();
        var summary = new JObject { ["points"] = sweep.Plan.Points, ["results"] = results, ["plot"] = plot };
        counts.ForEach(count => summary[count.Key] = count.Value);
        string tally = string.Join(", ", counts.Select(count => $"{count.Value} {count.Key}"));
        Print(parsed, summary, $"{Figures.Count(sweep.Plan.Points, "point")}: {tally}. Wrote {results} and {plot}.");
    }

    private void Print(ParseResult parsed, JObject summary, string text)
    {
        if (parsed.GetValue(json))
        {
            terminal.Json(summary);
        }
        else
        {
            terminal.Line(text);
        }
    }
}
