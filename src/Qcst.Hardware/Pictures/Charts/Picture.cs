using OxyPlot;

namespace Qcst.Hardware;

/// <summary>Lays charts out as one SVG picture.</summary>
internal static class Picture
{
    public static string Row(params IReadOnlyList<Chart> charts) => Rows(charts);

    public static string Rows(params IReadOnlyList<IReadOnlyList<Chart>> rows) => Draw(rows, across: true);

    public static string Columns(params IReadOnlyList<IReadOnlyList<Chart>> columns) => Draw(columns, across: false);

    private static string Draw(IReadOnlyList<IReadOnlyList<Chart>> lines, bool across)
    {
        var placed = new List<(Chart Chart, OxyRect Place)>();
        double depth = 0;
        foreach (var line in lines)
        {
            double along = 0;
            foreach (var chart in line)
            {
                placed.Add(
                    (chart, new OxyRect(across ? new ScreenPoint(along, depth) : new ScreenPoint(depth, along), chart.Size)));
                along += across ? chart.Size.Width : chart.Size.Height;
            }

            depth = placed.Max(item => across ? item.Place.Bottom : item.Place.Right);
        }

        string description = string.Join("; ", placed.Select(item => item.Chart.Title));
        var canvas = new SvgCanvas(placed.Max(item => item.Place.Right), placed.Max(item => item.Place.Bottom), description);
        placed.ForEach(item => item.Chart.Draw(canvas, item.Place.TopLeft));
        return canvas.ToString();
    }
}
