using Newtonsoft.Json.Linq;
using Qcst.Files;

namespace Qcst.Hardware;

/// <summary>What sbatch is told. A setting left null keeps the value of the sweep's last submission.</summary>
public sealed record SlurmSettings
{
    /// <summary>The size of the job array if none is given and the sweep has that many points.</summary>
    public const int DefaultTasks = 100;

    /// <summary>The size of the job array. It cannot change after the first submission.</summary>
    public int? Tasks { get; init; }

    /// <summary>sbatch's --partition.</summary>
    public string? Partition { get; init; }

    /// <summary>sbatch's --time: the limit for each task.</summary>
    public string? Time { get; init; }

    /// <summary>sbatch's --account.</summary>
    public string? Account { get; init; }

    /// <summary>sbatch's --cpus-per-task. A task works on that many points at once.</summary>
    public int? CpusPerTask { get; init; }

    /// <summary>sbatch's --mem, such as "4G".</summary>
    public string? Memory { get; init; }

    /// <summary>The command that starts qcst on a node, as words. It is not kept between submissions.</summary>
    public ImmutableArray<string> Tool { get; init; } = ["qcst"];

    /// <summary>Tells the sweep's jobs from the user's others. It is kept, since several paths can lead to a folder.</summary>
    internal string? JobName { get; init; }

    /// <summary>Where the last submission went, if sbatch was set up to send it to another cluster.</summary>
    internal string? Cluster { get; init; }

    internal IEnumerable<string> SbatchOptions => Passed().Properties()
        .Where(option => option.Value is JValue { Value: not null })
        .Select(option => $"--{option.Name}={option.Value}");

    /// <summary>These settings, with what they leave open taken from a saved file.</summary>
    internal SlurmSettings Over(JsonField saved) => this with
    {
        Partition = Partition ?? saved.Optional("partition")?.Text(),
        Time = Time ?? saved.Optional("time")?.Text(),
        Account = Account ?? saved.Optional("account")?.Text(),
        CpusPerTask = CpusPerTask ?? saved.Optional("cpus-per-task")?.Integer(1, int.MaxValue),
        Memory = Memory ?? saved.Optional("mem")?.Text(),
        JobName = saved.Optional("job-name")?.Text(),
        Cluster = saved.Optional("cluster")?.Text(),
    };

    internal string Write()
    {
        var json = Passed();
        (json["tasks"], json["cluster"]) = (Tasks, Cluster);
        return JsonFile.Write(json);
    }

    private JObject Passed() => new()
    {
        ["job-name"] = JobName,
        ["partition"] = Partition,
        ["time"] = Time,
        ["account"] = Account,
        ["cpus-per-task"] = CpusPerTask,
        ["mem"] = Memory,
    };
}
