namespace Qcst.Compiler;

/// <summary>The signals of one optimised pulse, as shares of full scale.</summary>
/// <param name="Qubit">On the qubit's channel.</param>
/// <param name="Mode">On the mode's, or none.</param>
internal sealed record ControlPulse(ImmutableArray<Complex> Qubit, ImmutableArray<Complex> Mode)
{
    public int Length => Qubit.Length;
}
