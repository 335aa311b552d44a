using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Gates that stand in for a state or for other gates.</summary>
/// <param name="Gates">On qubit 0 and the first modes.</param>
/// <param name="Infidelity">Worked out in double precision, with no cutoff.</param>
internal sealed record Layering(ImmutableArray<Operation> Gates, double Infidelity)
{
    /// <summary>The number of ECDs.</summary>
    public int Depth => Gates.Count(op => op.Gate == Gate.Ecd);

    /// <summary>The number of optimised pulses.</summary>
    public int Pulses => Gates.Count(op => op.Gate == Gate.Steer);

    /// <summary>Whether the qubit has anything to do with the modes.</summary>
    public bool NeedsQubit => Depth + Pulses > 0;

    /// <summary>Whether all that is left is rounding.</summary>
    public bool IsExact => Infidelity < 1e-9;

    /// <summary>The gates on other wires.</summary>
    public IEnumerable<Operation> On(Qubit qubit, IReadOnlyList<Mode> modes) => Gates.Select(op =>
        op with { Qubits = [.. op.Qubits.Select(_ => qubit)], Modes = [.. op.Modes.Select(mode => modes[mode.Index])] });
}
