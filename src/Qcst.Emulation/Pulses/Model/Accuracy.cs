namespace Qcst.Emulation;

/// <summary>How finely the pulse engine works.</summary>
/// <param name="Tail">The share of a state's weight that one cut of a tail or of a series may lose.</param>
/// <param name="StepError">The error in amplitude allowed in one step of an integrator.</param>
/// <param name="StepAngle">The most radians by which a classical path may turn in one step.</param>
internal sealed record Accuracy(double Tail, double StepError, double StepAngle)
{
    /// <summary>For exact probabilities and states.</summary>
    public static Accuracy Fine { get; } = new(3e-17, 3e-9, 0.01);

    /// <summary>For shots and trajectories, which would need to number about 10^8 to see the difference.</summary>
    public static Accuracy Statistical { get; } = new(1e-9, 2e-5, 0.05);

    /// <summary>For a POVM from trajectories, whose many elements each have a sampling error of some percent.</summary>
    public static Accuracy Rough { get; } = new(1e-6, 3e-4, 0.05);
}
