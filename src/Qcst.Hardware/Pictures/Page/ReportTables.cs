using Qcst.Circuits;
using Qcst.Devices;
using static System.FormattableString;

namespace Qcst.Hardware;

/// <summary>The tables of the report page.</summary>
internal static class ReportTables
{
    public static string Budget(Report report)
    {
        var (program, noise) = (report.Program, report.Noise);
        List<(string Name, double Value, string Shown, double? Limit, string Meaning)> rows =
        [
            ("discretisation", report.DiscretisationError, Figures.Error(report.DiscretisationError), null, "ideal to gates"),
            ("pulses", report.PulseError, Figures.Error(report.PulseError), program.PulseTolerance, "gates to schedule"),
            ("total", report.TotalError, Figures.Error(report.TotalError), program.Tolerance, "ideal to schedule"),
        ];
        if (noise is not null)
        {
            foreach (var (cause, error) in noise.Causes.OrderByDescending(cause => cause.Error.Value))
            {
                rows.Add((cause.Replace('_', ' '), error.Value, Figures.Error(error), null, "added by this noise alone"));
            }

            string meaning = $"ideal to noisy schedule, {Figures.Count(noise.Shots, "shot")}";
            rows.Add(("total with noise", noise.Total.Value, Figures.Error(noise.Total), null, meaning));
        }

        double scale = rows.Max(row => Math.Max(row.Value, row.Limit ?? 0));
        string Percent(double value) => Invariant($"{100 * value / scale:0.#}%");
        string Bar(double value, double? limit) =>
            $"<span class=\"bar\"><i class=\"{(value > limit ? "over" : "")}\" style=\"width:{Percent(value)}\"></i>"
            + (limit is { } mark ? $"<b style=\"left:{Percent(mark)}\"></b>" : "")
            + "</span>";
        return Html.Grid(
            rows.Select(row => new[]
            {
                row.Name,
                Html.Escape(row.Shown),
                row.Limit is { } limit ? Figures.Number(limit) : "",
                Bar(row.Value, row.Limit),
                row.Meaning,
            }),
            "error", "value", "limit", "", "from and to");
    }

    public static string Stages(Report report) =>
        Html.Table(
            report.Stages.Select(stage =>
                new[]
                {
                    stage.Name,
                    stage.Error is { } error ? Figures.Error(error) : "",
                    stage.Fault is { } fault ? $"✗ {fault}" : "✓",
                }),
            "stage",
            "error",
            "check");

    public static string Settings(ScanSummary scan)
    {
        static string[] Row(SettingSummary setting, int index) =>
        [
            Invariant($"{index}"),
            .. setting.Values.Select(Figures.Number),
            Figures.Duration(setting.DurationNs),
            setting.Report is { } report ? Figures.Error(report.TotalError) : "",
            setting.Report?.FailedStage is { } stage ? $"✗ {stage}" : "✓",
        ];
        string table = Html.Table(scan.Settings.Select(Row), ["setting", .. scan.Columns, "length", "total error", "check"]);
        return $"<div class=\"long\">{table}</div>\n";
    }

    public static string Resources(Report report, CompiledFolder folder)
    {
        var (schedule, native) = (folder.Schedule, folder.Stages[^1].Circuit);
        long samples = schedule.Waveforms.Values.Sum(wave => (long)wave.Length);
        string Gates(params Gate[] kinds) => Invariant($"{native.Operations.Count(op => kinds.Contains(op.Gate))}");
        return Html.Table([
            .. ReportWords.Choices(report.Program),
            ["length of a shot", Figures.Duration(report.DurationNs)],
            ["qubits", $"{report.Qubits} of {folder.Target.Qubits.Length}"],
            ["modes", $"{native.Modes.Length} of {folder.Target.Modes.Length}"],
            ["bits", $"{report.Measurements} measured, {schedule.RandomBits.Length} random"],
            ["conditional displacements", Gates(Gate.Cd, Gate.Ecd)],
            ["controlled phases", Gates(Gate.CPhase)],
            [
                "instructions",
                $"{schedule.Instructions.Length}, with {Figures.Count(schedule.Instructions.OfType<Play>().Count(), "play")}",
            ],
            ["waveform memory", $"{Figures.Count(samples, "sample")} in {Figures.Count(schedule.Waveforms.Count, "waveform")}"],
            ["device", folder.Target.Description ?? folder.Target.Name],
        ]);
    }
}
