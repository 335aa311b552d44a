using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// Gives a circuit that was read from Q# the names that its identifiers were made from, and the program's order of qubits. Names
/// carry no physics: they only pair the Q#'s wires and bits with those of the other files.
/// </summary>
internal static class OriginalNames
{
    /// <param name="read">The circuit, with identifiers as names.</param>
    /// <param name="declared">The program's wires and bits, with a register for each ancilla that is left stored.</param>
    /// <param name="otherBits">More names that a bit may have had.</param>
    public static Circuit Restore(Circuit read, Circuit declared, IEnumerable<string> otherBits)
    {
        // The writer claims identifiers in this order, and a repeat gets the next number.
        var identifiers = new QSharpIdentifiers();
        var modes = Matched(identifiers, read.Modes.Select(mode => mode.Name), declared.Modes.Select(mode => mode.Name));
        var registers = Matched(identifiers, read.Registers.Select(one => one.Name), declared.Registers.Select(one => one.Name));
        var lone = Matched(identifiers, LoneQubits(read), LoneQubits(declared));
        var bits = Matched(identifiers, read.BitNames, declared.BitNames.Union(otherBits));

        int[] declaredIndex =
            [.. read.Qubits.Select(name => lone.TryGetValue(name, out var own) ? declared.Qubits.IndexOf(own) : -1)];
        foreach (var register in read.Registers)
        {
            var members = declared.Registers.FirstOrDefault(one => one.Name == registers[register.Name])?.Qubits ?? [];
            register.Qubits.Zip(members).ToList().ForEach(pair => declaredIndex[pair.First.Index] = pair.Second.Index);
        }

        // Qubits that the program does not declare go last.
        List<int> order = [.. Enumerable.Range(0, read.Qubits.Length).OrderBy(index => (uint)declaredIndex[index])];
        ImmutableArray<Qubit> Moved(ImmutableArray<Qubit> qubits) =>
            [.. qubits.Select(one => new Qubit(order.IndexOf(one.Index)))];
        return read with
        {
            Modes = [.. read.Modes.Select(mode => mode with { Name = modes[mode.Name] })],
            Qubits =
                [.. order.Select(index => declaredIndex[index] < 0 ? read.Qubits[index] : declared.Qubits[declaredIndex[index]])],
            Registers = [.. read.Registers.Select(register => new Register(registers[register.Name], Moved(register.Qubits)))],
            RandomBits = [.. read.RandomBits.Select(bit => new Bit(bits[bit.Name]))],
            Operations = [.. read.Operations.Select(op => Renamed(op, bits) with { Qubits = Moved(op.Qubits) })],
            Outputs = [.. read.Outputs.Select((output, index) => new Output(
                declared.Outputs.ElementAtOrDefault(index)?.Name ?? output.Name, output.Value.Renamed(name => bits[name])))],
        };
    }

    /// <summary>The qubits outside the registers that become arrays. One that overlaps an earlier one does not.</summary>
    private static IEnumerable<string> LoneQubits(Circuit circuit)
    {
        var held = new HashSet<Qubit>();
        foreach (var register in circuit.Registers.Where(register => !register.Qubits.Any(held.Contains)))
        {
            held.UnionWith(register.Qubits);
        }

        return circuit.Qubits.Where((_, index) => !held.Contains(new Qubit(index)));
    }

    /// <summary>For each identifier, the first candidate that would have been given it, or else itself.</summary>
    private static Dictionary<string, string> Matched(
        QSharpIdentifiers identifiers, IEnumerable<string> found, IEnumerable<string> candidates)
    {
        var (unused, originals) = (candidates.ToList(), new Dictionary<string, string>());
        foreach (string identifier in found)
        {
            originals[identifier] = unused.Find(name => identifiers.For(name) == identifier) ?? identifier;
            unused.Remove(originals[identifier]);
            identifiers.Claim(originals[identifier]);
        }

        return originals;
    }

    private static Operation Renamed(Operation op, Dictionary<string, string> bits) => op with
    {
        Condition = op.Condition is { } bit ? new Bit(bits[bit.Name]) : null,
        Result = op.Result is { } result ? bits[result] : null,
        Angle = op.Angle?.Renamed(name => bits[name]),
    };
}
