using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>
/// The files of a scan, read back as they now stand. Its settings come from one program, or are bare schedules.
/// </summary>
public sealed class ScanFolder
{
    /// <param name="root">The folder, for messages.</param>
    /// <param name="read">The text at a path inside it.</param>
    internal ScanFolder(string root, Func<string, string> read)
    {
        JsonField Json(string name) => JsonFile.Parse(read(name), Path.Combine(root, name));
        (Root, ReadFile) = (root, read);
        var index = ScanFile.Read(
            Json(ScanFile.Name),
            setting => ScheduleFile.Read(Json(ScanFile.FolderOf(setting) + CompiledFolder.ScheduleName)),
            StackNames.Words);
        (Scan, Emit, Target) = (index.Scan, index.Emit, TargetFile.Read(Json(CompiledFolder.TargetName)));
        Program = index.HasProgram ? ProgramFile.Read(Json(CompiledFolder.ProgramName)) : null;
        Settings = Program is null ? [] : SettingsOf(Program);
    }

    /// <summary>The settings and their schedules.</summary>
    public Scan Scan { get; }

    /// <summary>The device that it was made for.</summary>
    public Target Target { get; }

    /// <summary>The program, with every choice filled in, or null for bare schedules such as a characterisation plan.</summary>
    public QcstProgram? Program { get; }

    /// <summary>For a program, the files of each setting. Otherwise empty.</summary>
    public ImmutableArray<CompiledFolder> Settings { get; }

    internal string Root { get; }

    internal Func<string, string> ReadFile { get; }

    /// <summary>The names of the control stacks that it is exported to.</summary>
    internal ImmutableArray<string> Emit { get; }

    /// <summary>Whether a folder holds a scan.</summary>
    public static bool IsAt(string folder) => File.Exists(Path.Combine(folder, ScanFile.Name));

    /// <summary>Reads the folder that a scanned program was compiled to, or a characterisation plan.</summary>
    /// <exception cref="QcstException">A file is missing or malformed.</exception>
    public static ScanFolder Load(string folder) => IsAt(folder)
        ? new ScanFolder(folder, name => TextFile.Read(Path.Combine(folder, name)))
        : throw new QcstException(
            Directory.Exists(folder) ? $"the folder has no {ScanFile.Name}" : "there is no such folder",
            "Give the folder that a scan was written to.")
        {
            File = folder,
        };

    /// <summary>Verifies every setting and each export. The report's errors are the largest of any setting.</summary>
    public Report Verify(VerifyOptions? options = null) => ScanVerifier.Run(this, options ?? new VerifyOptions());

    /// <summary>Reads a result file of any kind that <see cref="ShotFile"/> does, and sorts it by setting.</summary>
    /// <returns>For each setting its outputs, or its bits if it has none. A setting with no shots has no rows.</returns>
    /// <exception cref="QcstException">The file is malformed, or its shots are from another scan.</exception>
    public ImmutableArray<ShotTable> ReadShots(string path, ShotFileOptions? options = null) => Read(path, options).BySetting;

    /// <summary>Reads a result file as one table: the scan's columns with its own exact values, then the outputs.</summary>
    /// <exception cref="QcstException">The file is malformed, or its shots are from another scan.</exception>
    public LoadedShots ReadTable(string path, ShotFileOptions? options = null)
    {
        var (file, bySetting) = Read(path, options);
        return file with { Table = ScanShots.Joined(Scan, bySetting) };
    }

    /// <summary>As <see cref="ReadShots"/>, for shots in memory.</summary>
    /// <exception cref="QcstException">The shots are from another scan.</exception>
    public ImmutableArray<ShotTable> BySetting(ShotTable shots)
    {
        ArgumentNullException.ThrowIfNull(shots);
        return ScanShots.BySetting(Scan, shots);
    }

    /// <summary>The setting's number and values, for messages.</summary>
    internal string Describe(int setting) =>
        $"setting {setting} ({SettingValues.Describe(Scan.Columns, Scan.Settings[setting].Values)})";

    /// <summary>The text of a setting's program.json.</summary>
    internal static string ProgramText(QcstProgram program, ImmutableArray<double> values) =>
        ProgramFile.Write(ProgramSettings.At(program, values) with { Emit = [] });

    private (LoadedShots File, ImmutableArray<ShotTable> BySetting) Read(string path, ShotFileOptions? options)
    {
        var file = ShotFile.Load(path, (options ?? new ShotFileOptions()) with
        {
            Wanted = [.. Scan.Columns, Scan.IndexColumn, .. Scan.Bits, .. Scan.Outputs],
            Measures = [.. Scan.Settings.SelectMany(setting => setting.Schedule.Instructions.OfType<Measure>()).Distinct()],
        });
        try
        {
            return (file, BySetting(file.Table));
        }
        catch (QcstException error)
        {
            throw error.In(path);
        }
    }

    /// <summary>
    /// A setting's own copies of the program and target are passed over, so that its pulses answer to the scan's program, the
    /// scan's target, and the values that its shots are labelled with.
    /// </summary>
    private ImmutableArray<CompiledFolder> SettingsOf(QcstProgram program)
    {
        if (!ProgramSettings.IsScan(program) || !ProgramSettings.Columns(program).SequenceEqual(Scan.Columns))
        {
            throw new QcstException(
                $"its columns are not those that {CompiledFolder.ProgramName} scans", "Compile the program again.")
            {
                File = Path.Combine(Root, ScanFile.Name),
            };
        }

        string target = ReadFile(CompiledFolder.TargetName);
        string RootOf(int index) => Root == "" ? "" : Path.Combine(Root, ScanFile.FolderOf(index));
        CompiledFolder Folder(ScanSetting setting, int index) => new(RootOf(index), name => name switch
        {
            CompiledFolder.ProgramName => ProgramText(program, setting.Values),
            CompiledFolder.TargetName => target,
            _ => ReadFile(ScanFile.FolderOf(index) + name),
        });
        return [.. Scan.Settings.Select(Folder)];
    }
}
