namespace Qcst.Circuits;

/// <summary>The circuit as one pass left it.</summary>
/// <param name="Name">A short name for the result, such as "registers" or "routed".</param>
/// <param name="Circuit">The circuit. From the register stage on, mode k is the target's mode k.</param>
/// <param name="Places">For each qubit of the register stage, the qubit of this circuit that holds its state at the end.</param>
internal sealed record Stage(string Name, Circuit Circuit, ImmutableArray<int> Places)
{
    public const string RegistersName = "registers";

    /// <summary>How far the pass may have moved the state, as a trace distance. It is 0 for an exact rewrite.</summary>
    public double Allowance { get; init; }

    public int QubitsUsed => Circuit.Operations.SelectMany(op => op.Qubits).Distinct().Count();

    public static Stage InPlace(string name, Circuit circuit) =>
        new(name, circuit, [.. Enumerable.Range(0, circuit.Qubits.Length)]);

    /// <summary>The stages that differ from the one before them, or else the last.</summary>
    public static ImmutableArray<Stage> ThoseThatDiffer(Stage[] all)
    {
        ImmutableArray<Stage> changed = [.. all.Skip(1).Where((stage, before) => !AreAlike(stage.Circuit, all[before].Circuit))];
        return changed.IsEmpty ? [all[^1]] : changed;
    }

    /// <summary>Passes hand on the operations that they leave alone, so comparing them costs little.</summary>
    public static bool AreAlike(Circuit first, Circuit second) =>
        first.Qubits == second.Qubits && first.Operations.SequenceEqual(second.Operations);
}
