using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using OxyPlot;
using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// An OxyPlot drawing surface that writes compact SVG. Unlike OxyPlot's exporter it uses no element ids, so that
/// several pictures can stand in one page, and it measures Greek letters.
/// </summary>
internal sealed class SvgCanvas : ClippingRenderContext
{
    /// <summary>Keeps two characters apart for OxyPlot's markup parser, and is not written.</summary>
    public const string Separator = "\u2060";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private readonly XElement root;
    private XElement current;

    public SvgCanvas(double width, double height, string description)
    {
        RendersToScreen = true;
        current = root = Element(
            "svg", ("width", width), ("height", height), ("viewBox", Numbers(0, 0, width, height)), ("role", "img"),
            ("aria-label", Safe(description)), ("font-family", "Helvetica, Arial, sans-serif"), ("stroke-linejoin", "round"));
        root.Add(Element("rect", ("width", width), ("height", height), ("fill", "#fff")));
    }

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin) =>
        Shape(Element("polyline", ("points", Points(points))), OxyColors.Undefined, stroke, thickness, dashArray);

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin) =>
        Shape(Element("polygon", ("points", Points(points))), fill, stroke, thickness, dashArray);

    public override void DrawLineSegments(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray, LineJoin lineJoin)
    {
        string path = string.Concat(points.Chunk(2).Select(segment => "M" + Points(segment)));
        Shape(Element("path", ("d", path)), OxyColors.Undefined, stroke, thickness, dashArray);
    }

    public override void DrawEllipse(
        OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        Shape(
            Element("ellipse", ("cx", rect.Center.X), ("cy", rect.Center.Y), ("rx", rect.Width / 2), ("ry", rect.Height / 2)),
            fill,
            stroke,
            thickness);

    /// <summary>Round markers, as the caps of strokes with no length, which is a fifth of the text.</summary>
    public override void DrawEllipses(
        IList<OxyRect> rectangles, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode)
    {
        string path = string.Concat(rectangles.Select(dot => $"M{Points([dot.Center])}h0"));
        Shape(
            Element("path", ("d", path), ("stroke-linecap", "round")),
            OxyColors.Undefined,
            fill,
            rectangles.FirstOrDefault().Width);
    }

    public override void DrawRectangle(
        OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        Shape(
            Element("rect", ("x", rect.Left), ("y", rect.Top), ("width", rect.Width), ("height", rect.Height)),
            fill,
            stroke,
            thickness);

    public override void DrawImage(
        OxyImage source, double srcX, double srcY, double srcWidth, double srcHeight,
        double destX, double destY, double destWidth, double destHeight, double opacity, bool interpolate) =>
        current.Add(Element(
            "image", ("x", destX), ("y", destY), ("width", destWidth), ("height", destHeight), ("preserveAspectRatio", "none"),
            ("image-rendering", interpolate ? null : "optimizeSpeed"),
            ("style", interpolate ? null : "image-rendering:pixelated"),
            ("href", "data:image/png;base64," + Convert.ToBase64String(source.GetData()))));

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotate,
        HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        double toBaseline = fontSize * verticalAlignment switch
        {
            VerticalAlignment.Top => 0.92,
            VerticalAlignment.Middle => 0.35,
            _ => -0.25,
        };
        string? anchor = horizontalAlignment switch
        {
            HorizontalAlignment.Center => "middle",
            HorizontalAlignment.Right => "end",
            _ => null,
        };
        var element = Element(
            "text", ("x", p.X), ("y", p.Y + toBaseline), ("font-size", fontSize), ("fill", Colour(fill)), ("text-anchor", anchor),
            ("font-weight", fontWeight >= FontWeights.Bold ? "bold" : null),
            ("transform", rotate == 0 ? null : $"rotate({Numbers(rotate, p.X, p.Y)})"));
        element.Value = Safe(text.Replace(Separator, "", StringComparison.Ordinal));
        current.Add(element);
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(TextWidth(text, fontSize), 1.2 * fontSize);

    /// <summary>
    /// Close to the widths of DejaVu Sans, the widest font that a viewer is likely to fall back on. No installed font is asked,
    /// so the layout is the same on every machine.
    /// </summary>
    public static double TextWidth(string text, double fontSize) => fontSize * text.Sum(letter => letter switch
    {
        ' ' or '.' or ',' or ':' or '|' or '/' or 'i' or 'j' or 'l' => 0.32,
        '(' or ')' or '[' or ']' or '-' or 'f' or 'r' or 't' => 0.4,
        '=' or '+' or '−' or '<' or '>' or '±' or 'w' => 0.84,
        'm' or 'M' or 'W' or '%' or '→' or '…' or >= '\u2e80' => 1,
        _ => char.IsUpper(letter) ? 0.72 : 0.635,
    });

    public override string ToString() => root.ToString(SaveOptions.DisableFormatting) + "\n";

    // A nested svg element clips to its own bounds, and needs no id.
    protected override void SetClip(OxyRect clippingRectangle)
    {
        var (x, y, width, height) =
            (clippingRectangle.Left, clippingRectangle.Top, clippingRectangle.Width, clippingRectangle.Height);
        current = Element(
            "svg",
            ("x", x),
            ("y", y),
            ("width", width),
            ("height", height),
            ("viewBox", Numbers(x, y, width, height)));
        root.Add(current);
    }

    protected override void ResetClip()
    {
        if (current != root && !current.HasElements)
        {
            current.Remove();
        }

        current = root;
    }

    private void Shape(XElement shape, OxyColor fill, OxyColor stroke, double thickness, double[]? dashes = null)
    {
        shape.SetAttributeValue("fill", Colour(fill));
        if (stroke.IsVisible() && thickness > 0)
        {
            shape.SetAttributeValue("stroke", Colour(stroke));
            shape.SetAttributeValue("stroke-width", thickness == 1 ? null : Numbers(thickness));
            shape.SetAttributeValue(
                "stroke-dasharray", dashes is null ? null : Numbers([.. dashes.Select(dash => dash * thickness)]));
        }

        current.Add(shape);
    }

    private static XElement Element(string name, params (string Name, object? Value)[] attributes) => new(
        Svg + name,
        attributes.Where(pair => pair.Value is not null)
            .Select(pair => new XAttribute(pair.Name, pair.Value is double number ? Numbers(number) : pair.Value!)));

    private static string Points(IEnumerable<ScreenPoint> points) =>
        Numbers([.. points.SelectMany(point => new[] { point.X, point.Y })]);

    private static string Numbers(params double[] values) =>
        string.Join(' ', values.Select(value => value.ToString("0.#", CultureInfo.InvariantCulture)));

    private static string Colour(OxyColor colour) =>
        colour.IsInvisible() ? "none" : $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}{(colour.A < 255 ? $"{colour.A:x2}" : "")}";

    /// <summary>XML cannot hold control characters or half of a surrogate pair, even escaped.</summary>
    private static string Safe(string text) =>
        string.Concat(
            Quoted.Printable(text).EnumerateRunes()
                .Select(rune => rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? "\ufffd" : rune.ToString()));
}
