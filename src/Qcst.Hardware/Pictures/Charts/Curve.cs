using OxyPlot;

namespace Qcst.Hardware;

internal enum CurveStyle
{
    LineAndMarkers,
    Markers,
    Line,

    /// <summary>Small and translucent, for many samples.</summary>
    Dots,

    /// <summary>Large and black, to flag points of other curves.</summary>
    Crosses,

    /// <summary>Dashed, for what theory expects.</summary>
    Guide,
}

/// <summary>Points with error bars of ± Error in Y. A curve without a label stays out of the legend.</summary>
internal sealed record Curve(string Label, ImmutableArray<(double X, double Y, double Error)> Points)
{
    public CurveStyle Style { get; init; }

    /// <summary>Overrides the colour that the curve's place in the chart gives it.</summary>
    public OxyColor? Colour { get; init; }

    /// <summary>The place whose marker it takes, if not its own.</summary>
    public int? Marker { get; init; }

    public static Curve Of(string label, IEnumerable<(double X, double Y)> points, CurveStyle style) =>
        new(label, [.. points.Select(point => (point.X, point.Y, 0.0))]) { Style = style };

    public static Curve Of(string label, IEnumerable<Complex> points, CurveStyle style) =>
        Of(label, points.Select(z => (z.Real, z.Imaginary)), style);
}
