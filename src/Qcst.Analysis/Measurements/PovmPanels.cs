namespace Qcst.Analysis;

/// <summary>Lays a program's counts out for plotting, by what its outputs and settings are.</summary>
internal static class PovmPanels
{
    /// <param name="measurement">The counts.</param>
    /// <param name="expected">What the fit expects in each of its cells.</param>
    public static IEnumerable<FitPanel> Of(PovmMeasurement measurement, double[] expected)
    {
        var (outputs, settings) = (measurement.Outputs, measurement.Settings);
        var cells = measurement.Cells.Zip(expected).Where(pair => !pair.First.Values.IsEmpty).ToList();
        if (outputs.Length > 1)
        {
            var shares = Shares(cells, cell => (cell.Values[0], cell.Values[1]));
            return [new("share of shots", outputs[0], outputs[1], [.. shares])];
        }

        if (settings.Length > 1 && cells.TrueForAll(pair => pair.First.Values[0] is 0 or 1))
        {
            string Quantity(double part) => settings.Length > 2
                ? FormattableString.Invariant($"mean of (−1)^{outputs[0]}, {settings[2]} {part}")
                : $"mean of (−1)^{outputs[0]}";
            return cells.GroupBy(pair => pair.First.Setting.ElementAtOrDefault(2)).Select(part => new FitPanel(
                Quantity(part.Key),
                settings[0],
                settings[1],
                [.. part.GroupBy(pair => (pair.First.Setting[0], pair.First.Setting[1])).Select(MeanSign)])
            { IsSigned = true });
        }

        var curves = cells.GroupBy(pair => pair.First.Setting.FirstOrDefault())
            .SelectMany(setting => Shares([.. setting], cell => (cell.Values[0], setting.Key)));
        return [new("share of shots", outputs[0], settings.FirstOrDefault() ?? "", [.. curves]) { IsPlane = false }];
    }

    private static IEnumerable<FitCell> Shares(
        List<(PovmCell Cell, double Expected)> cells, Func<PovmCell, (double X, double Y)> place)
    {
        double shots = cells.Sum(pair => pair.Cell.Count);
        return cells.GroupBy(pair => place(pair.Cell)).Select(same => FitCell.Counted(
            same.Key.X, same.Key.Y, same.Sum(pair => pair.Cell.Count), same.Sum(pair => pair.Expected), shots));
    }

    private static FitCell MeanSign(IGrouping<(double X, double Y), (PovmCell Cell, double Expected)> point)
    {
        double shots = point.Sum(pair => pair.Cell.Count);
        double seen = point.Sum(pair => pair.Cell.Count * (1 - (2 * pair.Cell.Values[0]))) / shots;
        double fitted = point.Sum(pair => pair.Expected * (1 - (2 * pair.Cell.Values[0]))) / shots;
        return new(point.Key.X, point.Key.Y, seen, fitted, Math.Sqrt(Math.Max(1 - (fitted * fitted), 1 / shots) / shots));
    }
}
