namespace Qcst.Circuits;

/// <summary>
/// What a program's gates are judged against: its circuit with oscillators, and the lattices that its sizes promise. It follows
/// from the program alone, so it is part of what a program file means, and must stay the same for the files of every release.
/// </summary>
/// <param name="Circuit">
/// The source with the same outputs, moved so that each reading's lattice passes through 0 and each unmeasured ancilla has the
/// quadrature that its register holds as its position.
/// </param>
/// <param name="Lattices">For each reading, the step and the number of points. A polar program has none.</param>
/// <param name="Stored">The ancillas that are never measured, in the order of their first use.</param>
internal sealed record Reference(
    Circuit Circuit,
    ImmutableDictionary<string, (double Step, int Points)> Lattices,
    ImmutableArray<StoredAncilla> Stored)
{
    public static Reference For(QcstProgram program)
    {
        var source = Centring.Applied(program, program.Definition.Source(program));
        return program.Build.IsPolar
            ? new(source, [], [])
            : new ReferenceWalk(source, ancilla => RegisterPlans.For(program, source, ancilla)).Run();
    }
}

/// <summary>An ancilla whose state the circuit leaves in a register.</summary>
/// <param name="Mode">The ancilla in the reference circuit.</param>
/// <param name="Register">The qubits. Registers are numbered after the source's own qubits.</param>
/// <param name="Coordinates">For each register value, the position whose amplitude it holds.</param>
internal sealed record StoredAncilla(Mode Mode, Register Register, ImmutableArray<double> Coordinates);
