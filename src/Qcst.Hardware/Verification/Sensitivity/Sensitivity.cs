using System.Globalization;
using Newtonsoft.Json.Linq;

namespace Qcst.Hardware;

/// <summary>How much a schedule minds that its device is not quite the target. Noise is left out, as in the verdict.</summary>
/// <param name="Figures">How well each figure must be known. Empty if only <paramref name="Expected"/> was worked out.</param>
/// <param name="Expected">The errors to expect from the target's uncertainties, or null if it gives none.</param>
public sealed record Sensitivity(ImmutableArray<FigureSensitivity> Figures, ExpectedError? Expected)
{
    /// <summary>A table for people to read: a heading, a row for each figure, then the errors to expect.</summary>
    public IEnumerable<string[]> Rows()
    {
        if (!Figures.IsEmpty)
        {
            bool anyKnown = Figures.Any(figure => figure.Uncertainty is not null);
            string[] heading = ["figure", "must be known to", "is known to", "total error if off by that"];
            yield return anyKnown ? heading : heading[..2];
        }

        foreach (var figure in Figures)
        {
            string allowed = (figure.HoldsBeyond ? "more than " : "") + figure.Text(figure.Allowed);
            yield return figure is { Uncertainty: { } known, ErrorAtUncertainty: { } error }
                ? [figure.Path, allowed, figure.Text(known), Hardware.Figures.Error(error)]
                : [figure.Path, allowed];
        }

        if (Expected is var (total, pulse, largest))
        {
            yield return ["expected pulse error", Hardware.Figures.Error(pulse)];
            yield return ["expected total error", Hardware.Figures.Error(total), $"up to {Hardware.Figures.Error(largest)}"];
        }
    }

    internal JObject ToJson() => new()
    {
        ["figures"] = new JArray(Figures.Select(figure => new JObject
        {
            ["path"] = figure.Path,
            ["allowed"] = figure.Allowed,
            ["holds_beyond"] = figure.HoldsBeyond ? true : null,
            ["uncertainty"] = figure.Uncertainty,
            ["error_at_uncertainty"] = figure.ErrorAtUncertainty,
        })),
        ["expected"] = Expected is var (total, pulse, largest)
            ? new JObject { ["total"] = total, ["pulse"] = pulse, ["largest_total"] = largest }
            : null,
    };
}

/// <summary>How well one figure of the target must be known, the others being exact.</summary>
/// <param name="Path">
/// As in the target's file. With a list of indexes, it is that figure of each of them, all off together.
/// </param>
/// <param name="Allowed">How far it may be off either way, in its own unit, before a tolerance is passed.</param>
public sealed record FigureSensitivity(string Path, double Allowed)
{
    /// <summary>Whether the tolerances still hold at <see cref="Allowed"/>, which is as far as was tried.</summary>
    public bool HoldsBeyond { get; init; }

    /// <summary>Its standard deviation, if the target gives one.</summary>
    public double? Uncertainty { get; init; }

    /// <summary>The total error with it off by that much, the worse way.</summary>
    public double? ErrorAtUncertainty { get; init; }

    /// <summary>Its size, where a share of that is the usual way to state an error in it.</summary>
    internal double? Scale { get; init; }

    internal string Text(double amount)
    {
        var (divisor, unit) = Path.EndsWith("_hz", StringComparison.Ordinal)
            ? amount switch { >= 1e6 => (1e6, "MHz"), >= 1e3 => (1e3, "kHz"), _ => (1, "Hz") }
            : (1, Path.EndsWith("_ns", StringComparison.Ordinal) ? "ns" : "rad");
        return $"±{TwoDigits(amount / divisor)} {unit}" + (Scale is { } scale ? $" ({TwoDigits(100 * amount / scale)}%)" : "");
    }

    private static string TwoDigits(double value) =>
        double.Parse(value.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            .ToString("0.############", CultureInfo.InvariantCulture);
}

/// <summary>The errors on a few devices that are typical of a target's uncertainties and correlations.</summary>
/// <param name="Total">The mean error from the ideal protocol.</param>
/// <param name="Pulse">The mean error from the gates.</param>
/// <param name="LargestTotal">The largest error from the ideal on any of those devices.</param>
public sealed record ExpectedError(double Total, double Pulse, double LargestTotal);
