using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Calls sbatch and squeue, and reads their answers.</summary>
internal static class SlurmCommands
{
    private const int NoSuchFile = 2;

    // A job in any other state, such as SUSPENDED or REQUEUED, may still write rows.
    private static readonly string[] EndedStates =
        ["BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"];

    /// <returns>The cluster that took the array, if it is not the local one.</returns>
    public static string? Submit(string script, string folder, IEnumerable<int> tasks, SlurmSettings settings)
    {
        string[] placing = ["--parsable", $"--array={Ranges(tasks)}", $"--chdir={folder}", "--output=slurm/%A_%a.log"];
        string answer = Call("sbatch", [.. placing, .. settings.SbatchOptions, script]);
        return answer.Trim().Split('\n')[^1].Split(';') is [_, var cluster] ? cluster : null;
    }

    /// <summary>The tasks that have not ended. Without --all, those in a hidden partition would be left out.</summary>
    public static HashSet<int> LiveTasks(SlurmSettings settings)
    {
        string[] query = ["--noheader", "--all", "--array", "--states=all", "--me", $"--name={settings.JobName}"];
        string[] where = settings.Cluster is { } cluster ? [$"--clusters={cluster}"] : [];
        return LiveTasksIn(Call("squeue", [.. query, .. where, "--format=%K %T"]));
    }

    /// <param name="listing">Lines of an index and a state. Others, such as a cluster's heading, are skipped.</param>
    public static HashSet<int> LiveTasksIn(string listing)
    {
        var live = new HashSet<int>();
        foreach (string line in listing.Split('\n', StringSplitOptions.TrimEntries))
        {
            if (line.Split(' ') is [var index, var state]
                && !EndedStates.Contains(state)
                && int.TryParse(index, CultureInfo.InvariantCulture, out int task))
            {
                live.Add(task);
            }
        }

        return live;
    }

    /// <summary>Sorted numbers in sbatch's form, such as 0-3,7.</summary>
    public static string Ranges(IEnumerable<int> numbers)
    {
        // Within a run of consecutive numbers, each exceeds its place in the list by the same amount.
        var runs = numbers.Index().GroupBy(entry => entry.Item - entry.Index, entry => entry.Item);
        return string.Join(',', runs.Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"));
    }

    /// <summary>A word that a POSIX shell takes as it is.</summary>
    public static string ShellWord(string text) => $"'{text.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <summary>A user's defaults for squeue would filter or reshape its answer, and SBATCH_WAIT would hold sbatch.</summary>
    private static bool Interferes(string variable) =>
        variable.StartsWith("SQUEUE_", StringComparison.Ordinal) || variable == "SBATCH_WAIT";

    private static string Call(string command, string[] arguments)
    {
        var start = new ProcessStartInfo(command, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment.Keys.Where(Interferes).ToList().ForEach(variable => start.Environment.Remove(variable));
        using var process = Start(start);
        var complaint = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode == 0)
        {
            return output;
        }

        string remedy = complaint.Result.Contains("job array specification", StringComparison.Ordinal)
            ? "Give --tasks no larger than the cluster's MaxArraySize."
            : "Check the Slurm options and the cluster.";
        throw new QcstException($"{command} failed: {complaint.Result.Trim().ReplaceLineEndings("; ")}", remedy);
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            string cause = error.NativeErrorCode == NoSuchFile ? "is not on the path" : $"cannot be started ({error.Message})";
            throw new QcstException(
                $"Slurm's {start.FileName} {cause}", "Run this on a cluster's login node, or leave --slurm out.");
        }
    }
}
