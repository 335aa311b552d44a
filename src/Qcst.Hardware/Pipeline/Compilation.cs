using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>A compiled program: its files, and the verdict on them.</summary>
public sealed class Compilation
{
    private readonly ImmutableSortedDictionary<string, string> verifiedFiles;
    private readonly string?[] sources;

    internal Compilation(QcstProgram program, Target target, VerifyOptions options, IEnumerable<string> notes)
    {
        var constrained = GateCircuits.Constrained(program, target);
        var stages = GateCircuits.Stages(program, constrained);
        var schedule = GateCircuits.Pulses(program, constrained, stages[^1]);
        var exports = StackNames.Parse(program.Emit).Select(stack => Exporters.Export(stack, schedule, constrained)).ToList();
        var files = GateCircuits.QSharp(program, stages[0].Circuit)
            .ToImmutableSortedDictionary(
                file => CompiledFolder.QSharpFolder + file.Key,
                file => file.Value,
                StringComparer.Ordinal)
            .AddRange(exports.SelectMany(export => export.Files))
            .Add(CompiledFolder.ProgramName, ProgramFile.Write(program))
            .Add(CompiledFolder.TargetName, TargetFile.Write(target))
            .Add(CompiledFolder.ScheduleName, ScheduleFile.Write(schedule));

        // What is verified is the text that will be written, read back by the readers that verify a folder.
        Folder = new CompiledFolder("", name => files[name]);
        var report = Verifier.Run(Folder, options, ownWork: true);
        Report = report with { Notes = [.. notes, .. exports.SelectMany(export => export.Warnings).Distinct(), .. report.Notes] };
        (Circuit, verifiedFiles, sources) = (stages[0].Circuit, files, [program.File, target.File]);
    }

    /// <summary>
    /// The program with every choice filled in, the target and the schedule, as read back from <see cref="Files"/>.
    /// </summary>
    public CompiledFolder Folder { get; }

    /// <summary>The circuit on registers, which the Q# spells out.</summary>
    public Circuit Circuit { get; }

    /// <summary>The text of each file, by its path inside the output folder.</summary>
    public ImmutableSortedDictionary<string, string> Files => verifiedFiles.Add(CompiledFolder.SummaryName, Report.ToJson());

    /// <summary>The verdict on those files.</summary>
    public Report Report { get; private set; }

    /// <summary>Writes every file before it replaces any, so that a failure leaves an earlier compilation whole.</summary>
    /// <exception cref="QcstException">
    /// The folder cannot be written, or a file would replace the program or target that was compiled.
    /// </exception>
    public void WriteTo(string folder)
    {
        if (string.IsNullOrWhiteSpace(folder))
        {
            throw new QcstException("the output folder has no name", "Give one.");
        }

        var paths = Files.ToDictionary(file => Path.Combine(folder, file.Key), file => file.Value);
        bool holdsEarlierOutput = File.Exists(Path.Combine(folder, CompiledFolder.SummaryName));
        if (!holdsEarlierOutput)
        {
            AtomicFile.RequireApart(paths.Keys, sources, "Choose another output folder.");
        }

        AtomicFile.WriteAll(paths.Select(file => (file.Key, (Action<TextWriter>)(writer => writer.Write(file.Value)))));
    }

    internal Compilation WithNote(string note)
    {
        Report = Report with { Notes = Report.Notes.Add(note) };
        return this;
    }
}
