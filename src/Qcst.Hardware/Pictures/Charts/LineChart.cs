using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Qcst.Hardware;

/// <summary>
/// Curves on common axes. Points that an axis cannot show are left out, and a note under the title counts them.
/// </summary>
internal sealed record LineChart(string Title, string XLabel, string YLabel, ImmutableArray<Curve> Curves)
    : Chart(Title, XLabel, YLabel)
{
    private const double LegendRow = 19;

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>Keeps Y = 0 in view, so that a small change does not look like a large one.</summary>
    public bool ShowsZero { get; init; }

    /// <summary>Labels for X = 0, 1, 2 and so on, in place of numbers.</summary>
    public ImmutableArray<string>? Categories { get; init; }

    /// <summary>Without the legend, which stands to the right.</summary>
    public OxySize PlotSize { get; init; } = new(520, 360);

    public override OxySize Size
    {
        get
        {
            var widths = Curves.Where(curve => curve.Label != "")
                .Select(curve => SvgCanvas.TextWidth(curve.Label, FontSize) + 56).ToList();
            double width = Math.Max(PlotSize.Width, SvgCanvas.TextWidth(Title, FontSize + 2) + 100);
            return new(
                Math.Ceiling(width + widths.DefaultIfEmpty().Max()), Math.Max(PlotSize.Height, (widths.Count * LegendRow) + 120));
        }
    }

    private bool LogAcross => LogX && Categories is null;

    protected override void Fill(PlotModel model)
    {
        var shown = Curves.SelectMany(Shown).ToList();
        int hidden = Curves.Sum(curve => curve.Points.Length) - shown.Count;
        string cause = LogAcross || LogY ? "zero, negative or missing" : "missing";
        model.Subtitle =
            hidden > 0 ? $"{Figures.Count(hidden, "point")} not shown: {cause}"
            : shown.Count == 0 ? "no points"
            : null;
        model.SubtitleFontSize = FontSize - 1;
        var across = Categories is { } names ? CategoryAxis(names) : NumberAxis(LogAcross, shown.Select(point => point.X));
        var heights = shown.SelectMany(point => new[] { point.Y, point.Y - point.Error, point.Y + point.Error });
        var up = NumberAxis(LogY, ShowsZero ? heights.Append(0) : heights);
        model.Axes.Add(Styled(across, AxisPosition.Bottom, XLabel));
        model.Axes.Add(Styled(up, AxisPosition.Left, YLabel));
        model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.RightTop,
                LegendSymbolLength = 24,
                LegendPadding = 4,
                LegendLineSpacing = 3,
            });
        foreach (var (index, curve) in Curves.Index())
        {
            var series = Series(curve with { Points = [.. Shown(curve)] }, index);
            model.Series.Add(ErrorBars(curve, series.Color, up.Minimum));
            model.Series.Add(series);
        }
    }

    private IEnumerable<(double X, double Y, double Error)> Shown(Curve curve) => curve.Points
        .Where(point => Fits(LogAcross, point.X) && Fits(LogY, point.Y))
        .Select(point => point with { Error = double.IsFinite(point.Error) ? Math.Abs(point.Error) : 0 });

    private static bool Fits(bool log, double value) => double.IsFinite(value) && (!log || value > 0);

    private LineSeries ErrorBars(Curve curve, OxyColor colour, double floor) => new()
    {
        ItemsSource = Shown(curve).Where(point => point.Error > 0).SelectMany(point => new DataPoint[]
        {
            new(point.X, Math.Max(point.Y - point.Error, floor)), new(point.X, point.Y + point.Error), DataPoint.Undefined,
        }).ToList(),
        Color = colour,
        StrokeThickness = 1,
    };

    private LinearAxis CategoryAxis(ImmutableArray<string> names)
    {
        var axis = NameAxis(names);
        axis.Angle = names.Any(name => SvgCanvas.TextWidth(name, FontSize) * names.Length > PlotSize.Width - 120) ? -30 : 0;
        return axis;
    }

    private static Axis NumberAxis(bool log, IEnumerable<double> all)
    {
        var values = all.Where(value => Fits(log, value)).DefaultIfEmpty(1).ToList();
        Axis axis = log ? LogAxis(values.Min(), values.Max()) : PlainAxis(values);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor) = (LineStyle.Solid, Colours.Gridline);
        return axis;
    }

    private static LinearAxis PlainAxis(List<double> values)
    {
        var (least, most) = (values.Min(), values.Max());
        double size = Math.Max(Math.Abs(least), Math.Abs(most));
        double margin = most - least > 1e-9 * size ? 0.04 * (most - least) : size > 0 ? 0.1 * size : 1;
        return new LinearAxis
        {
            Minimum = least - margin,
            Maximum = most + margin,
            IntervalLength = 44,
            MinimumMajorStep = most > least && values.All(double.IsInteger) ? 1 : 0,
        };
    }

    private static DecadeAxis LogAxis(double least, double most)
    {
        double margin = Math.Pow(Math.Max(most / least, 1.5), 0.05);
        double widen = Math.Sqrt(Math.Max(1, 3 * least / most));
        return new DecadeAxis
        {
            Minimum = least / margin / widen,
            Maximum = most * margin * widen,
            LabelFormatter = value => Tick(value, least >= 1e-3 ? 1e-4 : 1e5),
        };
    }

    /// <summary>
    /// A logarithmic axis that also labels 2 and 5 where it spans too few powers of ten to be read from them alone.
    /// </summary>
    private sealed class DecadeAxis : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            var (first, last) = ((int)Math.Floor(Math.Log10(Minimum)), (int)Math.Ceiling(Math.Log10(Maximum)));
            int stride = 1 + ((last - first) / 10);
            double[] digits = Maximum < 300 * Minimum ? [1, 2, 5] : [1];
            majorLabelValues = majorTickValues = [.. Enumerable.Range(first, last - first + 1).Where(power => power % stride == 0)
                .SelectMany(power => digits.Select(digit => digit * Math.Pow(10, power)))
                .Where(value => value >= Minimum && value <= Maximum)];
            minorTickValues = [];
        }
    }
}
