using System.Globalization;
using Qcst.Circuits;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>A finished sweep as one tidy table, a row a point in the grid's order, and as a chart.</summary>
internal sealed class SweepTable
{
    private readonly SweepPlan plan;
    private readonly ImmutableArray<string> header;
    private readonly List<string[]> rows;

    /// <exception cref="QcstException">Some points are not finished.</exception>
    public SweepTable(SweepFolder sweep)
    {
        plan = sweep.Plan;
        header = [.. plan.Axes.Select(axis => axis.Field), "seed", .. SweepWorker.ResultColumns];
        rows = [.. Enumerable.Range(0, plan.Points).Select(string[] (point) =>
        [
            .. plan.ValuesAt(point).Select(SweepAxis.Show),
            plan.SeedAt(point).ToString(CultureInfo.InvariantCulture),
            .. sweep.Results(point) ?? throw new QcstException(
                $"{sweep.Missing().Count} of {plan.Points} points are not finished",
                "Wait for them, or resume with the same 'qcst sweep run' or with 'qcst sweep submit'.") { File = sweep.Root },
        ])];
    }

    public IEnumerable<string> Column(string name) => rows.Select(row => row[header.IndexOf(name)]);

    public void WriteCsv(TextWriter writer)
    {
        foreach (string[] row in rows.Prepend([.. header]))
        {
            writer.WriteLine(string.Join(',', row.Select(cell => Number(cell) is null ? CsvShots.Escape(cell) : cell)));
        }
    }

    /// <summary>
    /// The most complete error against the axis with most values: a curve for each setting of the others, averaged over seeds.
    /// </summary>
    public LineChart Chart()
    {
        var (column, title) = plan.Noise ? ("error_noisy", "Total error with noise")
            : Column("error_shots").Any(cell => cell != "") ? ("error_shots", $"Error of {plan.Shots} shots")
            : ("error_total", "Total error");
        int across = plan.Axes.IsEmpty ? 0 : Enumerable.Range(0, plan.Axes.Length).MaxBy(k => plan.Axes[k].Values.Length);
        var labels = rows.Select(row => row[across]).Distinct().ToImmutableArray();
        bool numeric = labels.All(label => Number(label) is not null);
        var others = Enumerable.Range(0, plan.Axes.Length).Where(k => k != across).ToList();
        double X(string[] row) => numeric ? Number(row[across])!.Value : labels.IndexOf(row[across]);
        double Y(string[] row) => Number(row[header.IndexOf(column)])!.Value;
        var shown = rows.Where(row => row[header.IndexOf(column)] != "").ToList();
        var curves = shown
            .GroupBy(row => string.Join(", ", others.Select(k => $"{header[k][(plan.Axes[k].Scope.Length + 1)..]} = {row[k]}")))
            .Select(curve => new Curve(
                curve.Key,
                [
                    .. curve.GroupBy(X).OrderBy(repeats => repeats.Key)
                        .Select(repeats => Average(repeats.Key, [.. repeats.Select(Y)])),
                ]))
            .ToImmutableArray();
        double[] errors =
        [
            .. curves.SelectMany(curve => curve.Points).Select(point => point.Y).Where(error => error > 0).DefaultIfEmpty(1),
        ];
        if (shown.FindAll(row => row[header.IndexOf("status")] == "failed") is [_, ..] failed)
        {
            curves = curves.Add(Curve.Of("not verified", failed.Select(row => (X(row), Y(row))), CurveStyle.Crosses));
        }

        bool factors = !plan.Axes.IsEmpty && plan.Axes[across].Values.All(value => SweepAxis.Factor(value) is not null);
        return new LineChart(title, header[across] + (factors ? " (factor)" : ""), column, curves)
        {
            LogY = errors.Max() > 20 * errors.Min(),
            LogX = numeric && labels.Min(Number) > 0 && labels.Max(Number) > 50 * labels.Min(Number),
            Categories = numeric ? null : labels,
        };
    }

    private static (double X, double Y, double Error) Average(double x, double[] values)
    {
        double mean = values.Average();
        return (
            x,
            mean,
            values.Length < 2 ? 0 : Math.Sqrt(values.Average(value => (value - mean) * (value - mean)) / (values.Length - 1)));
    }

    private static double? Number(string cell) =>
        double.TryParse(
            cell,
            NumberStyles.Float & ~(NumberStyles.AllowLeadingWhite | NumberStyles.AllowTrailingWhite),
            CultureInfo.InvariantCulture,
            out double value) && double.IsFinite(value)
            ? value
            : null;
}
