namespace Qcst.Analysis;

/// <summary>The most likely state of one mode.</summary>
/// <param name="State">The state.</param>
/// <param name="Elements">⟨m|ρ|n⟩ with its errors, row by row.</param>
/// <param name="SuggestedLevels">The fewest Fock levels that explain the data.</param>
/// <param name="LogLikelihood">
/// The sum over shots of the logarithm of their probability, or of their density for ideal samples.
/// </param>
/// <param name="Gap">
/// For a mixed fit, a proven bound on how much higher any state's log likelihood is. Null for a pure fit.
/// </param>
public sealed record StateEstimate(
    DensityMatrix State,
    ImmutableArray<ImmutableArray<ComplexEstimate>> Elements,
    int SuggestedLevels,
    double LogLikelihood,
    double? Gap) : Findings;
