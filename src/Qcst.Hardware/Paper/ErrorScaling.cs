using MathNet.Numerics;
using static System.FormattableString;

namespace Qcst.Hardware;

/// <summary>How an estimator's root-mean-square error falls with some resource.</summary>
/// <param name="Sizes">The amounts of the resource.</param>
/// <param name="Batches">For each independent batch of trials, the mean squared error at each size.</param>
internal sealed record ErrorScaling(double[] Sizes, double[][] Batches)
{
    public IEnumerable<Sampled> Errors => Sizes.Select((_, size) => Jackknife(errors => errors[size]));

    /// <summary>The slope of a least-squares line through the logarithms.</summary>
    public Sampled Exponent => Jackknife(errors => Line(errors).Slope);

    public string ExponentText => Invariant($"{Exponent.Value:0.000} ± {Exponent.Uncertainty:0.000}");

    /// <summary>The errors with their bars, and the fitted power law.</summary>
    public IEnumerable<Curve> Curves(string label, int colour)
    {
        var (start, slope) = Line(RootMean(Batches));
        yield return new(
            Invariant($"{label}: slope {slope:0.00}").Replace('-', '−'),
            [.. Sizes.Zip(Errors, (size, error) => (size, error.Value, error.Uncertainty))])
        {
            Style = CurveStyle.Markers,
            Colour = Colours.Series(colour),
            Marker = colour,
        };
        yield return Curve.Of("", Sizes.Select(size => (size, Math.Exp(start) * Math.Pow(size, slope))), CurveStyle.Line) with
        {
            Colour = Colours.Series(colour),
        };
    }

    public static LineChart Chart(
        string title, string sizeLabel, string errorLabel, IEnumerable<(string Label, ErrorScaling Scaling)> series) =>
        new(title, sizeLabel, errorLabel, [.. series.SelectMany((one, index) => one.Scaling.Curves(one.Label, index))])
        {
            LogX = true,
            LogY = true,
            PlotSize = new(410, 350),
        };

    /// <summary>A row for each size, with each series' error and its standard error.</summary>
    public static IEnumerable<double[]> Rows(params ErrorScaling[] series) => series[0].Sizes.Select((size, index) => series
        .Select(one => one.Errors.ElementAt(index))
        .SelectMany(error => new[] { error.Value, error.Uncertainty })
        .Prepend(size)
        .ToArray());

    private (double Start, double Slope) Line(double[] errors) =>
        Fit.Line([.. Sizes.Select(size => Math.Log(size))], [.. errors.Select(error => Math.Log(error))]);

    private double[] RootMean(IEnumerable<double[]> batches) =>
        [.. Sizes.Select((_, size) => Math.Sqrt(batches.Average(batch => batch[size])))];

    /// <summary>
    /// The uncertainty comes from leaving out one batch at a time, because the trials in a batch share their gate.
    /// </summary>
    private Sampled Jackknife(Func<double[], double> statistic)
    {
        double[] without = [.. Batches.Select((_, left) => statistic(RootMean(Batches.Where((_, index) => index != left))))];
        double mean = without.Average();
        return new(
            statistic(RootMean(Batches)),
            Math.Sqrt((without.Length - 1) * without.Average(value => (value - mean) * (value - mean))));
    }
}
