namespace Qcst.Hardware;

/// <summary>
/// The most complete error against the axis with most values: a curve for each setting of the others, averaged over seeds.
/// </summary>
internal sealed class SweepChart
{
    // An axis is logarithmic where its largest value is this many times its smallest.
    private const double LogRangeOfErrors = 20, LogRangeOfValues = 50;

    private readonly SweepPlan plan;
    private readonly SweepResults results;

    // The column along the horizontal axis. With nothing varied, it is the seed's.
    private readonly int across;
    private readonly ImmutableArray<string> labels;
    private readonly bool isNumeric;

    public SweepChart(SweepPlan plan, SweepResults results)
    {
        (this.plan, this.results) = (plan, results);
        across = plan.Axes.IsEmpty ? 0 : plan.Axes.Index().MaxBy(axis => axis.Item.Values.Length).Index;
        labels = [.. results.Rows.Select(row => row[across]).Distinct()];
        isNumeric = labels.All(label => SweepAxis.Number(label) is not null);
    }

    public LineChart Draw()
    {
        var (errorName, title) = MostCompleteError();
        int errorColumn = results.Columns.IndexOf(errorName), statusColumn = results.Columns.IndexOf("status");
        var points = results.Rows
            .Where(row => row[errorColumn] != "")
            .Select(row => new Point(SettingOf(row), XOf(row), Number(row[errorColumn]), row[statusColumn] == "failed"))
            .ToList();
        var curves = points.GroupBy(point => point.Setting).Select(Averaged).ToImmutableArray();
        var errors = curves.SelectMany(curve => curve.Points).Select(point => point.Y).Where(error => error > 0);
        if (points.FindAll(point => point.Failed) is [_, ..] failed)
        {
            curves = curves.Add(Curve.Of("not verified", failed.Select(point => (point.X, point.Y)), CurveStyle.Crosses));
        }

        bool areFactors = !plan.Axes.IsEmpty && plan.Axes[across].Values.All(value => SweepAxis.Factor(value) is not null);
        return new LineChart(title, results.Columns[across] + (areFactors ? " (factor)" : ""), errorName, curves)
        {
            LogY = Spans([.. errors], LogRangeOfErrors),
            LogX = isNumeric && Spans([.. labels.Select(Number)], LogRangeOfValues),
            Categories = isNumeric ? null : labels,
        };
    }

    private static double Number(string cell) => SweepAxis.Number(cell)!.Value;

    private static bool Spans(double[] values, double ratio) =>
        values.Length > 0 && values.Min() > 0 && values.Max() > ratio * values.Min();

    private static Curve Averaged(IGrouping<string, Point> points) =>
        new(points.Key, [.. points.GroupBy(point => point.X, point => point.Y).OrderBy(seeds => seeds.Key).Select(Mean)]);

    private static (double X, double Y, double Error) Mean(IGrouping<double, double> seeds)
    {
        double mean = seeds.Average();
        double variance = seeds.Average(value => (value - mean) * (value - mean));
        return (seeds.Key, mean, seeds.Count() < 2 ? 0 : Math.Sqrt(variance / (seeds.Count() - 1)));
    }

    private (string Column, string Title) MostCompleteError() =>
        plan.Noise ? ("error_noisy", "Total error with noise")
        : results.Column("error_shots").Any(cell => cell != "") ? ("error_shots", $"Error of {plan.Shots} shots")
        : ("error_total", "Total error");

    private double XOf(ImmutableArray<string> row) => isNumeric ? Number(row[across]) : labels.IndexOf(row[across]);

    /// <summary>The values of the other axes, as the legend shows them.</summary>
    private string SettingOf(ImmutableArray<string> row)
    {
        var others = plan.Axes.Index().Where(axis => axis.Index != across);
        return string.Join(", ", others.Select(axis => $"{axis.Item.Path} = {row[axis.Index]}"));
    }

    private sealed record Point(string Setting, double X, double Y, bool Failed);
}
