using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The outputs of a program that measures: a map for each pair re and im, or else a curve for each output.</summary>
internal static class OutcomePlates
{
    private const int MostMarkers = 80, SmoothBits = 8;

    public static IEnumerable<Plate> Of(QcstProgram program, InputState input, Distribution emulated)
    {
        var ideal = IdealOutcomes.For(program, input);
        return program.Definition.Yields switch
        {
            Yield.CircuitResults => ideal.Outputs.Select(name => Curves(name, Marginal(emulated, name), Marginal(ideal, name))),
            Yield.QuadratureSamples => [Quadrature(program, input, emulated, ideal)],
            _ => OutputAxis.Of(program).Chunk(2).Select(pair => Maps(program, pair[0], pair[1], emulated, ideal)),
        };
    }

    private static Plate Maps(QcstProgram program, OutputAxis re, OutputAxis im, Distribution emulated, Distribution ideal)
    {
        static Steps Lattice(OutputAxis axis) => new(axis.Values.Min(), Math.Abs(axis.Step), axis.Points);
        Field Density(Distribution distribution)
        {
            var (x, y) = (distribution.Outputs.IndexOf(re.Name), distribution.Outputs.IndexOf(im.Name));
            return Field.Density(
                Lattice(re),
                Lattice(im),
                distribution.Outcomes.Select(outcome => (outcome.Values[x], outcome.Values[y], outcome.Probability)));
        }

        var map = new ColourMap(Density(emulated), program.SamplesHusimi ? "Q(α)" : "probability density");
        double outside = 1 - (map.Field.Values.Sum() * map.Field.X.Step * map.Field.Y.Step);
        return new Plate(
            PlaneChart.Comparison(ResultPlates.Emulated, map, ResultPlates.Ideal, Density(ideal)),
            $"The outputs {re.Name} and {im.Name}: each outcome's probability over the area of its cell, "
                + $"on a lattice of {re.Points} by {im.Points}."
                + (program.Modes > 1 ? " The other modes are summed over." : "")
                + (outside > 1e-4
                        ? $" A probability of {Figures.Error(outside)} lies outside that lattice and is not drawn."
                        : ""));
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
