using Newtonsoft.Json.Linq;
using Qcst.Devices;
using Qcst.Files;
using static System.FormattableString;

namespace Qcst.Hardware;

/// <summary>What the shots of a <see cref="CharacterisationPlan"/> say about a device.</summary>
public sealed class DeviceFit
{
    private readonly FitOutcome outcome;

    /// <param name="outcome">The fit.</param>
    /// <param name="origin">Where its shots are from, for the new target's sources.</param>
    internal DeviceFit(FitOutcome outcome, string origin)
    {
        this.outcome = outcome;
        var readings = new FigureReadings(outcome);
        string citation = Invariant($"qcst characterise fit of {origin}, from plan {outcome.Plan.Id}. {Agreement}.");
        Target = readings.Figures.Any(figure => figure.Measurement is not null)
            ? FittedTarget.Of(outcome.Plan.Target, readings, Fits ? "measured" : "poor fit", citation)
            : null;

        // The target keeps T2 consistent with its other figures.
        Figures = [.. readings.Figures.Select(figure => figure.Measurement is { } measured
            ? figure with { Measurement = measured with { Value = TargetFigures.Get(Target!, figure.Path)!.Value } }
            : figure)];
        Notes = [.. NotesOnData()];
    }

    /// <summary>
    /// The plan's target with the measured figures, their uncertainties and their source, or null if none was measured.
    /// </summary>
    public Target? Target { get; }

    /// <summary>Whether the model explains every experiment to within chance.</summary>
    public bool Fits => outcome.Fits;

    /// <summary>One sentence that says so, or says where it does not.</summary>
    public string Verdict => Fits ? $"The model fits. {Agreement}." : $"The model does not fit {Disagreement()}";

    /// <summary>The figures of the target, measured or not.</summary>
    public ImmutableArray<FittedFigure> Figures { get; }

    /// <summary>What else a reader should know.</summary>
    public ImmutableArray<string> Notes { get; }

    private string Agreement => Invariant($"χ² is {outcome.Deviance:F0} for {outcome.Freedom} degrees of freedom");

    /// <summary>One HTML page with the figures, and each experiment's data against the model.</summary>
    public string ToPage() => FitPage.Write(this, outcome);

    /// <summary>The verdict, the figures and the agreement of each experiment, as one JSON object.</summary>
    public string ToJson()
    {
        var json = JsonFile.Header("qcst-characterisation");
        (json["fits"], json["verdict"], json["chi_squared"], json["freedom"]) =
            (Fits, Verdict, Finite(outcome.Deviance), outcome.Freedom);
        json["figures"] = new JArray(Figures.Select(figure => new JObject
        {
            ["field"] = figure.Path,
            ["measured"] = figure.Measurement is not null,
            ["before"] = figure.Before,
            ["value"] = figure.Measurement?.Value,
            ["uncertainty"] = figure.Measurement?.Uncertainty,
            ["reason"] = figure.WhyNot,
        }));
        json["experiments"] = new JArray(outcome.Trials.Select(trial => trial.Trial.Id).Distinct().Select(id =>
        {
            var misfit = outcome.Misfits.FirstOrDefault(each => each.Id == id);
            return new JObject
            {
                ["name"] = id.Name(outcome.Plan.Target),
                ["fits"] = !misfit.IsTooLarge && !outcome.SetAside.Contains(id),
                ["chi_squared"] = Finite(misfit.Deviance),
                ["points_used"] = misfit.Freedom,
            };
        }));
        json["notes"] = new JArray(Notes);
        return JsonFile.Write(json);

        static double? Finite(double value) => double.IsFinite(value) ? value : null;
    }

    private string Disagreement()
    {
        var worst = outcome.SetAside.Concat(outcome.Misfits.Where(misfit => misfit.IsTooLarge).Select(misfit => misfit.Id));
        string where =
            worst.Any() ? string.Join("; ", worst.Take(4).Select(id => id.Name(outcome.Plan.Target))) : "the data as a whole";
        return Target is null ? $"{where}. Nothing is measured."
            : outcome.SetAside.IsEmpty
                ? Invariant($"{where}. {Agreement}, and the uncertainties are widened {outcome.Widening:F1} times.")
            : $"{where}. The figures come from a fit without {Hardware.Figures.Count(outcome.SetAside.Length, "experiment")}.";
    }

    /// <summary>
    /// The product of χ and the photons is seen first, and tells a lab what to change when neither could be measured.
    /// </summary>
    private string? UnresolvedChi(Pairing pair)
    {
        var (chi, fitted) = (new Unknown(Quantity.Chi, pair.Coupling), outcome.Fit.Figures);
        string path = FigurePaths.Of(outcome.Plan.Target, chi)!;
        double ratio = fitted[chi] / outcome.Expected.Figures[chi] * Math.Pow(fitted[Quantity.ModeGain, pair.Mode], 2);
        return Target is not null && Figures.Single(figure => figure.Path == path).Measurement is null
            ? Invariant($"{path} times the square of the cavity's drive is about {ratio:G2} times what the target says. ")
                + "Correct one of them, looking for a factor of 2π, and plan again."
            : null;
    }

    private IEnumerable<string> NotesOnData()
    {
        if (!Fits)
        {
            yield return "Look at the page to see where the data leave the model. The usual causes are a figure far outside the "
                + "range that is searched, a device that changed during the run, and a drive that is not linear.";
        }

        foreach (int coupling in outcome.Fit.Used.Select(trial => trial.Trial.Coupling).OfType<int>().Distinct())
        {
            if (UnresolvedChi(Pairing.Of(outcome.Plan.Target, coupling)) is { } note)
            {
                yield return note;
            }
        }

        int empty = outcome.Trials.Sum(trial => trial.Totals.Count(total => total == 0) / trial.Model.Outcomes);
        if (empty > 0)
        {
            yield return $"The data have no usable shot for {Hardware.Figures.Count(empty, "setting")} of the plan.";
        }

        int unused = outcome.Trials.Except(outcome.Fit.Used)
            .Where(trial => trial.Shots > 0 && !outcome.SetAside.Contains(trial.Trial.Id))
            .Sum(trial => trial.Trial.Phases.Length);
        if (unused > 0 && Target is not null)
        {
            yield return $"The fit left out {Hardware.Figures.Count(unused, "setting")} whose fringe was in doubt, "
                + "or whose pulses missed by too much. A plan from the fitted target, or more shots, will reach further.";
        }
    }
}
