namespace Qcst.Analysis;

/// <summary>Observed outcomes, each with a weight w and an operator E on a fixed number of Fock levels: p = tr(ρE).</summary>
/// <param name="Levels">The size of the matrices. For two modes it is the square of the levels of each.</param>
/// <param name="Weights">How many shots stand behind each operator.</param>
internal abstract record Measurement(int Levels, double[] Weights)
{
    /// <summary>Rounding can take a probability to zero or below. It counts as this instead.</summary>
    protected const double LeastProbability = 1e-280;

    /// <summary>The number of samples that the data is worth, which sets the scale of the log likelihood.</summary>
    public virtual double Shots { get; } = Weights.Sum();

    public virtual FockBasis Basis => FockBasis.OneMode;

    /// <summary>The most levels a mode for which the operators are known.</summary>
    public virtual int MostLevels => Tomography.MostLevels;

    /// <summary>The most levels a mode on which the data has a number for each parameter of a mixed state.</summary>
    public virtual int DeterminedLevels => MostLevels;

    /// <summary>A number of levels a mode that should be enough for whatever state gave these outcomes.</summary>
    public abstract double AmpleLevels { get; }

    /// <summary>
    /// The log likelihood and its gradient for each shot: Σ w log p, and R = Σ w E/p ÷ Σ w. Whatever its form, scaling ρ by c
    /// adds <see cref="Shots"/> · log c to it, which the fits rely on.
    /// </summary>
    public abstract (double LogLikelihood, SplitMatrix Gradient) Evaluate(SplitMatrix rho);

    /// <summary>
    /// A function for one thread that gives EA for an outcome's index. It may reuse the matrix that it returns.
    /// </summary>
    public abstract Func<int, SplitMatrix> Multiplier(SplitMatrix factor);

    /// <summary>From an outcome's index and its p = tr(ρE), the root of −∂²(log likelihood)/∂p².</summary>
    public virtual Func<int, double, double> Stiffness(SplitMatrix rho) =>
        (index, probability) => probability > 1e-290 ? Math.Sqrt(Weights[index]) / probability : 0;

    /// <summary>The contrast that suits a state best, or null if the measurement has none to fit.</summary>
    public virtual double? FittedContrast(SplitMatrix rho) => null;

    /// <summary>The same outcomes, with a contrast that was to be fitted held at a value.</summary>
    public virtual Measurement WithContrast(double contrast) => this;

    /// <summary>The same outcomes on matrices of another size.</summary>
    public abstract Measurement On(int levels);

    /// <summary>The same outcomes with this many levels in each mode.</summary>
    public Measurement OnEach(int levels) => On(Basis.Size(levels));

    /// <summary>A fair sample of about this many outcomes, for finding where to start.</summary>
    public virtual Measurement Thinned(int outcomes) => this;

    /// <summary>
    /// About this many outcomes, weighted to stand for them all, and chosen to keep the likelihood's curvature near a state.
    /// Null if that would save little.
    /// </summary>
    public virtual Measurement? Telling(SplitMatrix rho, int outcomes) => null;

    /// <summary>Signs that the outcomes come from no state at all, given the state that fits them best.</summary>
    public abstract IEnumerable<string> Misfits(SplitMatrix rho);

    /// <summary>The data beside what a state predicts, for plotting.</summary>
    public abstract IEnumerable<FitPanel> Panels(SplitMatrix rho);
}
