using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>A compiled program: its files, and the verdict on them.</summary>
public sealed partial class Compilation
{
    private readonly ImmutableSortedDictionary<string, string> verifiedFiles;
    private readonly string?[] sources;

    /// <summary>Compiles a program with every size chosen, and verifies it.</summary>
    internal Compilation(QcstProgram program, Target target, VerifyOptions options, IEnumerable<string> notes)
        : this(program, target, Pipeline.Run(program, target.For(program)), options, notes)
    {
    }

    /// <summary>What is verified is the text that will be written, read back by the readers that verify a folder.</summary>
    internal Compilation(QcstProgram program, Target target, Compiled compiled, VerifyOptions options, IEnumerable<string> notes)
    {
        var (files, warnings) = FolderFiles.Of(program, target, compiled);
        Folder = new CompiledFolder("", name => files[name]);
        var report = Verifier.Run(Folder, options, compiled.Stages);
        Report = report with { Notes = [.. notes, .. warnings, .. LengthNotes(compiled, target), .. report.Notes] };
        (Circuit, verifiedFiles, sources) = (compiled.Stages[0].Circuit, files, [program.File, target.File]);
    }

    internal Compilation(
        CompiledFolder folder,
        Circuit circuit,
        ImmutableSortedDictionary<string, string> files,
        Report report,
        string?[] sources) =>
        (Folder, Circuit, verifiedFiles, Report, this.sources) = (folder, circuit, files, report, sources);

    /// <summary>
    /// The program with every choice filled in, the target and the schedule, as read back from <see cref="Files"/>.
    /// </summary>
    public CompiledFolder Folder { get; }

    /// <summary>The circuit on registers, which the Q# spells out.</summary>
    public Circuit Circuit { get; }

    /// <summary>The text of each file, by its path inside the output folder.</summary>
    public ImmutableSortedDictionary<string, string> Files => verifiedFiles.SetItem(CompiledFolder.SummaryName, Report.ToJson());

    /// <summary>The verdict on those files.</summary>
    public Report Report { get; private set; }

    /// <summary>Writes every file before it replaces any, so that a failure leaves an earlier compilation whole.</summary>
    /// <exception cref="QcstException">
    /// The folder cannot be written, or a file would replace the program or target that was compiled.
    /// </exception>
    public void WriteTo(string folder) => OutputFolder.Write(folder, Files, sources);

    /// <summary>
    /// A warning for each export that an earlier compilation left in a folder, and that this one does not replace.
    /// </summary>
    public ImmutableArray<string> LeftoversIn(string folder) => [.. FileChecks.Leftovers(folder, Report.Program)];

    /// <summary>Optimised pulses last some periods of χ, so with a small one they verify and are still of no use.</summary>
    private static IEnumerable<string> LengthNotes(Compiled compiled, Target target)
    {
        double microseconds = compiled.Schedule.Duration * target.Timing.SampleNs / 1000;
        return compiled.Stages[^1].Circuit.Operations.Where(op => op.Gate == Gate.Steer)
            .Select(op => target.Qubits[op.Qubits[0].Index])
            .Distinct()
            .Where(qubit => microseconds > (qubit.Coherence.T2Us ?? 2 * qubit.Coherence.T1Us))
            .Select(qubit => $"A shot lasts {Figures.Duration(1000 * microseconds)}, longer than the T2 of "
                + $"{Quoted.Text(qubit.Name)}, and the verdict leaves out noise. 'qcst verify --noise' shows what is left.");
    }

    internal Compilation WithNote(string note)
    {
        Report = Report with { Notes = Report.Notes.Add(note) };
        return this;
    }
}
