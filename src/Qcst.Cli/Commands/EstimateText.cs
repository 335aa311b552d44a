using System.Diagnostics;
using System.Globalization;
using Newtonsoft.Json.Linq;
using Qcst.Analysis;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>Prints what an estimator found, as a table or as JSON.</summary>
internal static class EstimateText
{
    private const string Format = "qcst-estimate";
    private const int MostElementsShown = 24;

    public static void Print(Terminal terminal, string estimator, Findings found, bool asJson)
    {
        found.Warnings.ToList().ForEach(terminal.Warn);
        if (asJson)
        {
            var json = JsonFile.Header(Format);
            (json["estimator"], json["shots"]) =
                (estimator, double.IsInteger(found.Shots) ? new JValue((decimal)found.Shots) : found.Shots);
            json.Merge(Json(found));
            json["warnings"] = new JArray(found.Warnings);
            terminal.Json(json);
            return;
        }

        terminal.Line($"{estimator}, from {Figures.Count((long)Math.Round(found.Shots), "shot")}");
        if (found is FittedState state)
        {
            terminal.Table(Summary(state), "  ");
        }

        terminal.Line();
        terminal.Table([["", "estimate", "error", "95% interval"], .. Named(found).Select(Row)], "  ");
    }

    private static JObject Json(Findings found) => found switch
    {
        CoherentEstimate coherent => new() { ["amplitudes"] = new JArray(coherent.Amplitudes.Select(Json)) },
        GaussianEstimate gaussian => new() { ["husimi"] = Json(gaussian.Husimi), ["quadratures"] = Json(gaussian.Quadratures) },
        DisplacementEstimate gate => new() { ["alpha"] = Json(gate.Alpha) },
        FittedState state => Json(state),
        _ => new(Named(found).Select(row => new JProperty(row.Name, Json(row.Estimate)))),
    };

    private static JObject Json(Estimate estimate) => new()
    {
        ["value"] = estimate.Value,
        ["standard_error"] = estimate.StandardError,
        ["interval"] = new JArray(estimate.Low, estimate.High),
    };

    private static JObject Json(ComplexEstimate estimate) => new() { ["re"] = Json(estimate.Re), ["im"] = Json(estimate.Im) };

    private static JObject Json(GaussianMoments moments) => new()
    {
        ["mean"] = new JArray(moments.Mean.Select(Json)),
        ["covariance"] = new JArray(moments.Covariance.Select(row => new JArray(row.Select(Json)))),
    };

    private static JObject Json(FittedState state)
    {
        var fit = state.Fit;
        JArray Matrix(Func<Estimate, double> part) =>
            new(fit.Elements.Select(row => new JArray(row.Select(z => JsonFile.Pair(new Complex(part(z.Re), part(z.Im)))))));
        return new()
        {
            ["pure"] = state.Model.Pure,
            ["measurement"] = state.Measurement,
            ["efficiency"] = state.Model.Efficiency,
            ["levels"] = fit.State.Levels,
            ["suggested_levels"] = fit.SuggestedLevels,
            ["fidelity"] = state.Fidelity,
            ["purity"] = fit.State.Purity,
            ["mean_photons"] = fit.State.MeanPhotons,
            ["log_likelihood"] = fit.LogLikelihood,
            ["likelihood_gap"] = fit.Gap,
            ["density_matrix"] = Matrix(part => part.Value),
            ["standard_error"] = Matrix(part => part.StandardError),
            ["interval_low"] = Matrix(part => part.Low),
            ["interval_high"] = Matrix(part => part.High),
        };
    }

    private static IEnumerable<string[]> Summary(FittedState state)
    {
        var (fit, model, measurement, fidelity) = state;
        yield return ["model", model.Pure ? "pure" : "mixed"];
        yield return ["levels", $"{fit.State.Levels}; the data suggests {fit.SuggestedLevels}"];
        yield return ["measurement", $"{measurement}, efficiency {Figures.Number(model.Efficiency)}"];
        yield return ["log likelihood", Fixed(fit.LogLikelihood, 2) + (fit.Gap is { } gap
            ? $", within {Fixed(gap, 2)} of the best possible"
            : "")];
        yield return ["mean photons", Fixed(fit.State.MeanPhotons, 4)];
        yield return ["purity", Fixed(fit.State.Purity, 4)];
        if (fidelity is { } value)
        {
            yield return ["fidelity", $"{Fixed(value, 4)} to the input"];
        }

        if (fit.State.Levels * fit.State.Levels > MostElementsShown)
        {
            yield return ["shown below", $"the {MostElementsShown} largest entries; --json gives them all"];
        }
    }

    private static IEnumerable<(string Name, Estimate Estimate)> Named(Findings found) => found switch
    {
        CoherentEstimate { Amplitudes: var all } => Labelled([.. all.SelectMany(z => new[] { z.Re, z.Im })], "re", "im"),
        GaussianEstimate gaussian => [.. Named(gaussian.Quadratures, "q", "p"), .. Named(gaussian.Husimi, "re", "im")],
        RotationEstimate gate => [("theta", gate.Theta)],
        BeamSplitterEstimate gate => [("theta", gate.Theta), ("phi", gate.Phi)],
        SqueezingEstimate gate => [("r", gate.R), ("theta", gate.Theta)],
        DisplacementEstimate gate => [("re", gate.Alpha.Re), ("im", gate.Alpha.Im)],
        FittedState state => Entries(state.Fit).Index().OrderByDescending(entry => Math.Abs(entry.Item.Estimate.Value))
            .Take(MostElementsShown).OrderBy(entry => entry.Index).Select(entry => entry.Item),
        _ => throw new UnreachableException(),
    };

    private static List<(string Name, Estimate Estimate)> Labelled(ImmutableArray<Estimate> axes, string first, string second) =>
        [.. axes.Select((axis, k) => ((k % 2 == 0 ? first : second) + (axes.Length > 2 ? $"_{(k / 2) + 1}" : ""), axis))];

    private static IEnumerable<(string Name, Estimate Estimate)> Named(GaussianMoments moments, string first, string second)
    {
        var means = Labelled(moments.Mean, first, second);
        return means.Select(mean => ($"mean {mean.Name}", mean.Estimate)).Concat(
            from a in Enumerable.Range(0, means.Count)
            from b in Enumerable.Range(a, means.Count - a)
            select (a == b ? $"var {means[a].Name}" : $"cov {means[a].Name}, {means[b].Name}", moments.Covariance[a][b]));
    }

    private static IEnumerable<(string Name, Estimate Estimate)> Entries(StateEstimate fit)
    {
        var levels = Enumerable.Range(0, fit.State.Levels);
        return levels.Select(n => ($"P({n})", fit.Elements[n][n].Re)).Concat(
            from m in levels
            from n in levels.Skip(m + 1)
            from part in new[] { ($"re <{m}|ρ|{n}>", fit.Elements[m][n].Re), ($"im <{m}|ρ|{n}>", fit.Elements[m][n].Im) }
            select part);
    }

    /// <summary>Shows the error to two digits, and the rest to the same place.</summary>
    private static string[] Row((string Name, Estimate Estimate) row)
    {
        var (value, error, low, high) = row.Estimate;
        int places = error > 1e-10 ? (int)Math.Max(0, 1 - Math.Floor(Math.Log10(error))) : 4;
        return [row.Name, Fixed(value, places), $"± {Fixed(error, places)}", $"{Fixed(low, places)} to {Fixed(high, places)}"];
    }

    private static string Fixed(double value, int places) =>
        (Math.Round(value, places) + 0.0).ToString($"F{places}", CultureInfo.InvariantCulture);
}
