namespace Qcst.Circuits;

/// <summary>One value for each output, and how likely that is.</summary>
/// <param name="Values">In the order of the output names.</param>
/// <param name="Probability">Its probability.</param>
public readonly record struct Outcome(ImmutableArray<double> Values, double Probability);

/// <summary>The probabilities of a program's outputs.</summary>
/// <param name="Outputs">The output names.</param>
/// <param name="Outcomes">Each distinct list of values once, in ascending order.</param>
public sealed record Distribution(ImmutableArray<string> Outputs, ImmutableArray<Outcome> Outcomes)
{
    /// <summary>The largest weight that the emulator saw near the edge of its grid or levels: a bound on its own error.</summary>
    public double EdgeWeight { get; init; }
}
