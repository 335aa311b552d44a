using OxyPlot;
using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Draws a circuit as SVG, in bands of a given width. A mode is a thick line and a qubit a thin one.</summary>
internal sealed class SvgDrawing
{
    private const double FontSize = 11, Pitch = 24, BoxHeight = 18, Margin = 10, BandGap = 22, Gap = 6;

    private readonly CircuitLayout layout;
    private readonly SvgCanvas canvas;
    private double top = Margin;

    private SvgDrawing(Circuit circuit, string description, double width)
    {
        layout = new CircuitLayout(circuit);
        double left = Margin + Gap + layout.Wires.Select(name => SvgCanvas.TextWidth(name, FontSize)).DefaultIfEmpty().Max();
        var bands = layout.Bands(width - left - Gap - Margin, label => BoxWidth(label) + Gap).ToList();
        double right = Math.Ceiling(left + Gap + bands.Max(band => band.Sum(column => column.Width)));
        double height = (layout.Wires.Length * Pitch) + BandGap;
        canvas = new SvgCanvas(right + Margin, (bands.Count * height) - BandGap + (2 * Margin), description);
        foreach (var band in bands)
        {
            DrawWires(left, right);
            double x = left + (Gap / 2);
            foreach (var (glyphs, columnWidth) in band)
            {
                glyphs.ForEach(glyph => Draw(glyph, x + (columnWidth / 2)));
                x += columnWidth;
            }

            top += height;
        }
    }

    public static string Draw(Circuit circuit, string description, double width = 1100) =>
        new SvgDrawing(circuit, description, width).canvas.ToString();

    private static double BoxWidth(string label) =>
        label is GateLabels.Control or GateLabels.Crossing or GateLabels.Barrier
            ? 8
            : Math.Max(BoxHeight, SvgCanvas.TextWidth(label, FontSize) + 8);

    private double Y(int wire) => top + ((wire + 0.5) * Pitch);

    private void DrawWires(double left, double right)
    {
        foreach (var (wire, name) in layout.Wires.Index())
        {
            Text(name, left - Gap, Y(wire), HorizontalAlignment.Right);
            Line(
                new(left, Y(wire)),
                new(right, Y(wire)),
                wire < layout.Modes ? Colours.Series(0) : Colours.Grey,
                wire < layout.Modes ? 3 : 1);
        }
    }

    private void Draw(Glyph glyph, double x)
    {
        if (glyph.Operation.Gate == Gate.Barrier)
        {
            Line(new(x, Y(glyph.Top) - (Pitch / 2)), new(x, Y(glyph.Bottom) + (Pitch / 2)), Colours.Grey, 1, [3, 3]);
            return;
        }

        if (glyph.Top < glyph.Bottom)
        {
            Line(new(x, Y(glyph.Top)), new(x, Y(glyph.Bottom)), Colours.Ink, 1);
        }

        // Neighbouring wires with one label, as a register has, share a box.
        var runs = glyph.Labels.Index()
            .GroupBy(entry => (entry.Item.Value, Start: entry.Item.Key - entry.Index), entry => entry.Item.Key);
        foreach (var run in runs)
        {
            if (run.Key.Value is GateLabels.Control or GateLabels.Crossing)
            {
                run.ToList().ForEach(wire => Mark(run.Key.Value, x, Y(wire)));
            }
            else
            {
                Box(run.Key.Value, x, Y(run.First()), Y(run.Last()), Tint(glyph.Operation));
            }
        }
    }

    private static OxyColor Tint(Operation op) =>
        op.Info.WritesResult || op.BitsRead.Any() ? Colours.PaleOrange : op.Modes.IsEmpty ? OxyColors.White : Colours.PaleBlue;

    private void Mark(string mark, double x, double y)
    {
        if (mark == GateLabels.Control)
        {
            canvas.DrawEllipse(
                new OxyRect(x - 3.5, y - 3.5, 7, 7),
                Colours.Ink,
                OxyColors.Undefined,
                0,
                EdgeRenderingMode.Automatic);
            return;
        }

        Line(new(x - 4, y - 4), new(x + 4, y + 4), Colours.Ink, 1.5);
        Line(new(x - 4, y + 4), new(x + 4, y - 4), Colours.Ink, 1.5);
    }

    private void Box(string label, double x, double first, double last, OxyColor fill)
    {
        double width = BoxWidth(label);
        canvas.DrawRectangle(
            new OxyRect(x - (width / 2), first - (BoxHeight / 2), width, last - first + BoxHeight),
            fill,
            Colours.Ink,
            1,
            EdgeRenderingMode.Automatic);
        Text(label, x, (first + last) / 2, HorizontalAlignment.Center);
    }

    private void Line(ScreenPoint from, ScreenPoint to, OxyColor colour, double thickness, double[]? dashes = null) =>
        canvas.DrawLine([from, to], colour, thickness, EdgeRenderingMode.Automatic, dashes, LineJoin.Miter);

    private void Text(string text, double x, double y, HorizontalAlignment alignment) =>
        canvas.DrawText(
            new(x, y),
            text,
            Colours.Ink,
            "",
            FontSize,
            FontWeights.Normal,
            0,
            alignment,
            VerticalAlignment.Middle,
            null);
}
