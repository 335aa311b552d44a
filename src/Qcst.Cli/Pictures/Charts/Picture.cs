using OxyPlot;

namespace Qcst.Cli;

/// <summary>Lays charts out as one SVG picture.</summary>
internal static class Picture
{
    public static string Row(params IReadOnlyList<Chart> charts) => Rows(charts);

    public static string Rows(params IReadOnlyList<IReadOnlyList<Chart>> rows)
    {
        static double Height(IReadOnlyList<Chart> row) => row.Max(chart => chart.Size.Height);
        string description = string.Join("; ", rows.SelectMany(row => row).Select(chart => chart.Title));
        var canvas = new SvgCanvas(rows.Max(row => row.Sum(chart => chart.Size.Width)), rows.Sum(Height), description);
        double top = 0;
        foreach (var row in rows)
        {
            double left = 0;
            foreach (var chart in row)
            {
                chart.Draw(canvas, new ScreenPoint(left, top));
                left += chart.Size.Width;
            }

            top += Height(row);
        }

        return canvas.ToString();
    }
}
