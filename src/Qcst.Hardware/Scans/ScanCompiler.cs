using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Emulation;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>
/// Compiles each setting of a program at one size, and gathers them into one folder with one export for each stack.
/// </summary>
internal static class ScanCompiler
{
    /// <summary>A construction is judged with its exports, which only the whole scan has.</summary>
    /// <exception cref="QcstException">The program is not valid, or the target cannot run one of its settings.</exception>
    public static Compilation Best(QcstProgram program, Target target, VerifyOptions options)
    {
        ProgramRules.Require(program);
        return Fallbacks.Best(PolarSizer.Requests(program, target), request => Compile(request, target, options), _ => true);
    }

    private static Compilation Compile(QcstProgram program, Target target, VerifyOptions options)
    {
        var constrained = target.For(program);
        var (sized, notes) = Sized(program, target, options);
        var settings = CompileEach(sized, constrained);
        bool hasOpenChoices = program is { NeedsRegisters: true, Bits: null } or { Prepares: true, PrepareLayers: null };
        if (hasOpenChoices && WorstFailure(settings) is { } worst)
        {
            (sized, settings) = ResizedFor(worst, program, constrained, (sized, settings));
        }

        // The first setting's program is as its file reads back, with no part that only the compiler knows.
        var filled = settings[0].Folder.Program with { Scan = sized.Scan, Points = sized.Points, Emit = program.Emit };
        var scan = Gathered(filled, target, settings, options);
        var report = scan.Report with { Notes = [.. notes.Union(scan.Report.Notes)] };
        return new Compilation(scan.Folder.Settings[0], settings[0].Circuit, scan.Files, report, [program.File, target.File])
        {
            Scan = scan.Folder,
        };
    }

    /// <summary>The program with its points chosen, and with one size that suits every setting.</summary>
    public static (QcstProgram Program, ImmutableArray<string> Notes) Sized(
        QcstProgram program, Target? target, VerifyOptions options)
    {
        ProgramRules.Require(program);
        var choice = DepthSearch.Choose(ProgramSettings.Filled(program), target, options);
        return (choice.Program, choice.Notes);
    }

    /// <summary>The sized program and its schedules, unverified and with no files.</summary>
    public static (QcstProgram Sized, Scan Scan) Schedules(QcstProgram program, Target target)
    {
        var (sized, constrained) = (Sized(program, target, new VerifyOptions()).Program, target.For(program));
        return (sized, ScanOf(sized, ForEach(sized, setting => Playback.Compiled(setting, constrained).Schedule)));
    }

    /// <summary>Does some work for each setting on all cores, and names the setting in a refusal.</summary>
    public static T[] ForEach<T>(QcstProgram program, Func<QcstProgram, T> work)
    {
        var settings = ProgramSettings.Of(program).ToList();
        T Work(int index)
        {
            try
            {
                return work(settings[index].Program with { Emit = [], Preparation = [] });
            }
            catch (QcstException refusal) when (index > 0)
            {
                string where = SettingValues.Describe(ProgramSettings.Columns(program), settings[index].Values);
                throw new QcstException($"at {where}, {refusal.Cause}", refusal.Remedy)
                {
                    File = refusal.File,
                    Place = refusal.Place,
                };
            }
        }

        // The first goes alone: it meets any refusal that all share, and makes the pulses that all share.
        return [Work(0), .. Workers.MapOutermost(settings.Count - 1, index => Work(index + 1))];
    }

    private static Compilation[] CompileEach(QcstProgram sized, Target constrained) =>
        ForEach(sized, setting => DepthSearch.Compile(setting, constrained, ScanVerifier.VerdictOnly(new VerifyOptions())));

    private static int? WorstFailure(Compilation[] settings) => settings.Index()
        .Where(setting => PulseSearch.FailsForItsSize(setting.Item.Report))
        .OrderByDescending(setting => setting.Item.Report.TotalError)
        .Select(setting => (int?)setting.Index)
        .FirstOrDefault();

    /// <summary>Sizing does not know the pulses' errors. The choices that the worst setting gets alone allow for them.</summary>
    private static (QcstProgram, Compilation[]) ResizedFor(
        int worst, QcstProgram program, Target constrained, (QcstProgram Sized, Compilation[] Settings) first)
    {
        var alone = ProgramSettings.Of(program).ElementAt(worst).Program with { Emit = [] };
        var own = DepthSearch.Compile(alone, constrained, ScanVerifier.VerdictOnly(new VerifyOptions())).Folder.Program;
        var resized =
            own with { Input = program.Input, Scan = first.Sized.Scan, Points = first.Sized.Points, File = program.File };
        var settings = CompileEach(resized, constrained);
        static double Largest(Compilation[] all) => all.Max(setting => setting.Report.TotalError);
        bool better = settings.All(setting => setting.Report.Verified) || Largest(settings) < Largest(first.Settings);
        return better ? (resized, settings) : first;
    }

    private static Scan ScanOf(QcstProgram program, IEnumerable<Schedule> schedules) => new(
        ProgramSettings.Columns(program),
        [.. ProgramSettings.Of(program).Zip(schedules, (each, pulses) => new ScanSetting(each.Values, pulses, Repeats: 1))]);

    private static ScanFiles Gathered(QcstProgram program, Target target, Compilation[] settings, VerifyOptions options)
    {
        var scan = ScanOf(program, settings.Select(setting => setting.Folder.Schedule));
        string targetText = TargetFile.Write(target);
        var files = settings.SelectMany((setting, index) => setting.Files.SetItem(CompiledFolder.TargetName, targetText)
            .Select(file => KeyValuePair.Create(ScanFile.FolderOf(index) + file.Key, file.Value)));
        return ScanFiles.Of(
            new ScanFile(scan, HasProgram: true, program.Emit),
            target,
            files.Append(KeyValuePair.Create(CompiledFolder.ProgramName, ProgramFile.Write(program))),
            folder => ScanVerifier.WithDetail(folder, [.. settings.Select(setting => setting.Report)], options));
    }
}
