using Qcst.Circuits;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>The outputs of a program that measures: a map for each pair re and im, or else a curve for each output.</summary>
internal static class OutcomePlates
{
    private const int MostMarkers = 80;

    public static IEnumerable<Plate> Of(QcstProgram program, Distribution emulated, Distribution ideal)
    {
        if (program.Protocol == Protocol.Circuit)
        {
            return ideal.Outputs.Select(name => Curves(name, "probability", Marginal(emulated, name, 1), Marginal(ideal, name, 1)));
        }

        var axes = OutputAxis.Of(program);
        return axes is [var x]
            ? [Curves(x.Name, "probability density", Marginal(emulated, x.Name, x.Step), Marginal(ideal, x.Name, x.Step), "x (vacuum has variance 1/2)")]
            : axes.Chunk(2).Select(pair => Maps(program, pair[0], pair[1], emulated, ideal));
    }

    private static Plate Maps(QcstProgram program, OutputAxis re, OutputAxis im, Distribution emulated, Distribution ideal)
    {
        static Steps Lattice(OutputAxis axis) => new(axis.Values.Min(), Math.Abs(axis.Step), axis.Points);
        Field Density(Distribution distribution)
        {
            var (x, y) = (distribution.Outputs.IndexOf(re.Name), distribution.Outputs.IndexOf(im.Name));
            return Field.Density(Lattice(re), Lattice(im), distribution.Outcomes.Select(outcome => (outcome.Values[x], outcome.Values[y], outcome.Probability)));
        }

        var map = new ColourMap(Density(emulated), program.SamplesHusimi ? "Q(α)" : "probability density");
        double outside = 1 - (map.Field.Values.Sum() * map.Field.X.Step * map.Field.Y.Step);
        return new Plate(
            PlaneChart.Comparison(ResultPlates.Emulated, map, ResultPlates.Ideal, Density(ideal)),
            $"The outputs {re.Name} and {im.Name}: each outcome's probability over the area of its cell, on a lattice of {re.Points} by {im.Points}."
                + (program.Modes > 1 ? " The other modes are summed over." : "")
                + (outside > 1e-4 ? $" A probability of {Figures.Error(outside)} lies outside that lattice and is not drawn." : ""));
    }

    private static Dictionary<double, double> Marginal(Distribution distribution, string name, double cell)
    {
        int column = distribution.Outputs.IndexOf(name);
        return distribution.Outcomes.AggregateBy(outcome => Math.Round(outcome.Values[column], 6) + 0.0, 0.0, (sum, outcome) => sum + (outcome.Probability / Math.Abs(cell))).ToDictionary();
    }

    private static Plate Curves(string name, string label, Dictionary<double, double> emulated, Dictionary<double, double> ideal, string? axis = null)
    {
        double[] values = [.. emulated.Keys.Union(ideal.Keys).Order()];
        bool few = values.Length <= MostMarkers;
        Curve Over(string curve, Func<double, double> function, CurveStyle style) => Curve.Of(curve, values.Select(value => (value, function(value))), style);
        LineChart Chart(string title, params ImmutableArray<Curve> curves) => new(title, axis ?? name, label, curves) { PlotSize = new(480, 310) };
        return new Plate(
        [
            Chart(
                $"Output {name}",
                Over("emulated", value => emulated.GetValueOrDefault(value), few ? CurveStyle.Markers : CurveStyle.Line),
                Over("ideal", value => ideal.GetValueOrDefault(value), CurveStyle.Guide)),
            Chart("Difference", Over("", value => emulated.GetValueOrDefault(value) - ideal.GetValueOrDefault(value), few ? CurveStyle.LineAndMarkers : CurveStyle.Line) with
            {
                Colour = Colours.Ink,
            }),
        ],
        $"The {Figures.Count(values.Length, "value")} of {name}, with any other outputs summed over. Lines only join them.");
    }
}
