using System.Diagnostics;
using System.Globalization;
using Qcst.Analysis;

namespace Qcst.Hardware;

/// <summary>An estimate in words and rounded numbers.</summary>
internal static class EstimateRows
{
    private const int MostElementsShown = 24;

    public static string Headline(EstimateReport report)
    {
        string shots = Figures.Count((long)Math.Round(report.Findings.Shots), "shot");
        string source = report.Findings is not StateEstimate { Points: { } points } ? shots
            : report.Findings.Shots > 0 ? $"{shots} at {Figures.Count(points, "point")}"
            : Figures.Count(points, "point");
        string kept = report.KeptShare is { } share ? $"; {Fixed(100 * share, 1)}% of the file was kept" : "";
        return $"{report.Estimator}, from {source}{kept}";
    }

    public static IEnumerable<string[]> Summary(EstimateReport report)
    {
        if (report is not { Findings: StateEstimate fit, StateFigures: { Model: var model } figures })
        {
            yield break;
        }

        string each = fit.State.Modes > 1 ? " in each of two modes" : "";
        string proof = fit.Gap is { } gap ? $", within {Fixed(gap, 2)} of the best possible" : "";
        yield return ["model", model.Pure ? "pure" : "mixed"];
        yield return ["levels", $"{fit.State.LevelsPerMode}{each}; the data suggests {fit.SuggestedLevels}"];
        yield return ["measurement", $"{figures.Measurement}, efficiency {Figures.Number(model.Efficiency)}"];
        if (fit.Contrast is { } contrast)
        {
            string text = model.Contrast is { } given
                ? $"{Figures.Number(given)}, as given"
                : $"{WithInterval(contrast)}, fitted";
            yield return ["contrast", text];
        }

        yield return ["log likelihood", Fixed(fit.LogLikelihood, 2) + proof];
        yield return ["mean photons", WithInterval(figures.MeanPhotons)];
        yield return ["purity", model.Pure ? "1, by the model" : WithInterval(figures.Purity)];
        if (figures.Fidelity is { } fidelity)
        {
            yield return ["fidelity", $"{WithInterval(fidelity)}, to the input"];
        }

        if (fit.State.Levels * fit.State.Levels > MostElementsShown)
        {
            yield return ["shown below", $"the {MostElementsShown} largest entries; --json gives them all"];
        }
    }

    public static IEnumerable<string[]> Values(EstimateReport report) =>
        [["", "estimate", "error", "95% interval"], .. Named(report.Findings).Select(Row)];

    public static IEnumerable<(string Name, Estimate Estimate)> Named(Findings found) => found switch
    {
        CoherentEstimate { Amplitudes: var all } => Labelled([.. all.SelectMany(z => new[] { z.Re, z.Im })], "re", "im"),
        GaussianEstimate gaussian => [.. Named(gaussian.Quadratures, "q", "p"), .. Named(gaussian.Husimi, "re", "im")],
        RotationEstimate gate => [("theta", gate.Theta)],
        BeamSplitterEstimate gate => [("theta", gate.Theta), ("phi", gate.Phi)],
        SqueezingEstimate gate => [("r", gate.R), ("theta", gate.Theta)],
        DisplacementEstimate gate => [("re", gate.Alpha.Re), ("im", gate.Alpha.Im)],
        StateEstimate state => Entries(state).Index().OrderByDescending(entry => Math.Abs(entry.Item.Estimate.Value))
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
        int each = fit.State.LevelsPerMode;
        string Ket(int index) => fit.State.Modes == 1 ? $"{index}" : $"{index / each},{index % each}";
        return levels.Select(n => ($"P({Ket(n)})", fit.Elements[n][n].Re)).Concat(
            from m in levels
            from n in levels.Skip(m + 1)
            let name = $"<{Ket(m)}|ρ|{Ket(n)}>"
            from part in new[] { ($"re {name}", fit.Elements[m][n].Re), ($"im {name}", fit.Elements[m][n].Im) }
            select part);
    }

    private static string WithInterval(Estimate estimate) =>
        $"{Fixed(estimate.Value, 4)}, 95% interval {Fixed(estimate.Low, 4)} to {Fixed(estimate.High, 4)}";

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
