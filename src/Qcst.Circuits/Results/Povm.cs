namespace Qcst.Circuits;

/// <summary>The measurement that a compiled program makes on one mode: P(outcome) = tr(ρE).</summary>
/// <param name="Outputs">The output names.</param>
/// <param name="Levels">The number of Fock levels that the elements cover.</param>
/// <param name="Elements">One for each outcome. They sum to the identity.</param>
public sealed record Povm(ImmutableArray<string> Outputs, int Levels, ImmutableArray<PovmElement> Elements)
{
    /// <summary>The number of noisy trajectories that the elements were averaged over, or null if they are exact.</summary>
    public int? Trajectories { get; init; }
}

/// <summary>One outcome of a <see cref="Povm"/>.</summary>
/// <param name="Values">The output values.</param>
/// <param name="Matrix">⟨m|E|n⟩ at index m · levels + n.</param>
public sealed record PovmElement(ImmutableArray<double> Values, ImmutableArray<Complex> Matrix);
