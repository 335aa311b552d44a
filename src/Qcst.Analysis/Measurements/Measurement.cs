namespace Qcst.Analysis;

/// <summary>Observed outcomes, each with a weight w and an operator E on a fixed number of Fock levels: p = tr(ρE).</summary>
internal abstract record Measurement(int Levels, double[] Weights)
{
    /// <summary>Rounding can take a probability to zero or below. It counts as this instead.</summary>
    protected const double LeastProbability = 1e-280;

    public double Shots { get; } = Weights.Sum();

    /// <summary>The most levels for which the operators are known.</summary>
    public virtual int MostLevels => Tomography.MostLevels;

    /// <summary>A number of levels that is surely enough for whatever state gave these outcomes.</summary>
    public abstract double AmpleLevels { get; }

    /// <summary>Σ w log p, and its gradient for each shot, R = Σ w E/p ÷ Σ w.</summary>
    public abstract (double LogLikelihood, SplitMatrix Gradient) Evaluate(SplitMatrix rho);

    /// <summary>
    /// A function for one thread that gives EA for an outcome's index. It may reuse the matrix that it returns.
    /// </summary>
    public abstract Func<int, SplitMatrix> Multiplier(SplitMatrix factor);

    /// <summary>The same outcomes on another number of levels.</summary>
    public abstract Measurement On(int levels);

    /// <summary>A fair sample of about this many outcomes, for finding where to start.</summary>
    public virtual Measurement Thinned(int outcomes) => this;

    /// <summary>Signs that the outcomes come from no state at all, given the state that fits them best.</summary>
    public abstract IEnumerable<string> Misfits(SplitMatrix rho);
}
