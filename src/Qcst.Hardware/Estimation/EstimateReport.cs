using Qcst.Analysis;

namespace Qcst.Hardware;

/// <summary>What is quoted of a fitted state.</summary>
/// <param name="Measurement">"ideal", "compiled" for the POVM of the program's pulses, or "noisy" for that under noise.</param>
/// <param name="Model">What was fitted.</param>
/// <param name="Fidelity">To the wanted state, if there is one.</param>
/// <param name="Purity">tr ρ².</param>
/// <param name="MeanPhotons">⟨n⟩, of both modes together if there are two.</param>
public sealed record StateFigures(
    string Measurement, TomographyOptions Model, Estimate? Fidelity, Estimate Purity, Estimate MeanPhotons);

/// <summary>What an estimator found, as numbers, JSON, rows of text or a picture.</summary>
public sealed record EstimateReport
{
    private readonly Func<string> draw;

    internal EstimateReport(string estimator, Findings findings, Func<string> draw) =>
        (Estimator, Findings, Warnings, this.draw) = (estimator, findings, findings.Warnings, draw);

    /// <summary>The estimator's name, as in <c>qcst estimate</c>.</summary>
    public string Estimator { get; }

    /// <summary>The estimates: a <see cref="StateEstimate"/>, a <see cref="CoherentEstimate"/> and so on.</summary>
    public Findings Findings { get; internal init; }

    /// <summary>For a fitted state, its fidelity, purity and photons. Otherwise null.</summary>
    public StateFigures? StateFigures { get; internal init; }

    /// <summary>The share of the file's shots that was kept, or null if none were selected.</summary>
    public double? KeptShare { get; internal init; }

    /// <summary>Reasons to doubt the result, each with its likely cause.</summary>
    public ImmutableArray<string> Warnings { get; internal init; }

    /// <summary>What the error bars assume, and what was left out of the file.</summary>
    public ImmutableArray<string> Notes { get; internal init; } = [];

    /// <summary>One line that says what was estimated, and from how much.</summary>
    public string Headline => EstimateRows.Headline(this);

    /// <summary>For a fitted state, rows of a name and a description of the model and the fit.</summary>
    public IEnumerable<string[]> SummaryRows() => EstimateRows.Summary(this);

    /// <summary>
    /// A header, then rows of a name, a value, its error and its interval. A large state shows its largest entries.
    /// </summary>
    public IEnumerable<string[]> ValueRows() => EstimateRows.Values(this);

    /// <summary>Everything, in the format qcst-estimate.</summary>
    public string ToJson() => EstimateJson.Write(this);

    /// <summary>The data beside the fit.</summary>
    public string ToSvg() => draw();
}
