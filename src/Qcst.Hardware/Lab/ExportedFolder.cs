using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>A compiled program, scan or plan whose QUA export matches its schedules.</summary>
internal sealed class ExportedFolder
{
    private readonly string root;
    private readonly Func<string, string> readFile;
    private readonly Scan scan;
    private readonly Target constrained;

    private ExportedFolder(string root, Func<string, string> readFile, Scan scan, Target target, ImmutableArray<string> emit)
    {
        if (!emit.Contains(Qua.Key))
        {
            throw new QcstException("there is no QUA export here", "Compile with --emit qua.") { File = root };
        }

        (this.root, this.readFile, this.scan, Target) = (root, readFile, scan, target);
        constrained = Exporters.Constrain(target, StackNames.Parse(emit));
        if (Exporters.Check(Qua, readFile, scan, constrained) is { } difference)
        {
            throw new QcstException($"the export does not match its schedule ({difference})", "Compile again.") { File = root };
        }

        Planned = new(readFile, scan, constrained);
    }

    public static ControlStack Qua { get; } = StackNames.Parse("qua");

    public Target Target { get; }

    /// <summary>The export as it plays with the stalls that it was compiled for.</summary>
    public QuaRehearsal Planned { get; }

    public static ExportedFolder Load(string root)
    {
        if (ScanFolder.IsAt(root))
        {
            var scanned = ScanFolder.Load(root);
            return new(root, scanned.ReadFile, scanned.Scan, scanned.Target, scanned.Emit);
        }

        var single = CompiledFolder.Load(root);
        return new(root, single.ReadFile, Exporters.Alone(single.Schedule), single.Target, single.Program.Emit);
    }

    /// <summary>The export as it plays with another stall after each bit.</summary>
    public QuaRehearsal Rehearse(Func<string, long> stalls) => new(readFile, scan, constrained, stalls);

    /// <summary>The report on the folder with another schedule. That has played, so no latency can be held against it.</summary>
    public Report Verify(Schedule played) => scan.Columns.IsEmpty
        ? new CompiledFolder(root, name => name switch
        {
            CompiledFolder.ScheduleName => ScheduleFile.Write(played),
            CompiledFolder.TargetName => TargetFile.Write(Target with { Timing = Target.Timing with { FeedbackLatencyNs = 0 } }),
            _ => readFile(name),
        }).Verify()
        : throw new QcstException("only a single program can be emulated as it played", "Leave --emulate out.") { File = root };
}
