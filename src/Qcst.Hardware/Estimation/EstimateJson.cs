using Newtonsoft.Json.Linq;
using Qcst.Analysis;
using Qcst.Files;

namespace Qcst.Hardware;

/// <summary>Writes the format qcst-estimate.</summary>
internal static class EstimateJson
{
    private const string Format = "qcst-estimate";

    public static string Write(EstimateReport report)
    {
        var json = JsonFile.Header(Format);
        double shots = report.Findings.Shots;
        (json["estimator"], json["shots"]) = (report.Estimator, double.IsInteger(shots) ? new JValue((decimal)shots) : shots);
        json["kept_share"] = report.KeptShare;
        json.Merge(report.Findings is StateEstimate state ? Json(state, report.StateFigures!) : Json(report.Findings));
        (json["warnings"], json["notes"]) = (new JArray(report.Warnings), new JArray(report.Notes));
        return JsonFile.Write(json);
    }

    private static JObject Json(Findings found) => found switch
    {
        CoherentEstimate coherent => new() { ["amplitudes"] = new JArray(coherent.Amplitudes.Select(Json)) },
        GaussianEstimate gaussian => new() { ["husimi"] = Json(gaussian.Husimi), ["quadratures"] = Json(gaussian.Quadratures) },
        DisplacementEstimate gate => new() { ["alpha"] = Json(gate.Alpha) },
        _ => new(EstimateRows.Named(found).Select(row => new JProperty(row.Name, Json(row.Estimate)))),
    };

    private static JObject Json(Estimate estimate) => new()
    {
        ["value"] = estimate.Value,
        ["standard_error"] = estimate.StandardError,
        ["interval"] = Interval(estimate),
    };

    private static JArray? Interval(Estimate? estimate) => estimate is { } known ? new JArray(known.Low, known.High) : null;

    private static JObject Json(ComplexEstimate estimate) => new() { ["re"] = Json(estimate.Re), ["im"] = Json(estimate.Im) };

    private static JObject Json(GaussianMoments moments) => new()
    {
        ["mean"] = new JArray(moments.Mean.Select(Json)),
        ["covariance"] = new JArray(moments.Covariance.Select(row => new JArray(row.Select(Json)))),
    };

    private static JObject Json(StateEstimate fit, StateFigures figures)
    {
        JArray Matrix(Func<Estimate, double> part) =>
            new(fit.Elements.Select(row => new JArray(row.Select(z => JsonFile.Pair(new Complex(part(z.Re), part(z.Im)))))));
        return new()
        {
            ["points"] = fit.Points,
            ["pure"] = figures.Model.Pure,
            ["measurement"] = figures.Measurement,
            ["efficiency"] = figures.Model.Efficiency,
            ["contrast"] = fit.Contrast?.Value,
            ["contrast_interval"] = figures.Model.Contrast is null ? Interval(fit.Contrast) : null,
            ["modes"] = fit.State.Modes,
            ["levels"] = fit.State.LevelsPerMode,
            ["suggested_levels"] = fit.SuggestedLevels,
            ["fidelity"] = figures.Fidelity?.Value,
            ["fidelity_interval"] = Interval(figures.Fidelity),
            ["purity"] = figures.Purity.Value,
            ["purity_interval"] = Interval(figures.Purity),
            ["mean_photons"] = figures.MeanPhotons.Value,
            ["mean_photons_interval"] = Interval(figures.MeanPhotons),
            ["log_likelihood"] = fit.LogLikelihood,
            ["likelihood_gap"] = fit.Gap,
            ["density_matrix"] = Matrix(part => part.Value),
            ["standard_error"] = Matrix(part => part.StandardError),
            ["interval_low"] = Matrix(part => part.Low),
            ["interval_high"] = Matrix(part => part.High),
        };
    }
}
