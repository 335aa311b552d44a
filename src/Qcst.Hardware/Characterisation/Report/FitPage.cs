using static System.FormattableString;

namespace Qcst.Hardware;

/// <summary>
/// A fit as one HTML page that needs no other file: the figures, then each experiment's data against the model.
/// </summary>
internal static class FitPage
{
    private const string Key =
        "Markers are measured, with one standard deviation. Lines join the fitted model's values at the same points; a ladder's "
        + "rungs are many fringes apart, so they need not be smooth. A cross marks a point that the fit did not use.";

    public static string Write(DeviceFit fit, FitOutcome outcome)
    {
        var experiments = outcome.Trials.GroupBy(trial => trial.Trial.Id).ToList();
        var links = experiments.Select((own, k) => $"<a href=\"#e{k}\">{Html.Escape(own.Key.Name(outcome.Plan.Target))}</a>");
        var figures = fit.Figures.Select(figure => new[] { figure.Path, Invariant($"{figure.Before:G12}"), figure.ToString() });
        string body = $"""
            {Html.Verdict(fit.Verdict, fit.Fits)}
            {string.Concat(fit.Notes.Select(note => Html.Paragraph(note, "warning")))}
            <nav>{string.Concat(links)}</nav>
            <h2>Figures</h2>
            {Html.Table(figures, "Figure", "Planned", "Measured, with one standard deviation")}
            {Html.Paragraph(Key)}
            {string.Concat(experiments.Select((own, k) => Section(k, [.. own], outcome)))}
            """;
        return Html.Page($"Characterisation of {outcome.Plan.Target.Name}", body);
    }

    private static string Section(int number, TrialCounts[] trials, FitOutcome outcome)
    {
        var id = trials[0].Trial.Id;
        var misfit = outcome.Misfits.FirstOrDefault(each => each.Id == id);
        string agreement = outcome.SetAside.Contains(id) ? "It is far from the model, and was left out of the fit."
            : misfit.Freedom == 0 ? "The fit could not use it."
            : Invariant(
                $"χ² is {misfit.Deviance:F1} for {misfit.Freedom} numbers{(misfit.IsTooLarge ? ", which is too much" : "")}.");
        var charts = FitCharts.Of(trials, outcome.Fit).Select(chart => chart.ToSvg());
        return $"<section id=\"e{number}\"><h2>{Html.Escape(id.Name(outcome.Plan.Target))}</h2>\n"
            + Html.Paragraph($"For {id.Info.Measures}. {id.Info.Method}")
            + Html.Paragraph(agreement, outcome.SetAside.Contains(id) || misfit.IsTooLarge ? "warning" : "note")
            + $"<div class=\"charts\">{string.Concat(charts)}</div></section>\n";
    }
}
