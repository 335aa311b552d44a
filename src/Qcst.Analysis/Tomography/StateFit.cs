namespace Qcst.Analysis;

/// <summary>A normalised state and how well it fits.</summary>
/// <param name="Factor">A, with ρ = AA†.</param>
/// <param name="LogLikelihood">Σ w log p.</param>
/// <param name="R">
/// The gradient for each shot. At the best mixed state it is 1 on the state's support and below 1 elsewhere.
/// </param>
internal sealed record StateFit(SplitMatrix Factor, double LogLikelihood, SplitMatrix R)
{
    public int Levels => Factor.Rows;

    public bool IsPure => Factor.Columns == 1;

    public SplitMatrix Rho => Factor.TimesOwnAdjoint();

    /// <summary>A state to start a fit from, whose likelihood is not known. Its first column is its largest.</summary>
    public static StateFit At(SplitMatrix rho) => new(rho.Factor(), double.NaN, rho);

    /// <summary>The number of eigenvectors that account for more than one of so many shots.</summary>
    public int Rank(double shots) => Rho.Eigen().Values.Count(value => value * shots > 1);
}
