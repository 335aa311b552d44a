using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The outputs of a program that measures: a map for each pair re and im, or else a curve for each output.</summary>
internal static class OutcomePlates
{
    private const int MostMarkers = 80, SmoothBits = 8;

    // A map from shots has its cells merged until they hold about this many each.
    private const double ShotsInACell = 4;

    public static IEnumerable<Plate> Of(PicturedRun played)
    {
        var (program, input) = (played.Program, played.Input);
        var (found, shots) = played.Outcomes();
        var ideal = IdealOutcomes.For(program, input);
        var plates = program.Definition.Yields switch
        {
            Yield.CircuitResults => ideal.Outputs.Select(name => Curves(name, Marginal(found, name), Marginal(ideal, name))),
            Yield.QuadratureSamples => [Quadrature(program, input, found, ideal)],
            _ when program.Build.IsPolar => [PolarMaps(played, PolarCells.Of(program), found, ideal)],
            _ => OutputAxis.Of(program).Chunk(2).Select(pair => Maps(played, pair, found, ideal, shots)),
        };
        string sampled = shots is { } count ? $" It rests on {Figures.Count(count, "shot")}, whose scatter shows." : "";
        return plates.Select(plate => plate with { Caption = plate.Caption + sampled });
    }

    private static Plate Maps(PicturedRun played, OutputAxis[] axes, Distribution found, Distribution ideal, int? shots)
    {
        var (re, im) = (axes[0], axes[1]);
        var (across, up) = (Cells(re, shots), Cells(im, shots));
        Field Density(Distribution distribution)
        {
            var (x, y) = (distribution.Outputs.IndexOf(re.Name), distribution.Outputs.IndexOf(im.Name));
            var points = distribution.Outcomes.Select(one => (one.Values[x], one.Values[y], one.Probability));
            return Field.Density(across, up, points);
        }

        var map = new ColourMap(Density(found), played.Program.SamplesHusimi ? "Q(α)" : "probability density");
        double outside = 1 - (map.Field.Values.Sum() * across.Step * up.Step);
        string caption = $"The outputs {re.Name} and {im.Name}: the probability in each cell over its area, "
            + $"on a lattice of {across.Count} by {up.Count}."
            + (played.Program.Modes > 1 ? " The other modes are summed over." : "")
            + (outside > 1e-4 ? $" A probability of {Figures.Error(outside)} lies outside that lattice and is not drawn." : "");
        return new Plate(PlaneChart.Comparison(played.Title, map, ResultPlates.Ideal, Density(ideal)), caption);
    }

    /// <summary>Each pixel takes the density of the cell that it lies in.</summary>
    private static Plate PolarMaps(PicturedRun played, PolarCells cells, Distribution found, Distribution ideal)
    {
        const int Pixels = 160;
        double reach = cells.Rings * cells.Width, step = 2 * reach / Pixels;
        Steps Along(double centre) => new(centre - reach + (step / 2), step, Pixels);
        Field Density(Distribution distribution)
        {
            var (x, y) = (distribution.Outputs.IndexOf("re"), distribution.Outputs.IndexOf("im"));
            var weights = distribution.Outcomes
                .ToLookup(one => cells.CellOf(new(one.Values[x], one.Values[y])), one => one.Probability);
            var pixels =
                from column in Enumerable.Range(0, Pixels)
                from row in Enumerable.Range(0, Pixels)
                let point = cells.Centre + new Complex(((column + 0.5) * step) - reach, ((row + 0.5) * step) - reach)
                let cell = cells.CellOf(point)
                where cell is not null
                let area = (cell!.Value.Ring + 0.5) * cells.Width * cells.Width * cells.SectorAngle
                select (point.Real, point.Imaginary, weights[cell].Sum() * step * step / area);
            return Field.Density(Along(cells.Centre.Real), Along(cells.Centre.Imaginary), pixels);
        }

        return new Plate(
            PlaneChart.Comparison(played.Title, new ColourMap(Density(found), "Q(α)"), ResultPlates.Ideal, Density(ideal)),
            "The outputs re and im: the probability in each cell over its area, "
                + $"on {cells.Rings} rings of {cells.Sectors} sectors.");
    }

    private static Steps Cells(OutputAxis axis, int? shots)
    {
        const int Fewest = 8;
        double most = shots is { } count ? Math.Max(Fewest, Math.Sqrt(count / ShotsInACell)) : axis.Points;
        int merged = (int)Math.Ceiling(axis.Points / most);
        double step = Math.Abs(axis.Step);
        return new(axis.Values.Min() + (step * (merged - 1) / 2), step * merged, (axis.Points + merged - 1) / merged);
    }

    /// <summary>The ideal curve is taken on a finer lattice, so that it shows what lies between the outcomes.</summary>
    private static Plate Quadrature(QcstProgram program, InputState input, Distribution emulated, Distribution ideal)
    {
        static Dictionary<double, double> Density(QcstProgram sized, Distribution distribution) =>
            Marginal(distribution, "x", Math.Abs(OutputAxis.Of(sized)[0].Step));

        var fine = program with { Dither = Math.Max(program.Dither ?? 0, SmoothBits - program.Bits!.Value) };
        var plate = Curves(
            "x",
            Density(program, emulated),
            Density(program, ideal),
            Density(fine, IdealOutcomes.For(fine, input)));
        const string Across = "x (the vacuum has variance 1/2)";
        return new Plate(
            [.. plate.Charts.Select(chart => chart with { XLabel = Across, YLabel = "probability density" })],
            "Each outcome's probability over the step between outcomes, "
                + $"for x = q cos φ + p sin φ at φ = {Figures.Number(program.Angle)}.");
    }

    private static Dictionary<double, double> Marginal(Distribution distribution, string name, double cell = 1)
    {
        int column = distribution.Outputs.IndexOf(name);
        return distribution.Outcomes
            .AggregateBy(
                outcome => Math.Round(outcome.Values[column], 6) + 0.0, 0.0, (sum, outcome) => sum + (outcome.Probability / cell))
            .ToDictionary();
    }

    private static Plate Curves(
        string name,
        Dictionary<double, double> emulated,
        Dictionary<double, double> ideal,
        Dictionary<double, double>? smooth = null)
    {
        double[] values = [.. emulated.Keys.Union(ideal.Keys).Order()];
        bool few = values.Length <= MostMarkers;
        var ours = values.Select(value => (value, emulated.GetValueOrDefault(value)));
        var theirs = (smooth?.Keys.Order().ToArray() ?? values).Select(value =>
            (value, (smooth ?? ideal).GetValueOrDefault(value)));
        var difference = values.Select(value => (value, emulated.GetValueOrDefault(value) - ideal.GetValueOrDefault(value)));
        LineChart Chart(string title, params ImmutableArray<Curve> curves) =>
            new(title, name, "probability", curves) { PlotSize = new(480, 310), ShowsZero = true };
        return new Plate(
        [
            Chart(
                $"Output {name}",
                Curve.Of("emulated", ours, few ? CurveStyle.Markers : CurveStyle.Line),
                Curve.Of("ideal", theirs, CurveStyle.Guide)),
            Chart(
                "Difference",
                Curve.Of("", difference, few ? CurveStyle.LineAndMarkers : CurveStyle.Line) with { Colour = Colours.Ink }),
        ],
        $"The {Figures.Count(values.Length, "value")} of {name}, with any other outputs summed over. Lines only join them.");
    }
}
