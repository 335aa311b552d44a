using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Qcst.Hardware;

/// <summary>One panel of a picture.</summary>
internal abstract record Chart(string Title, string XLabel, string YLabel)
{
    protected const double FontSize = 13;

    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
    ];

    /// <summary>In pixels, with the title, the axes and any legend.</summary>
    public abstract OxySize Size { get; }

    public string ToSvg() => Picture.Row(this);

    public void Draw(SvgCanvas canvas, ScreenPoint corner)
    {
        var model = new PlotModel
        {
            Title = Literal(Title),
            TitleFontSize = FontSize + 1,
            DefaultFontSize = FontSize,
            Culture = CultureInfo.InvariantCulture,
            TextColor = Colours.Ink,
            PlotAreaBorderColor = Colours.Grey,
        };
        Fill(model);
        ((IPlotModel)model).Update(updateData: true);
        ((IPlotModel)model).Render(canvas, new OxyRect(corner, Size));
        if (model.GetLastPlotException() is { } fault)
        {
            throw new InvalidOperationException($"the chart '{Title}' could not be drawn: {fault.Message}", fault);
        }
    }

    /// <summary>Adds the axes and the data.</summary>
    protected abstract void Fill(PlotModel model);

    protected static T Styled<T>(T axis, AxisPosition position, string title)
        where T : Axis
    {
        (axis.Position, axis.Title, axis.TicklineColor) = (position, Literal(title), Colours.Grey);
        (axis.MajorTickSize, axis.MinorTickSize, axis.AxisTitleDistance, axis.ClipTitle) = (5, 0, 10, false);
        axis.LabelFormatter ??= value => Tick(value);
        return axis;
    }

    /// <summary>An axis with a name at 0, 1, 2 and so on.</summary>
    protected static LinearAxis NameAxis(ImmutableArray<string> names) => new()
    {
        Minimum = -0.5,
        Maximum = Math.Max(names.Length, 1) - 0.5,
        MajorStep = 1,
        MinorStep = 1,
        LabelFormatter = place => Literal(names.ElementAtOrDefault((int)Math.Round(place)) ?? ""),
    };

    /// <summary>Colours and markers repeat at different periods, so that 28 curves all differ.</summary>
    protected static LineSeries Series(Curve curve, int index)
    {
        var colour = curve.Colour ?? Colours.Series(index);
        bool dots = curve.Style == CurveStyle.Dots, crosses = curve.Style == CurveStyle.Crosses;
        return new LineSeries
        {
            Title = curve.Label == "" ? null : Literal(curve.Label),
            ItemsSource = curve.Points.Select(point => new DataPoint(point.X, point.Y)).ToList(),
            Color = colour,
            StrokeThickness = crosses ? 0 : 1.5,
            MinimumSegmentLength = 0.7,
            LineStyle = curve.Style switch
            {
                CurveStyle.Markers or CurveStyle.Dots or CurveStyle.Crosses => LineStyle.None,
                CurveStyle.Guide => LineStyle.Dash,
                _ => LineStyle.Solid,
            },
            MarkerType = curve.Style switch
            {
                CurveStyle.Line or CurveStyle.Guide => MarkerType.None,
                CurveStyle.Dots => MarkerType.Circle,
                CurveStyle.Crosses => MarkerType.Cross,
                _ => Markers[(curve.Marker ?? index) % Markers.Length],
            },
            MarkerFill = dots ? OxyColor.FromAColor(190, colour) : colour,
            MarkerStroke = crosses ? OxyColors.Black : OxyColors.Automatic,
            MarkerSize = dots ? 1.3 : crosses ? 8 : 3.5,
        };
    }

    /// <summary>A number with a true minus sign, and with a power of ten where it would be long.</summary>
    protected static string Tick(double value, double smallestPlain = 1e-3)
    {
        if (value == 0 || (Math.Abs(value) >= smallestPlain * (1 - 1e-9) && Math.Abs(value) < 1e5))
        {
            return (value + 0.0).ToString("G8", CultureInfo.InvariantCulture).Replace('-', '−');
        }

        string[] parts = value.ToString("0.#####e0", CultureInfo.InvariantCulture).Split('e');
        string power = string.Concat(parts[1].Select(digit => digit == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0']));
        return (parts[0] == "1" ? "" : parts[0].Replace('-', '−') + "×") + "10" + power;
    }

    /// <summary>OxyPlot would read ^{ and _{ as markup.</summary>
    protected static string Literal(string text) => text.Replace("{", SvgCanvas.Separator + "{", StringComparison.Ordinal);
}
