using OxyPlot;
using static System.FormattableString;

namespace Qcst.Hardware;

/// <summary>The charts of one experiment: its data against the model, and what is left over.</summary>
internal static class FitCharts
{
    private static readonly OxySize Size = new(410, 270);

    public static IEnumerable<Chart> Of(TrialCounts[] trials, LadderFit fit)
    {
        var (figures, info) = (fit.Figures, trials[0].Trial.Id.Info);
        var points = trials.SelectMany(trial => Points(trial, figures, fit.Used.Contains(trial))).ToList();
        bool isLog = points.Count > 0 && points.Min(point => point.X) > 0
            && points.Max(point => point.X) > 30 * points.Min(point => point.X);
        var residuals =
            Curve.Of("", points.Select((point, k) => (k + 1.0, (point.Share - point.Chance) / point.Error)), CurveStyle.Markers);
        return
        [
            .. points.GroupBy(point => point.Panel).Select(panel =>
                new LineChart(panel.Key, info.Axis, "share of shots", Curves([.. panel])) { LogX = isLog, PlotSize = Size,
                    ShowsZero = true }),
            new LineChart("data minus model", "point", "standard deviations", [residuals with { Colour = Colours.Grey }])
            {
                PlotSize = Size,
                ShowsZero = true,
            },
        ];
    }

    private static ImmutableArray<Curve> Curves(List<Point> points)
    {
        var unused = points.Where(point => !point.IsUsed).Select(point => (point.X, point.Share)).ToList();
        return
        [
            .. points.OrderBy(point => point.X).GroupBy(point => point.Series).SelectMany((series, k) => new[]
            {
                Curve.Of("", series.Select(point => (point.X, point.Chance)),
                    CurveStyle.Line) with { Colour = Colours.Series(k) },
                new Curve(series.Key, [.. series.Select(point => (point.X, point.Share, point.Error))])
                {
                    Style = CurveStyle.Markers,
                    Colour = Colours.Series(k),
                    Marker = k,
                },
            }),
            .. unused.Count == 0 ? [] : new[] { Curve.Of("not used", unused, CurveStyle.Crosses) },
        ];
    }

    /// <summary>Every outcome but the first of each setting, which the others imply.</summary>
    private static IEnumerable<Point> Points(TrialCounts counts, DeviceFigures figures, bool isUsed)
    {
        var (trial, outcomes) = (counts.Trial, counts.Model.Outcomes);
        double[] chances = counts.Model.Chances(figures), weights = counts.Weights(chances);
        double x = trial.Id.Info.Place(trial);
        return
            from k in Enumerable.Range(0, chances.Length)
            where k % outcomes > 0 && counts.Totals[k] > 0
            let error = Math.Sqrt(Math.Max(1 - chances[k], 1 / counts.Totals[k]) / weights[k])
            select new Point(Panel(trial), Series(trial, k / outcomes, k % outcomes, outcomes), x,
                counts.Counts[k] / counts.Totals[k], error, chances[k], isUsed);
    }

    private static string Panel(Trial trial) => trial.Experiment switch
    {
        ExperimentKind.CavityRamsey or ExperimentKind.OutAndBack => Invariant($"α = {trial.Alpha:G3}, qubit in |{trial.Level}⟩"),
        ExperimentKind.ReadoutTurn => $"qubit in |{trial.Level}⟩, {(trial.Phases.Length == 3 ? "bright" : "faint")} states",
        ExperimentKind.Readout or ExperimentKind.QubitHeating => "two readouts",
        _ => "reads 1",
    };

    private static string Series(Trial trial, int setting, int outcome, int outcomes) =>
        outcomes > 2 ? $"{outcome % 2} then {outcome / 2}"
        : trial.Experiment == ExperimentKind.Rabi ? (double.IsInteger(trial.HalfTurns) ? "π only" : "π/2 first")
        : trial.Phases.Length == 1 ? ""
        : Invariant($"{trial.Phases[setting] * 180 / Math.PI:F0}°{(trial.IsRadial ? ", radial" : "")}");

    private sealed record Point(string Panel, string Series, double X, double Share, double Error, double Chance, bool IsUsed);
}
