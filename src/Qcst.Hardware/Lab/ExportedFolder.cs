using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>A compiled program, scan or plan whose QUA export matches its schedules.</summary>
internal sealed record ExportedFolder(string Root, Func<string, string> ReadFile, Scan Scan, Target Target)
{
    public static ControlStack Qua { get; } = StackNames.Parse("qua");

    public static ExportedFolder Load(string root)
    {
        var (folder, emit) = ScanFolder.IsAt(root) ? Of(ScanFolder.Load(root)) : Of(CompiledFolder.Load(root));
        if (!emit.Contains(Qua.Key))
        {
            throw new QcstException("there is no QUA export here", "Compile with --emit qua.") { File = root };
        }

        return Exporters.Check(Qua, folder.ReadFile, folder.Scan, folder.Constrained(emit)) is { } difference
            ? throw new QcstException($"the export does not match its schedule ({difference})", "Compile again.") { File = root }
            : folder with { Stacks = emit };
    }

    private ImmutableArray<string> Stacks { get; init; } = [];

    /// <summary>The object under a key, which is made if it is missing.</summary>
    public static JObject Section(JObject parent, string key)
    {
        parent[key] = parent[key] as JObject ?? [];
        return (JObject)parent[key]!;
    }

    public QuaRehearsal Rehearse(Func<string, long>? stalls) => new(ReadFile, Scan, Constrained(Stacks), stalls);

    /// <summary>The report on the folder with another schedule. That has played, so no latency can be held against it.</summary>
    public Report Verify(Schedule played) => Scan.Columns.IsEmpty
        ? new CompiledFolder(Root, name => name switch
        {
            CompiledFolder.ScheduleName => ScheduleFile.Write(played),
            CompiledFolder.TargetName => TargetFile.Write(Target with { Timing = Target.Timing with { FeedbackLatencyNs = 0 } }),
            _ => ReadFile(name),
        }).Verify()
        : throw new QcstException("only a single program can be emulated as it played", "Leave --emulate out.") { File = Root };

    private static (ExportedFolder, ImmutableArray<string>) Of(ScanFolder folder) =>
        (new(folder.Root, folder.ReadFile, folder.Scan, folder.Target), folder.Emit);

    private static (ExportedFolder, ImmutableArray<string>) Of(CompiledFolder folder) =>
        (new(folder.Root, folder.ReadFile, Exporters.Alone(folder.Schedule), folder.Target), folder.Program.Emit);

    private Target Constrained(ImmutableArray<string> stacks) => Exporters.Constrain(Target, StackNames.Parse(stacks));
}
