using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Writes a circuit as a self-contained project for the QDK.</summary>
internal static class QSharpProject
{
    /// <param name="circuit">A circuit whose ancilla modes have become registers.</param>
    /// <param name="input">What the simulator starts the modes in; vacuum if null. It does not affect the QIR.</param>
    /// <returns>The text of each file by its relative path. The same arguments always give the same text.</returns>
    /// <exception cref="QcstException">The circuit has a gate that the Q# library lacks.</exception>
    public static ImmutableSortedDictionary<string, string> Emit(Circuit circuit, InputState? input = null)
    {
        input ??= PureState.Vacuum;
        var (tables, slots) = (new QSharpTables(), new QSharpSlots());
        List<string> main = [.. new QSharpMain(circuit, tables, slots).Write(input)];
        var files = QSharpLibrary.Paths.ToDictionary(path => path, QSharpLibrary.Text);
        files["qsharp.json"] = "{}\n";
        files["src/Input.qs"] = Source("import Qcst.*;", [QSharpInput.Write(input, circuit.Modes.Length)]);
        List<string> imports = ["Std.Math.PI", "Qcst.*", "Input.*"];
        AddIfUsed("Tables", "import Std.Math.PI;", tables.Functions);
        AddIfUsed("Slots", "import Std.Math.PI, Qcst.*;", slots.Declarations);
        string header = $"""
            // Written by qcst. The library is in Qcst/.
            // QIR profile: {Profile(circuit)}. To simulate, run with the unrestricted profile, which is the default.
            import {string.Join(", ", imports)};
            """;
        files["src/Main.qs"] = Source(header, main);
        return files.ToImmutableSortedDictionary(StringComparer.Ordinal);

        void AddIfUsed(string name, string head, IReadOnlyList<string> items)
        {
            if (items.Count > 0)
            {
                files[$"src/{name}.qs"] = Source(head, items);
                imports.Add($"{name}.*");
            }
        }
    }

    /// <summary>
    /// The weakest QIR profile that keeps the circuit as it is. The base profile cannot branch, and it would put a fresh qubit in
    /// the place of one that is reused.
    /// </summary>
    public static string Profile(Circuit circuit)
    {
        var measured = new HashSet<Qubit>();
        bool adaptive = !circuit.RandomBits.IsEmpty;
        foreach (var op in circuit.Operations.Where(op => op.Gate != Gate.Release))
        {
            adaptive |= op.Gate == Gate.Reset || op.BitsRead.Any() || op.Qubits.Any(measured.Contains);
            measured.UnionWith(op.Gate == Gate.Measure ? op.Qubits : []);
        }

        return adaptive ? "adaptive_ri" : "base";
    }

    private static string Source(string header, IEnumerable<string> items) => string.Join("\n\n", items.Prepend(header)) + "\n";
}
