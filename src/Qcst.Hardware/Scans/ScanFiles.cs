using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>The files of a scan before they are written, and the verdict on them.</summary>
/// <param name="Files">The text of each file but the summary, by its path inside the folder.</param>
/// <param name="Folder">Those files, read back.</param>
/// <param name="Report">The verdict.</param>
internal sealed record ScanFiles(ImmutableSortedDictionary<string, string> Files, ScanFolder Folder, Report Report)
{
    /// <summary>A scan of bare schedules, with its exports.</summary>
    /// <param name="scan">Its schedules keep to the limits that <see cref="Exporters.Constrain"/> gives for the stacks.</param>
    /// <param name="target">The device.</param>
    /// <param name="emit">The names of the control stacks to export to.</param>
    /// <param name="extraFiles">Other texts for the folder, by their paths.</param>
    /// <exception cref="QcstException">The scan is not valid, or a stack cannot play it.</exception>
    public static ScanFiles Of(
        Scan scan, Target target, IEnumerable<string> emit, IEnumerable<KeyValuePair<string, string>>? extraFiles = null)
    {
        var schedules = scan.Settings.Select((setting, index) =>
            KeyValuePair.Create(ScanFile.FolderOf(index) + CompiledFolder.ScheduleName, ScheduleFile.Write(setting.Schedule)));
        return Of(new ScanFile(scan, HasProgram: false, [.. emit]), target, schedules.Concat(extraFiles ?? []), _ => []);
    }

    /// <param name="index">The settings.</param>
    /// <param name="target">The device.</param>
    /// <param name="others">The settings' files, and the program if there is one.</param>
    /// <param name="verdicts">Gives the verdict on each setting of a program, once the files have been read back.</param>
    public static ScanFiles Of(
        ScanFile index, Target target, IEnumerable<KeyValuePair<string, string>> others, Func<ScanFolder, Report[]> verdicts)
    {
        ScanRules.Require(index.Scan, file: null);
        var stacks = StackNames.Parse(index.Emit);
        var constrained = Exporters.Constrain(target, stacks);
        var exports = stacks.Select(stack => Exporters.Export(stack, index.Scan, constrained)).ToList();
        var files = others.ToImmutableSortedDictionary(StringComparer.Ordinal)
            .AddRange(exports.SelectMany(export => export.Files))
            .Add(CompiledFolder.TargetName, TargetFile.Write(target))
            .Add(ScanFile.Name, (index with { Emit = [.. stacks.Select(StackNames.NameOf)] }).Write());
        var folder = new ScanFolder("", name => files.GetValueOrDefault(name)
            ?? throw new QcstException("there is no such file", "Compile the program again.") { File = name });
        var report = ScanVerifier.Combined(folder, verdicts(folder), new VerifyOptions());
        var warnings = exports.SelectMany(export => export.Warnings).Distinct();
        return new(files, folder, report with { Notes = [.. report.Notes, .. warnings] });
    }

    /// <summary>Writes every file before it replaces any, so that a failure leaves an earlier scan whole.</summary>
    /// <param name="folder">Where.</param>
    /// <param name="sources">The files that the scan was made from, which it must not replace.</param>
    /// <exception cref="QcstException">The folder cannot be written.</exception>
    public void WriteTo(string folder, params IEnumerable<string?> sources) =>
        OutputFolder.Write(folder, Files.Add(CompiledFolder.SummaryName, Report.ToJson()), sources);
}
