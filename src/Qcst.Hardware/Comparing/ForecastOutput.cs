using Newtonsoft.Json.Linq;
using Qcst.Files;

namespace Qcst.Hardware;

/// <summary>A <see cref="TomographyForecast"/> as JSON and as a picture.</summary>
internal static class ForecastOutput
{
    public static JObject Json(TomographyForecast forecast)
    {
        var json = JsonFile.Header("qcst-comparison");
        json["target"] = forecast.Target;
        json["shots"] = forecast.Options.Shots;
        json["levels"] = forecast.Levels;
        json["pure"] = forecast.Options.Pure;
        json["recommended"] = forecast.Best.Name;
        json["best_verified"] = forecast.BestVerified?.Name;
        json["tied"] = new JArray(forecast.Tied.Select(method => method.Name));
        json["methods"] = new JArray(forecast.Methods.Select(Json));
        return json;
    }

    /// <summary>The methods are in the order of their names, so that each keeps its colour from one plot to the next.</summary>
    public static string Plot(TomographyForecast forecast)
    {
        var curves = forecast.Methods.OrderBy(method => method.Name, StringComparer.Ordinal).SelectMany(Curves);
        string fit = $"{(forecast.Options.Pure ? "pure" : "mixed")} fit on {forecast.Levels} levels";
        return Picture.Row(
            new LineChart($"Tomography on {forecast.Target}, with noise", "shots", $"infidelity, {fit}", [.. curves])
            {
                LogX = true,
                LogY = true,
            });
    }

    /// <summary>The median, and a bar for each spread. The methods' bars stand apart, so that none hides another.</summary>
    private static IEnumerable<Curve> Curves(MethodForecast method, int place)
    {
        double aside = 1 + (0.03 * (place - 1.5));
        var bars = method.ByShots.Select(error =>
            Curve.Of("", [(aside * error.Shots, error.Low), (aside * error.Shots, error.High)], CurveStyle.Line));
        var medians = method.ByShots.Select(error => ((double)error.Shots, error.Median));
        return bars.Append(Curve.Of(method.Name, medians, CurveStyle.LineAndMarkers))
            .Where(curve => !curve.Points.IsEmpty)
            .Select(curve => curve with { Colour = Colours.Series(place), Marker = place });
    }

    private static JObject Json(MethodForecast method) => method.Error is not { } error
        ? new() { ["protocol"] = method.Name, ["refusal"] = method.Refusal }
        : new()
        {
            ["protocol"] = method.Name,
            ["verified"] = method.Verified,
            ["settings"] = method.Settings,
            ["shot_ns"] = method.ShotNs,
            ["fridge_seconds"] = method.FridgeSeconds,
            ["infidelity"] = Json(error),
            ["by_shots"] = new JArray(method.ByShots.Select(Json)),
        };

    private static JObject Json(ErrorSpread error) =>
        new() { ["shots"] = error.Shots, ["median"] = error.Median, ["low"] = error.Low, ["high"] = error.High };
}
