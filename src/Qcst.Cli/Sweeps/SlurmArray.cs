using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>What sbatch is told. A setting left null keeps the value of the last submission.</summary>
internal sealed record SlurmSettings(int? Tasks = null, string? Partition = null, string? Time = null, string? Account = null);

/// <summary>
/// A sweep as a Slurm job array. A task has failed when it is out of the queue and its rows are not all there, so no accounting
/// database is needed, and a rerun skips the rows that the task had finished.
/// </summary>
internal sealed class SlurmArray
{
    public const int DefaultTasks = 100;
    private const int MostReruns = 3;
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    private readonly SweepFolder sweep;
    private readonly SlurmSettings settings;
    private readonly string root;
    private readonly int tasks;

    public SlurmArray(SweepFolder sweep, SlurmSettings given)
    {
        (this.sweep, root) = (sweep, Path.TrimEndingDirectorySeparator(Path.GetFullPath(sweep.Root)));
        JsonField? saved = WasSubmitted(sweep) ? JsonFile.Read(SettingsPath(sweep)) : null;
        int? savedTasks = saved?["tasks"].Integer(1, SweepPlan.MostPoints);
        tasks = Math.Min(given.Tasks ?? savedTasks ?? DefaultTasks, sweep.Plan.Points);
        if (tasks < 1 || (savedTasks ?? tasks) != tasks)
        {
            throw new QcstException(
                $"--tasks is {given.Tasks}",
                savedTasks is null ? "Give 1 or more." : $"Leave it out: this sweep is already cut into {savedTasks}.");
        }

        string? Saved(string key) => saved?.Optional(key)?.Text();
        settings = new(
            tasks,
            given.Partition ?? Saved("partition"),
            given.Time ?? Saved("time"),
            given.Account ?? Saved("account"));
    }

    // Tells this folder's jobs from the user's others.
    private string JobName => "qcst-" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(root)))[..10];

    public static bool WasSubmitted(SweepFolder sweep) => File.Exists(SettingsPath(sweep));

    /// <summary>A task's share of the points: consecutive ones, which can share compilations.</summary>
    public static List<int> PointsOf(int task, int tasks, int points)
    {
        if (task < 0 || task >= tasks)
        {
            throw new QcstException($"there is no task {task} of {tasks}", "Let 'qcst sweep submit' start the tasks.");
        }

        int Start(long index) => (int)(index * points / tasks);
        return [.. Enumerable.Range(Start(task), Start(task + 1L) - Start(task))];
    }

    /// <summary>
    /// The tasks with rows still missing. The queue is read first, so one that ends meanwhile is not taken for failed.
    /// </summary>
    public (List<int> Queued, List<int> Failed) Unfinished()
    {
        var inQueue = Call("squeue", "--noheader", "--array", "--me", $"--name={JobName}", "--format=%K")
            .Split('\n', StringSplitOptions.TrimEntries)
            .ToHashSet();
        var missing = sweep.Missing().ToHashSet();
        var unfinished = Enumerable.Range(0, tasks)
            .Where(task => PointsOf(task, tasks, sweep.Plan.Points).Any(missing.Contains))
            .ToLookup(task => inQueue.Contains(task.ToString(CultureInfo.InvariantCulture)));
        return ([.. unfinished[true]], [.. unfinished[false]]);
    }

    /// <returns>How many tasks were submitted.</returns>
    public int Submit()
    {
        var due = Unfinished().Failed;
        if (due.Count > 0)
        {
            string script = Path.Combine(root, "slurm", "task.sh");
            AtomicFile.Write(script, Script());
            (string Flag, string? Value)[] passed =
            [
                ("partition", settings.Partition),
                ("time", settings.Time),
                ("account", settings.Account),
            ];
            var given = passed.Where(option => option.Value is not null).ToList();
            Call(
                "sbatch",
                [
                    $"--job-name={JobName}",
                    $"--array={Ranges(due)}",
                    $"--chdir={root}",
                    "--output=slurm/%A_%a.log",
                    .. given.Select(option => $"--{option.Flag}={option.Value}"),
                    script,
                ]);
            AtomicFile.Write(
                SettingsPath(sweep),
                JsonFile.Write(
                    new JObject(given.Select(option => new JProperty(option.Flag, option.Value))) { ["tasks"] = tasks }));
        }

        return due.Count;
    }

    /// <summary>Submits, waits for the queue to empty, and does so again for the tasks that failed.</summary>
    public void RunToEnd(Terminal terminal)
    {
        int points = sweep.Plan.Points, finished = points - sweep.Missing().Count;
        var finishedOne = terminal.Progress.Counter("points", finished, points);
        for (int reruns = 0; ; reruns++)
        {
            Submit();
            var (queued, failed) = Unfinished();
            for (var pause = TimeSpan.FromSeconds(1); queued.Count > 0; (queued, failed) = Unfinished())
            {
                // Ever less often, to spare the controller.
                Thread.Sleep(pause = pause < LongestPause ? 1.1 * pause : pause);
                for (int now = points - sweep.Missing().Count; finished < now; finished++)
                {
                    finishedOne();
                }
            }

            if (failed.Count == 0)
            {
                return;
            }

            terminal.Warn(
                reruns < MostReruns
                    ? $"Rerunning the tasks that failed: {Ranges(failed)}."
                    : throw new QcstException(
                        $"tasks {Ranges(failed)} still fail after {MostReruns} reruns",
                        "Read their logs, then run 'qcst sweep submit'.")
                    {
                        File = Path.Combine(sweep.Root, "slurm"),
                    });
        }
    }

    /// <summary>A word that a POSIX shell takes as it is.</summary>
    internal static string ShellWord(string text) => $"'{text.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <summary>Sorted numbers in sbatch's form, such as 0-3,7.</summary>
    internal static string Ranges(List<int> numbers) =>
        string.Join(
            ',',
            numbers
                .Index()
                .GroupBy(entry => entry.Item - entry.Index, entry => entry.Item)
                .Select(run =>
                    run.Count() == 1
                        ? FormattableString.Invariant($"{run.First()}")
                        : FormattableString.Invariant($"{run.First()}-{run.Last()}")));

    private static string SettingsPath(SweepFolder sweep) => Path.Combine(sweep.Root, "slurm", "settings.json");

    private string Script()
    {
        string host = Environment.ProcessPath!;
        string[] tool =
            Path.GetFileNameWithoutExtension(host) == "dotnet" ? [host, typeof(SlurmArray).Assembly.Location] : [host];
        string command = $"{string.Join(' ', tool.Select(ShellWord))} sweep task {ShellWord(root)}";
        return FormattableString.Invariant($"#!/bin/sh\nexec {command} \"$SLURM_ARRAY_TASK_ID\" {tasks}\n");
    }

    private static string Call(string command, params string[] arguments)
    {
        try
        {
            using var process = Process.Start(
                new ProcessStartInfo(command, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
            var complaint = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? output
                : throw new QcstException(
                    $"{command} failed: {complaint.Result.Trim().ReplaceLineEndings("; ")}",
                    "Check the Slurm options and the cluster.");
        }
        catch (Win32Exception)
        {
            throw new QcstException(
                $"Slurm's {command} is not on the path",
                "Run this on a cluster's login node, or leave --slurm out.");
        }
    }
}
