using OxyPlot;
using Qcst.Analysis;
using static System.FormattableString;

namespace Qcst.Hardware;

/// <summary>The data of a tomography, what the fit predicts of it, and their difference in standard errors.</summary>
internal static class DataPlot
{
    private const int MostPixels = 200, MostCurves = 4;
    private const double ResidualLimit = 4;
    private const string Residual = "(data − fit) / error";

    public static IReadOnlyList<Chart> Charts(FitPanel panel, double side) =>
        panel.IsPlane ? Planes(panel, side) : Curves(panel, side);

    private static Chart[] Planes(FitPanel panel, double side)
    {
        bool upright = panel.Cells.All(cell => cell.X == panel.Cells[0].X);
        if (upright || panel.Cells.All(cell => cell.Y == panel.Cells[0].Y))
        {
            // A cut along one axis.
            var cells = upright ? Array.ConvertAll(panel.Cells, cell => cell with { X = cell.Y, Y = cell.X }) : panel.Cells;
            return Curves(upright ? new(panel.Quantity, panel.Y, panel.X, cells) : panel, side);
        }

        var (x, y, owners) = Pixels(panel.Cells);
        double limit = panel.Cells.Max(cell => Math.Max(Math.Abs(cell.Data), Math.Abs(cell.Fit)));
        PlaneChart Chart(string title, string label, Func<FitCell, double> value, bool signed, double most)
        {
            var field = new Field(x, y, Array.ConvertAll(owners, owner => owner is { } cell ? value(cell) : 0));
            var window = PlaneChart.SquareAround([new(x.Start, y.Start), new(x.Start + x.Length, y.Start + y.Length)], margin: 0);
            return new(title, panel.X, panel.Y, window) { Map = new(field, label, signed) { Limit = most }, Side = side };
        }

        return
        [
            Chart("Data", panel.Quantity, cell => cell.Data, panel.IsSigned, limit),
            Chart("Fit", panel.Quantity, cell => cell.Fit, panel.IsSigned, limit),
            Chart("Residuals", Residual, cell => cell.Residual, signed: true, ResidualLimit),
        ];
    }

    /// <summary>A pixel for each cell of a lattice. Scattered points are each given the pixels near them.</summary>
    private static (Steps X, Steps Y, FitCell?[] Owners) Pixels(FitCell[] cells)
    {
        var (across, up) = (Lattice(cells.Select(cell => cell.X)), Lattice(cells.Select(cell => cell.Y)));
        var window = PlaneChart.SquareAround(cells.Select(cell => new Complex(cell.X, cell.Y)));
        var (x, y, reach) = across is { } columns && up is { } rows
            ? (columns, rows, 0)
            : (Steps.Between(window.Left, window.Right, MostPixels), Steps.Between(window.Top, window.Bottom, MostPixels),
                (int)Math.Ceiling(MostPixels * Math.Min(0.03, 0.7 / Math.Sqrt(cells.Length))) + (cells.Length > 200 ? 4 : 0));
        var (owners, distances) = (new FitCell?[x.Count * y.Count], new double[x.Count * y.Count]);
        foreach (var cell in cells)
        {
            var (column, row) = (x.IndexOf(cell.X), y.IndexOf(cell.Y));
            for (int i = Math.Max(0, column - reach); i <= Math.Min(x.Count - 1, column + reach); i++)
            {
                for (int j = Math.Max(0, row - reach); j <= Math.Min(y.Count - 1, row + reach); j++)
                {
                    var (pixel, distance) = ((j * x.Count) + i, double.Hypot(i - column, j - row));
                    if (distance <= reach && (owners[pixel] is null || distance < distances[pixel]))
                    {
                        (owners[pixel], distances[pixel]) = (cell, distance);
                    }
                }
            }
        }

        return (x, y, owners);
    }

    /// <summary>The even steps that the values lie on, or null if they do not.</summary>
    private static Steps? Lattice(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Select(value => Math.Round(value, 6)).Distinct().Order()];
        double least = sorted.Zip(sorted.Skip(1), (low, high) => high - low).DefaultIfEmpty(1).Min();
        double count = Math.Round((sorted[^1] - sorted[0]) / least) + 1;
        return count >= 2 && count <= Math.Min(4 * MostPixels, 1.5 * sorted.Length)
            ? Steps.Between(sorted[0], sorted[^1], (int)count)
            : null;
    }

    private static Chart[] Curves(FitPanel panel, double side)
    {
        var settings = panel.Cells.GroupBy(cell => cell.Y).OrderBy(setting => setting.Key).ToList();
        int shown = Math.Min(settings.Count, MostCurves);
        var curves = Enumerable.Range(0, shown).SelectMany(k =>
        {
            var cells = settings[k * settings.Count / shown].OrderBy(cell => cell.X).ToList();
            string label = settings.Count > 1 ? Invariant($"{panel.Y} {cells[0].Y:G3}") : "";
            var colour = Colours.Series(k);
            var data = Curve.Of(label, cells.Select(cell => (cell.X, cell.Data)), CurveStyle.Markers);
            var fit = Curve.Of("", cells.Select(cell => (cell.X, cell.Fit)), CurveStyle.Line);
            return new[] { data with { Colour = colour, Marker = k }, fit with { Colour = colour } };
        });
        var residuals = Curve.Of("", panel.Cells.Select(cell => (cell.X, cell.Residual)), CurveStyle.Dots);
        string part = shown < settings.Count ? Invariant($", at {shown} of {settings.Count} settings") : "";
        return
        [
            new LineChart($"Data and fit{part}", panel.X, panel.Quantity, [.. curves]) { PlotSize = new OxySize(620, side + 84) },
            new LineChart("Residuals", panel.X, Residual, [residuals]) { PlotSize = new OxySize(440, side + 84) },
        ];
    }
}
