using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Emulation;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>
/// Verifies each setting of a scan as any folder is, then the list of settings and the exports that hold them all.
/// </summary>
internal static class ScanVerifier
{
    private const string ScanStage = "scan";

    public static Report Run(ScanFolder folder, VerifyOptions options)
    {
        var settings = Workers.MapOutermost(folder.Settings.Length, index => folder.Settings[index].Verify(VerdictOnly(options)));
        return Combined(folder, WithDetail(folder, settings, options), options);
    }

    /// <summary>The same options without the parts that are too dear to repeat for every setting.</summary>
    public static VerifyOptions VerdictOnly(VerifyOptions options) => options with { Noise = false, Sensitivity = Effort.Never };

    /// <summary>Verifies the setting with the largest error again, with those parts.</summary>
    public static Report[] WithDetail(ScanFolder folder, Report[] settings, VerifyOptions options)
    {
        if (settings.Length == 0 || options == VerdictOnly(options))
        {
            return settings;
        }

        int worst = Worst(settings);
        return [.. settings.Select((report, index) => index == worst ? folder.Settings[index].Verify(options) : report)];
    }

    /// <param name="folder">The files.</param>
    /// <param name="settings">The verdict on each setting of a program, or none for bare schedules.</param>
    /// <param name="options">The device that the schedules must suit.</param>
    public static Report Combined(ScanFolder folder, Report[] settings, VerifyOptions options)
    {
        var (scan, device) = (folder.Scan, options.Device ?? folder.Target);
        var summary = new ScanSummary(scan.Columns, [.. scan.Settings.Select((setting, index) => new SettingSummary(
            setting.Values, setting.Schedule.Duration * device.Timing.SampleNs, settings.ElementAtOrDefault(index)))]);
        var report = folder.Program is { } program ? OfProgram(folder, program, settings) : OfSchedules(folder, device);
        var tunedTo = options.HoldsCarriers ? folder.Target : device;
        var list = new StageCheck(ScanStage, ListFault(folder) ?? PlayFault(folder, tunedTo)) { Size = scan.Settings.Length };
        return report with
        {
            Scan = summary,
            Stages = [.. report.Stages, list, .. Exports(folder)],
            Measurements = scan.Settings.Max(setting => setting.Schedule.Instructions.OfType<Measure>().Count()),
            DurationNs = summary.Settings.Max(setting => setting.DurationNs),
            Notes = [.. report.Notes, .. Leftovers(folder)],
        };
    }

    private static int Worst(Report[] settings) => settings.Index().MaxBy(setting => setting.Item.TotalError).Index;

    private static Report OfProgram(ScanFolder folder, QcstProgram program, Report[] settings)
    {
        int worst = Worst(settings);
        string count = Figures.Count(settings.Length, "setting");
        string mean = Figures.Error(settings.Average(setting => setting.TotalError));
        return new Report(settings[worst], program)
        {
            Stages = Merged(folder, settings),
            Qubits = settings.Max(setting => setting.Qubits),
            DiscretisationError = settings.Max(setting => setting.DiscretisationError),
            PulseError = settings.Max(setting => setting.PulseError),
            EdgeWeight = settings.Max(setting => setting.EdgeWeight),
            Notes =
            [
                $"Each figure is the largest of the scan's {count}. Their mean total error is {mean}.",
                $"The worst is {folder.Describe(worst)}. A noise budget or a sensitivity is that one's.",
                .. settings[worst].Notes,
            ],
        };
    }

    private static Report OfSchedules(ScanFolder folder, Target device) =>
        new(QcstProgram.Of(new CircuitBuilder().Build()), device.Name)
        {
            Stages = [],
            Qubits = folder.Scan.Settings.SelectMany(setting => setting.Schedule.Instructions.OfType<Measure>())
                .DistinctBy(measure => measure.Qubit)
                .Count(),
            Notes =
            [
                "These are bare schedules, with no program to compare them with. What is checked is that the device can play "
                    + "them, and that each export does.",
            ],
        };

    /// <summary>
    /// Each stage with its largest figures and its first fault. A pass that changed nothing in a setting has no stage there.
    /// </summary>
    private static ImmutableArray<StageCheck> Merged(ScanFolder folder, Report[] settings) =>
    [
        .. settings
            .SelectMany((report, index) => report.Stages.Select((stage, place) =>
                (Setting: index, Stage: stage, FromEnd: report.Stages.Length - place)))
            .GroupBy(entry => entry.Stage.Name)
            .OrderByDescending(entries => entries.Max(entry => entry.FromEnd))
            .Select(entries =>
            {
                var failed = entries.Where(entry => entry.Stage.Fault is not null).OrderByDescending(entry => entry.Stage.Error)
                    .ToList();
                string others = failed.Count > 1 ? $" and {failed.Count - 1} more" : "";
                string? fault = failed is [var (setting, stage, _), ..]
                    ? $"at {folder.Describe(setting)}{others}, {stage.Fault}"
                    : null;
                return new StageCheck(entries.Key, fault)
                {
                    Error = entries.Max(entry => entry.Stage.Error),
                    Size = entries.Max(entry => entry.Stage.Size),
                };
            }),
    ];

    private static string? ListFault(ScanFolder folder)
    {
        if (folder.Program is not { } program)
        {
            return null;
        }

        var listed = folder.Scan.Settings.Select(setting => setting.Values);
        return !ProgramSettings.Of(program).Select(setting => setting.Values).SequenceEqual(listed, SettingValues.Comparer)
            ? $"the settings in {ScanFile.Name} are not those of {CompiledFolder.ProgramName}"
            : !StackNames.Parse(program.Emit).SequenceEqual(StackNames.Parse(folder.Emit))
            ? $"the exports in {ScanFile.Name} are not those of {CompiledFolder.ProgramName}"
            : null;
    }

    /// <summary>The settings of a program were checked against the device alone, and not against the stacks' limits.</summary>
    private static string? PlayFault(ScanFolder folder, Target device)
    {
        var constrained = Exporters.Constrain(device, StackNames.Parse(folder.Emit));
        return folder.Scan.Settings
            .SelectMany((setting, index) =>
                ScheduleRules.Violations(setting.Schedule, constrained).Select(fault => $"at {folder.Describe(index)}, {fault}"))
            .FirstOrDefault();
    }

    private static IEnumerable<StageCheck> Exports(ScanFolder folder)
    {
        var stacks = StackNames.Parse(folder.Emit);
        var constrained = Exporters.Constrain(folder.Target, stacks);
        return stacks.Select(stack =>
            new StageCheck(StackNames.NameOf(stack), Exporters.Check(stack, folder.ReadFile, folder.Scan, constrained)));
    }

    private static IEnumerable<string> Leftovers(ScanFolder folder) => folder.Root == ""
        ? []
        : FileChecks.Leftovers(folder.Root, new QcstProgram(Protocol.Circuit) { Emit = folder.Emit });
}
