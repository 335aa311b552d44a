using MathNet.Numerics.Distributions;
using Qcst.Circuits;

namespace Qcst.Analysis;

/// <summary>A number inferred from shots.</summary>
/// <param name="Value">The best estimate.</param>
/// <param name="StandardError">Its standard deviation over repeats of the experiment.</param>
/// <param name="Low">The lower end of the 95% confidence interval. An angle's interval is not folded, so it may pass ±π.</param>
/// <param name="High">The upper end.</param>
public readonly record struct Estimate(double Value, double StandardError, double Low, double High)
{
    /// <summary>A normal variable lies within this many standard deviations of its mean 95% of the time.</summary>
    internal const double Z = 1.959963984540054;

    /// <summary>The same for the distance of a two-dimensional normal variable from its mean.</summary>
    internal const double PlaneZ = 2.447746830680816;

    /// <summary>Whether the interval holds a value.</summary>
    public bool Covers(double value) => Low <= value && value <= High;

    /// <summary>A symmetric interval, <paramref name="quantile"/> standard errors to each side.</summary>
    internal static Estimate Around(double value, double error, double quantile = Z) =>
        new(value, error, value - (quantile * error), value + (quantile * error));

    /// <summary>An interval, stretched if need be to hold the value, with the standard error that its width implies.</summary>
    internal static Estimate Spanning(double value, double low, double high)
    {
        (low, high) = (Math.Min(low, value), Math.Max(high, value));
        return new(value, (high - low) / (2 * Z), low, high);
    }

    /// <summary>The quantile to use when the error itself comes from a sample.</summary>
    internal static double StudentQuantile(double freedom) =>
        freedom > 1000 ? Z + ((Z + (Z * Z * Z)) / (4 * freedom)) : StudentT.InvCDF(0, 1, freedom, 0.975);

    /// <summary>The estimate of scale · x + shift, for a positive scale.</summary>
    internal Estimate Affine(double scale, double shift = 0) =>
        new((scale * Value) + shift, scale * StandardError, (scale * Low) + shift, (scale * High) + shift);

    /// <summary>
    /// The same, with an independent normal error added to the standard error and to each side of the interval.
    /// </summary>
    internal Estimate WithVarianceAdded(double variance) => variance == 0 ? this : new(
        Value,
        Math.Sqrt((StandardError * StandardError) + variance),
        Value - double.Hypot(Value - Low, Z * Math.Sqrt(variance)),
        Value + double.Hypot(High - Value, Z * Math.Sqrt(variance)));

    /// <summary>The same, without the part of the interval that the quantity cannot take.</summary>
    internal Estimate Within(double least, double most) => this with { Low = Math.Max(Low, least), High = Math.Min(High, most) };
}

/// <summary>A complex number inferred from shots.</summary>
/// <param name="Re">The real part.</param>
/// <param name="Im">The imaginary part.</param>
public readonly record struct ComplexEstimate(Estimate Re, Estimate Im)
{
    /// <summary>The best estimate.</summary>
    public Complex Value => new(Re.Value, Im.Value);
}

/// <summary>What every estimator reports beside its estimates.</summary>
public abstract record Findings
{
    /// <summary>The number of shots used. For a histogram, the sum of <see cref="ShotTable.Counts"/>.</summary>
    /// <remarks>It is 0 for means that were measured point by point and came without a number of shots.</remarks>
    public double Shots { get; init; }

    /// <summary>Signs that the model does not fit the data, each with its likely cause. Empty when there are none.</summary>
    public ImmutableArray<string> Warnings { get; init; } = [];
}
