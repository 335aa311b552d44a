using System.CommandLine;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Hardware;

namespace Qcst.Cli;

internal sealed class SweepCommand(Terminal terminal)
{
    private readonly Argument<string> folder = new("DIR") { Description = "The sweep's folder." };
    private readonly Option<bool> json = SharedOptions.Json();
    private readonly SlurmOptions sbatch = new();

    private readonly Option<bool> wait = new("--wait")
    {
        Description = "Stay until the array ends, rerun the tasks that failed, and merge.",
    };

    public static Command Create(Terminal terminal) => new SweepCommand(terminal).Create();

    private Command Create()
    {
        var submit = OnFolder("submit", "Submit to Slurm the tasks that are neither finished nor queued.", Submit);
        sbatch.All.ForEach(submit.Add);
        submit.Add(wait);
        return new Command("sweep", "Compile and verify over a grid of program and target figures.")
        {
            RunCommand(),
            submit,
            OnFolder("status", "Count the finished points, and the Slurm tasks that are queued or failed.", Status),
            OnFolder("merge", "Write results.csv and plot.svg from the finished points.", Merge),
            TaskCommand(),
        };
    }

    private Command OnFolder(string name, string description, Action<ParseResult, Sweep> act)
    {
        var command = new Command(name, description) { folder, json };
        command.SetAction(parsed => act(parsed, Sweep.Open(parsed.GetRequiredValue(folder))));
        return command;
    }

    private Command RunCommand()
    {
        var command = new Command("run", "Start or resume a sweep.");
        var grid = new SweepGridOptions(command);
        var slurm = new Option<bool>("--slurm") { Description = "Run as a Slurm job array, and not on this machine." };
        List<Option> rest = [slurm, .. sbatch.All, wait, json];
        rest.ForEach(command.Add);
        command.SetAction(parsed =>
        {
            bool onSlurm = parsed.GetValue(slurm);
            if (!onSlurm && sbatch.All.Find(option => parsed.GetResult(option) is not null) is { } stray)
            {
                throw new QcstException($"{stray.Name} is for Slurm", "Add --slurm.");
            }

            var sweep = grid.Start(parsed);
            sweep.Warnings.ToList().ForEach(terminal.Warn);
            if (onSlurm)
            {
                Submit(parsed, sweep);
                return;
            }

            sweep.Run(Counter(sweep));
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
            Sweep.Open(parsed.GetRequiredValue(folder)).RunTask(parsed.GetValue(index), parsed.GetValue(count)));
        return command;
    }

    private Action Counter(Sweep sweep) => terminal.Progress.Counter("points", sweep.CountFinished(), sweep.Points);

    private void Submit(ParseResult parsed, Sweep sweep)
    {
        var array = new SlurmArray(sweep, sbatch.Read(parsed));
        if (parsed.GetValue(wait))
        {
            array.RunToEnd(Counter(sweep), terminal.Warn);
            Merge(parsed, sweep);
            return;
        }

        const string Next = "Follow them with 'qcst sweep status', and end with 'qcst sweep merge'.";
        int submitted = array.Submit();
        Print(parsed, new() { ["submitted"] = submitted }, $"Submitted {Figures.Count(submitted, "task")}. {Next}");
    }

    private void Status(ParseResult parsed, Sweep sweep)
    {
        var (queued, failed) = new SlurmArray(sweep).Status();
        int finished = sweep.CountFinished();
        string text = $"{finished} of {Figures.Count(sweep.Points, "point")} finished.";
        if (!queued.IsEmpty)
        {
            text += $" {Figures.Count(queued.Length, "task")} queued or running.";
        }

        if (!failed.IsEmpty)
        {
            text += $" {Figures.Count(failed.Length, "task")} failed ({string.Join(", ", failed)});";
            text += " 'qcst sweep submit' reruns them.";
        }

        var summary = new JObject
        {
            ["points"] = sweep.Points,
            ["finished"] = finished,
            ["queued_tasks"] = new JArray(queued),
            ["failed_tasks"] = new JArray(failed),
        };
        Print(parsed, summary, text);
    }

    private void Merge(ParseResult parsed, Sweep sweep)
    {
        var results = sweep.Merge();
        var counts = results.Column("status")
            .CountBy(status => status)
            .OrderByDescending(count => count.Key, StringComparer.Ordinal)
            .ToList();
        var summary = new JObject { ["points"] = sweep.Points, ["results"] = results.TablePath, ["plot"] = results.PlotPath };
        counts.ForEach(count => summary[count.Key] = count.Value);
        string points = Figures.Count(sweep.Points, "point");
        string tally = string.Join(", ", counts.Select(count => $"{count.Value} {count.Key}"));
        Print(parsed, summary, $"{points}: {tally}. Wrote {results.TablePath} and {results.PlotPath}.");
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
