using System.CommandLine;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>The options of a sweep that go to sbatch.</summary>
internal sealed class SlurmOptions
{
    private readonly Option<string> partition = new("--partition") { Description = "Passed to sbatch." };
    private readonly Option<string> time = new("--time") { Description = "Passed to sbatch: the limit for each task." };
    private readonly Option<string> account = new("--account") { Description = "Passed to sbatch." };
    private readonly Option<string> memory = new("--mem") { Description = "Passed to sbatch: each task's memory, such as 4G." };

    private readonly Option<int?> cpus = new("--cpus-per-task")
    {
        Description = "Passed to sbatch. A task works on this many points at once.",
        HelpName = "N",
    };

    private readonly Option<int?> tasks = new("--tasks")
    {
        Description = $"The size of the job array. The default is at most {SlurmSettings.DefaultTasks}.",
        HelpName = "N",
    };

    public List<Option> All => [partition, time, account, cpus, memory, tasks];

    public SlurmSettings Read(ParseResult parsed) => new()
    {
        Tasks = parsed.GetValue(tasks),
        Partition = parsed.GetValue(partition),
        Time = parsed.GetValue(time),
        Account = parsed.GetValue(account),
        CpusPerTask = parsed.GetValue(cpus),
        Memory = parsed.GetValue(memory),
        Tool = ThisTool(),
    };

    private static ImmutableArray<string> ThisTool()
    {
        string host = Environment.ProcessPath!;
        return Path.GetFileNameWithoutExtension(host) == "dotnet" ? [host, Environment.GetCommandLineArgs()[0]] : [host];
    }
}
