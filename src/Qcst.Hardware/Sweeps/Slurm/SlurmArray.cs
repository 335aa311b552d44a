using System.Security.Cryptography;
using System.Text;
using Qcst.Circuits;
using Qcst.Files;

namespace Qcst.Hardware;

/// <summary>
/// A sweep as a Slurm job array. A task has failed when it is out of the queue and its rows are not all there, so no accounting
/// database is needed, and a rerun skips the rows that the task had finished.
/// </summary>
public sealed class SlurmArray
{
    private const int MostReruns = 3, MostFailedQueries = 5;
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(1), LongestPause = TimeSpan.FromSeconds(30);

    private readonly Sweep sweep;
    private readonly string folder;
    private readonly int tasks;
    private SlurmSettings settings;

    /// <summary>Cuts a sweep into tasks, or finds how it was cut. Nothing is submitted yet.</summary>
    /// <exception cref="QcstException">The number of tasks or CPUs is not possible.</exception>
    public SlurmArray(Sweep sweep, SlurmSettings? settings = null)
    {
        ArgumentNullException.ThrowIfNull(sweep);
        (this.sweep, folder) = (sweep, Path.TrimEndingDirectorySeparator(Path.GetFullPath(sweep.Folder)));
        settings ??= new SlurmSettings();
        JsonField? saved = WasSubmitted ? JsonFile.Read(SettingsPath) : null;
        int? savedTasks = saved?["tasks"].Integer(1, SweepPlan.MostPoints);
        tasks = Math.Min(settings.Tasks ?? savedTasks ?? SlurmSettings.DefaultTasks, sweep.Points);
        if (tasks < 1 || (savedTasks ?? tasks) != tasks)
        {
            throw new QcstException(
                $"--tasks is {settings.Tasks}",
                savedTasks is null ? "Give 1 or more." : $"Leave it out: this sweep is already cut into {savedTasks}.");
        }

        if (settings.CpusPerTask < 1)
        {
            throw new QcstException($"--cpus-per-task is {settings.CpusPerTask}", "Give 1 or more.");
        }

        settings = saved is { } earlier ? settings.Over(earlier) : settings;
        string digest = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(folder)));
        this.settings = settings with { Tasks = tasks, JobName = settings.JobName ?? $"qcst-{digest[..10]}" };
    }

    private bool WasSubmitted => File.Exists(SettingsPath);

    private string SettingsPath => Path.Combine(folder, "slurm", "settings.json");

    /// <summary>The tasks with rows still missing. Both lists are empty for a sweep that was never submitted.</summary>
    public (ImmutableArray<int> Queued, ImmutableArray<int> Failed) Status() => WasSubmitted ? Unfinished() : ([], []);

    /// <summary>Submits the tasks that are neither finished nor queued.</summary>
    /// <returns>How many there were.</returns>
    public int Submit()
    {
        var due = Unfinished().Failed;
        if (!due.IsEmpty)
        {
            string script = Path.Combine(folder, "slurm", "task.sh");
            AtomicFile.Write(script, Script());
            settings = settings with { Cluster = SlurmCommands.Submit(script, folder, due, settings) };
            AtomicFile.Write(SettingsPath, settings.Write());
        }

        return due.Length;
    }

    /// <summary>Submits, waits for the queue to empty, and does so again for the tasks that failed.</summary>
    /// <param name="finishedOne">Called for each point that is finished meanwhile.</param>
    /// <param name="warn">Is told of each rerun.</param>
    /// <exception cref="QcstException">Some tasks still fail after three reruns.</exception>
    public void RunToEnd(Action? finishedOne = null, Action<string>? warn = null)
    {
        int finished = sweep.CountFinished();
        void ReportProgress()
        {
            for (int now = sweep.CountFinished(); finished < now; finished++)
            {
                finishedOne?.Invoke();
            }
        }

        for (int reruns = 0; ; reruns++)
        {
            Submit();
            string failed = SlurmCommands.Ranges(AwaitFailures(ReportProgress));
            if (failed == "")
            {
                return;
            }

            if (reruns == MostReruns)
            {
                throw new QcstException(
                    $"tasks {failed} still fail after {MostReruns} reruns", "Read their logs, then run 'qcst sweep submit'.")
                {
                    File = Path.Combine(sweep.Folder, "slurm"),
                };
            }

            warn?.Invoke($"Rerunning the tasks that failed: {failed}.");
        }
    }

    /// <summary>Asks ever less often, to spare the controller, and bears with one that is too busy to answer.</summary>
    private ImmutableArray<int> AwaitFailures(Action reportProgress)
    {
        int failedQueries = 0;
        for (var pause = FirstPause; ; pause = pause < LongestPause ? 1.1 * pause : pause)
        {
            try
            {
                if (Unfinished() is { Queued.IsEmpty: true, Failed: var failed })
                {
                    return failed;
                }

                failedQueries = 0;
            }
            catch (QcstException) when (failedQueries < MostFailedQueries)
            {
                failedQueries++;
            }

            Thread.Sleep(pause);
            reportProgress();
        }
    }

    /// <summary>The queue is read before the rows, so that a task that ends meanwhile is not taken for failed.</summary>
    private (ImmutableArray<int> Queued, ImmutableArray<int> Failed) Unfinished()
    {
        var live = SlurmCommands.LiveTasks(settings);
        var missing = sweep.Missing().ToHashSet();
        var unfinished = Enumerable.Range(0, tasks)
            .Where(task => sweep.Plan.PointsOfTask(task, tasks).Exists(missing.Contains))
            .ToLookup(live.Contains);
        return ([.. unfinished[true]], [.. unfinished[false]]);
    }

    /// <summary>
    /// A cluster need not bind a task to its CPUs, so the runtime is told how many it has. Nor need it pass on the environment,
    /// so the script says where .NET is.
    /// </summary>
    private string Script()
    {
        string runtime = Environment.GetEnvironmentVariable("DOTNET_ROOT") is { } root
            ? $"export DOTNET_ROOT={SlurmCommands.ShellWord(root)}\n"
            : "";
        string tool = string.Join(' ', settings.Tool.Select(SlurmCommands.ShellWord));
        return "#!/bin/sh\n"
            + "export DOTNET_PROCESSOR_COUNT=\"${SLURM_CPUS_ON_NODE:-1}\"\n"
            + runtime
            + $"exec {tool} sweep task {SlurmCommands.ShellWord(folder)} \"$SLURM_ARRAY_TASK_ID\" {tasks}\n";
    }
}
