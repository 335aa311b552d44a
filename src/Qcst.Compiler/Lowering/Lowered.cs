using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>A circuit with registers in place of its ancillas, and what is needed to compare it with the original.</summary>
/// <param name="Circuit">The circuit on qubits and the device's modes.</param>
/// <param name="Reference">
/// The original with the same outputs, moved so that each reading's lattice passes through 0 and each unmeasured ancilla
/// has the quadrature that its register holds as its position.
/// </param>
/// <param name="Lattices">For each reading of the reference, the step and the number of points.</param>
/// <param name="Stored">The ancillas that are never measured.</param>
internal sealed record Lowered(
    Circuit Circuit,
    Circuit Reference,
    ImmutableDictionary<string, (double Step, int Points)> Lattices,
    ImmutableArray<StoredAncilla> Stored);

/// <summary>An ancilla whose state the circuit leaves in a register.</summary>
/// <param name="Mode">The ancilla in the reference circuit.</param>
/// <param name="Register">The qubits.</param>
/// <param name="Coordinates">For each register value, the position whose amplitude it holds.</param>
internal sealed record StoredAncilla(Mode Mode, Register Register, ImmutableArray<double> Coordinates);
