using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;

namespace Qcst.Hardware;

/// <summary>A field in colour.</summary>
/// <param name="Field">The values.</param>
/// <param name="Label">What the colour bar measures.</param>
/// <param name="Signed">Whether the scale is centred on zero, and not started from it.</param>
internal sealed record ColourMap(Field Field, string Label, bool Signed = false)
{
    /// <summary>The end of the scale, where it is shared with another map.</summary>
    public double? Limit { get; init; }

    /// <summary>For samples of a continuous function. Otherwise each cell shows as it is.</summary>
    public bool Smooth { get; init; }

    /// <summary>False where the next map's bar serves for both.</summary>
    public bool HasBar { get; init; } = true;
}

/// <summary>Part of a plane, with the same scale on both axes. It holds a colour map, curves, or both.</summary>
internal sealed record PlaneChart(string Title, string XLabel, string YLabel, OxyRect Window) : Chart(Title, XLabel, YLabel)
{
    private const double Padding = 8, TitleHeight = (1.2 * (FontSize + 1)) + 6, BarWidth = 96;

    public ColourMap? Map { get; init; }

    public ImmutableArray<Curve> Curves { get; init; } = [];

    /// <summary>The window's height in pixels.</summary>
    public double Side { get; init; } = 226;

    /// <summary>The least distance between ticks: 1 for axes that count.</summary>
    public double LeastStep { get; init; }

    public override OxySize Size => new(
        Math.Round(Side * Window.Width / Window.Height) + Margins.Left + Margins.Right + (2 * Padding),
        Math.Ceiling(Side + TitleHeight + Margins.Bottom + (2 * Padding)));

    private OxyThickness Margins => new(54, 0, Map is { HasBar: true } ? BarWidth : 12, 48);

    /// <summary>The plane of a mode's amplitude α.</summary>
    public static PlaneChart PhaseSpace(string title, OxyRect window) => new(title, "Re α (√photons)", "Im α (√photons)", window);

    /// <summary>A square that holds the points, wider by a fraction on each side.</summary>
    public static OxyRect SquareAround(IEnumerable<Complex> points, double margin = 0.06)
    {
        var all = points.DefaultIfEmpty().ToList();
        var (left, right, bottom, top) =
            (all.Min(z => z.Real), all.Max(z => z.Real), all.Min(z => z.Imaginary), all.Max(z => z.Imaginary));
        double side = Math.Max(right - left, top - bottom) is > 1e-9 and var span ? span * (1 + (2 * margin)) : 1;
        return new((left + right - side) / 2, (bottom + top - side) / 2, side, side);
    }

    /// <summary>Two fields on one scale, and their difference on its own.</summary>
    public static PlaneChart[] Comparison(
        string firstTitle, ColourMap first, string secondTitle, Field second, OxyRect? window = null)
    {
        var chart = PhaseSpace(firstTitle, window ?? Field.Occupied(first.Field, second));
        first = first with { Limit = Math.Max(first.Field.Peak, second.Peak) };
        return
        [
            chart with
            {
                Map = first with { HasBar = false },
            },
            chart with
            {
                Title = secondTitle,
                Map = first with { Field = second },
            },
            chart with
            {
                Title = "Difference",
                Map = first with { Field = first.Field.Minus(second), Signed = true, Limit = null },
            },
        ];
    }

    protected override void Fill(PlotModel model)
    {
        (model.PlotMargins, model.Padding) = (Margins, new OxyThickness(Padding));
        model.Axes.Add(Styled(Axis(Window.Left, Window.Right), AxisPosition.Bottom, XLabel));
        model.Axes.Add(Styled(Axis(Window.Top, Window.Bottom), AxisPosition.Left, YLabel));
        model.Legends.Add(new Legend
        {
            LegendPosition = LegendPosition.TopLeft,
            LegendBackground = OxyColor.FromAColor(215, OxyColors.White),
            LegendFontSize = FontSize - 2,
            LegendMargin = 3,
            LegendPadding = 3,
        });
        if (Map is { } map)
        {
            Paint(model, map);
        }

        foreach (var (index, curve) in Curves.Index())
        {
            model.Series.Add(Series(curve, index));
        }
    }

    private static void Paint(PlotModel model, ColourMap map)
    {
        var (field, palette) = (map.Field, map.Signed ? Colours.Diverging : Colours.Sequential);
        double most = Math.Max(map.Limit ?? field.Peak, 1e-12), least = map.Signed ? -most : 0;
        byte Shade(double value) =>
            (byte)Math.Clamp((value - least) / (most - least) * palette.Colors.Count, 0, palette.Colors.Count - 1);
        model.PlotAreaBackground = Colours.Gridline;
        model.Annotations.Add(new ImageAnnotation
        {
            ImageSource = Png.Encode([.. field.Values.Select(Shade).Chunk(field.X.Count).Reverse()], palette),
            X = new(field.Bounds.Center.X, PlotLengthUnit.Data),
            Y = new(field.Bounds.Center.Y, PlotLengthUnit.Data),
            Width = new(field.Bounds.Width, PlotLengthUnit.Data),
            Height = new(field.Bounds.Height, PlotLengthUnit.Data),
            Interpolate = map.Smooth,
            Layer = AnnotationLayer.BelowAxes,
        });
        if (map.HasBar)
        {
            double unit = most is < 5e-3 or > 1e4 ? Math.Pow(10, Math.Floor(Math.Log10(most))) : 1;
            var bar = new LinearColorAxis
            {
                Minimum = least / unit,
                Maximum = most / unit,
                Palette = palette,
                RenderAsImage = true,
                IntervalLength = 36,
                AxisDistance = 8,
            };
            string label = unit == 1 ? map.Label : $"{map.Label}, in units of {Tick(unit, smallestPlain: 1)}";
            model.Axes.Add(Styled(bar, AxisPosition.Right, label));

            // The bar is as wide as the ticks are long.
            (bar.MajorTickSize, bar.TicklineColor) = (12, OxyColor.FromAColor(60, Colours.Ink));
        }
    }

    private LinearAxis Axis(double least, double most) => new()
    {
        Minimum = least,
        Maximum = most,
        IntervalLength = 32,
        MinimumMajorStep = LeastStep,
        MajorGridlineStyle = Map is null ? LineStyle.Solid : LineStyle.None,
        MajorGridlineColor = Colours.Gridline,
    };
}
