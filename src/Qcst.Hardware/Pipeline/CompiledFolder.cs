using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>The files that a compilation wrote, read back as they now stand.</summary>
public sealed class CompiledFolder
{
    internal const string ProgramName = "program.json";
    internal const string TargetName = "target.json";
    internal const string ScheduleName = "schedule.json";
    internal const string SummaryName = "summary.json";
    internal const string QSharpFolder = "qsharp/";

    private readonly Lazy<ImmutableArray<Stage>> stages;

    /// <param name="root">The folder, for messages.</param>
    /// <param name="read">The text at a path inside it.</param>
    internal CompiledFolder(string root, Func<string, string> read)
    {
        JsonField Json(string name) => JsonFile.Parse(read(name), Path.Combine(root, name));
        (Root, ReadFile) = (root, read);
        Program = ProgramFile.Read(Json(ProgramName));
        Target = TargetFile.Read(Json(TargetName));
        Schedule = ScheduleFile.Read(Json(ScheduleName));
        stages = new(() => Blame.On(Program, () => GateCircuits.Stages(Chosen(), GateCircuits.Constrained(Program, Target))));
    }

    /// <summary>The program, with every choice filled in.</summary>
    public QcstProgram Program { get; }

    /// <summary>The device that it was compiled for.</summary>
    public Target Target { get; }

    /// <summary>The pulses.</summary>
    public Schedule Schedule { get; }

    internal string Root { get; }

    internal Func<string, string> ReadFile { get; }

    /// <summary>The circuit at each stage, lowered afresh from the program.</summary>
    internal ImmutableArray<Stage> Stages => stages.Value;

    /// <summary>Reads a folder that <see cref="Compilation.WriteTo"/> or <c>qcst compile</c> wrote.</summary>
    /// <exception cref="QcstException">A file is missing or malformed.</exception>
    public static CompiledFolder Load(string folder) =>
        Directory.Exists(folder)
            ? new CompiledFolder(folder, name => TextFile.Read(Path.Combine(folder, name)))
            : throw new QcstException("there is no such folder", "Give the folder that 'qcst compile --out' wrote.")
            {
                File = folder,
            };

    /// <summary>Verifies these files, perhaps with noise or on another device.</summary>
    public Report Verify(VerifyOptions? options = null) =>
        Blame.On(Program, () => Verifier.Run(this, options ?? new VerifyOptions(), ownWork: false));

    internal Schedule ScheduleAsPlayed(VerifyOptions options) => options is { HoldsCarriers: true, Device: { } device }
        ? FrequencyDrift.WithCarriersHeld(Schedule, Target, device)
        : Schedule;

    /// <summary>The program, whose choices must all be there for its circuit to be the one that was compiled.</summary>
    private QcstProgram Chosen() =>
        Program.IsSized || !Program.NeedsRegisters
            ? Program
            : throw new QcstException(
                "the compiler's choices of bits, spacing and window are missing",
                "Compile the program again.");
}
