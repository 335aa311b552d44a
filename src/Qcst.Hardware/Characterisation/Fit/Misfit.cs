using Qcst.Analysis;

namespace Qcst.Hardware;

/// <summary>How far one experiment's data are from the model.</summary>
/// <param name="Id">The experiment.</param>
/// <param name="Deviance">Distributed as χ² if the model is right.</param>
/// <param name="Freedom">How many numbers it measured.</param>
internal readonly record struct Misfit(ExperimentId Id, double Deviance, int Freedom)
{
    // Up to this, wider error bars describe the scatter. Beyond it the fit may be on the wrong fringe, or fit nothing.
    private const double GrossRatio = 6;

    /// <summary>About 1 for a good fit.</summary>
    public double Ratio => Deviance / Math.Max(Freedom, 1);

    /// <summary>Whether chance cannot explain it.</summary>
    public bool IsTooLarge => ChiSquare.TooLarge(Deviance, Freedom);

    public bool IsGross => IsTooLarge && Ratio > GrossRatio;

    public static Misfit Of(ExperimentId id, IEnumerable<TrialCounts> trials, DeviceFigures figures)
    {
        var (deviance, freedom) = trials.Aggregate((Deviance: 0.0, Freedom: 0), (sum, trial) =>
            (sum.Deviance + trial.Deviance(trial.Model.Chances(figures)), sum.Freedom + trial.Freedom));
        return new(id, double.IsNaN(deviance) ? double.PositiveInfinity : deviance, freedom);
    }
}
