using Qcst.Circuits;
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
    internal const string GatesName = "gates.json";
    internal const string SummaryName = "summary.json";
    internal const string QSharpFolder = "qsharp/";

    private readonly Lazy<FolderRecord> record;

    /// <param name="root">The folder, for messages.</param>
    /// <param name="read">The text at a path inside it.</param>
    internal CompiledFolder(string root, Func<string, string> read)
    {
        (Root, ReadFile) = (root, read);
        Program = ProgramFile.Read(ReadJson(ProgramName));
        Target = TargetFile.Read(ReadJson(TargetName));
        Schedule = ScheduleFile.Read(ReadJson(ScheduleName));
        (record, Circuits) = (new(() => FolderRecord.Of(this)), new FolderCircuits(this));
    }

    /// <summary>The program, with every choice filled in.</summary>
    public QcstProgram Program { get; }

    /// <summary>The device that it was compiled for.</summary>
    public Target Target { get; }

    /// <summary>The pulses.</summary>
    public Schedule Schedule { get; }

    internal string Root { get; }

    internal Func<string, string> ReadFile { get; }

    internal FolderRecord Record => record.Value;

    internal FolderCircuits Circuits { get; }

    /// <summary>The circuit of the Q#, then the native one. Where the folder has none, the Q#'s stands in for it.</summary>
    internal ImmutableArray<Stage> Stages => Circuits.Native is { } native
        ? [Stage.InPlace(Stage.RegistersName, Circuits.QSharp.Circuit), new(FolderCircuits.NativeName, native, Circuits.Places)]
        : [new(Stage.RegistersName, Circuits.QSharp.Circuit, Circuits.Places)];

    /// <summary>The folder itself, or the folders of an OpenQASM file's readout groups inside it.</summary>
    public static ImmutableArray<string> GroupsIn(string root) => File.Exists(Path.Combine(root, ProgramName))
        ? [root]
        : [.. Enumerable.InfiniteSequence(1, 1).Select(k => GroupPath(root, k)).TakeWhile(Directory.Exists).DefaultIfEmpty(root)];

    /// <summary>Where the folder of one readout group goes, counting from 1.</summary>
    public static string GroupPath(string root, int group) => Path.Combine(root, FormattableString.Invariant($"group-{group}"));

    /// <summary>Reads a folder that <see cref="Compilation.WriteTo"/> or <c>qcst compile</c> wrote.</summary>
    /// <exception cref="QcstException">A file is missing or malformed.</exception>
    public static CompiledFolder Load(string folder) =>
        ScanFolder.IsAt(folder)
            ? throw new QcstException(
                "the folder holds a scan, and this works on one schedule",
                $"Give one of its settings, such as {Quoted.Text(Path.Combine(folder, ScanFile.FolderOf(0)))}.")
            {
                File = folder,
            }
        : Directory.Exists(folder)
            ? new CompiledFolder(folder, name => TextFile.Read(Path.Combine(folder, name)))
            : throw new QcstException("there is no such folder", "Give the folder that 'qcst compile --out' wrote.")
            {
                File = folder,
            };

    /// <summary>
    /// The circuits that the files spell out: "registers" from the Q#, then "routed" unless the first release wrote the folder.
    /// </summary>
    /// <exception cref="QcstException">One cannot be read.</exception>
    public ImmutableArray<(string Name, Circuit Circuit)> ReadCircuits() => Circuits.Native is { } native
        ? [(Stage.RegistersName, Circuits.QSharp.Circuit), (FolderCircuits.NativeName, native)]
        : [(Stage.RegistersName, Circuits.QSharp.Circuit)];

    /// <summary>Verifies these files, perhaps with noise or on another device.</summary>
    public Report Verify(VerifyOptions? options = null) =>
        Blame.On(Program, () => Verifier.Run(RequireSized(), options ?? new VerifyOptions()));

    /// <summary>The program to run, with another input if one is given.</summary>
    /// <exception cref="QcstException">The pulses prepare the input, so another would be ignored.</exception>
    internal QcstProgram ProgramWith(InputState? input) => input is not null && Program.Prepares
        ? throw new QcstException("this folder prepares its own input", "Give no other, or compile it without 'prepare'.")
        {
            File = Program.File,
        }
        : Program with { Input = input ?? Program.Input };

    internal Schedule ScheduleAsPlayed(VerifyOptions options) => options is { HoldsCarriers: true, Device: { } device }
        ? TrueDevice.Plays(Schedule, Target, device)
        : Schedule;

    internal JsonField ReadJson(string name) => JsonFile.Parse(ReadFile(name), Path.Combine(Root, name));

    internal bool Has(string name) => File.Exists(Path.Combine(Root, name));

    /// <summary>The sizes say which lattice the outputs lie on, and what each value of a register stands for.</summary>
    private CompiledFolder RequireSized() => Program.IsSized || !Program.NeedsRegisters
        ? this
        : throw new QcstException("the compiler's choices of bits, spacing and window are missing", "Compile the program again.");
}
