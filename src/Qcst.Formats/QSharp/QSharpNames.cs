using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>
/// A distinct Q# identifier for everything that a circuit names. Variables never start with a capital, so they cannot hide
/// an operation or a type.
/// </summary>
internal sealed class QSharpNames
{
    private readonly QSharpIdentifiers identifiers = new();
    private readonly Dictionary<Qubit, string> qubits = [];
    private readonly Dictionary<string, string> bits;

    public QSharpNames(Circuit circuit)
    {
        Modes = [.. circuit.Modes.Select(mode => Claim(mode.Name))];
        var wires = new List<Register>();
        foreach (var register in circuit.Registers.Where(register => !register.Qubits.Any(qubits.ContainsKey)))
        {
            wires.Add(register with { Name = Claim(register.Name) });
            foreach (var (index, qubit) in register.Qubits.Index())
            {
                qubits[qubit] = $"{wires[^1].Name}[{QSharpText.Integer(index)}]";
            }
        }

        Registers = [.. wires];
        var loose = Enumerable.Range(0, circuit.Qubits.Length).Select(index => new Qubit(index)).Except(qubits.Keys).ToList();
        LooseQubits = [.. loose.Select(qubit => qubits[qubit] = Claim(circuit.Qubits[qubit.Index]))];
        Record = [.. circuit.RandomBits.Select(bit => bit.Name), .. circuit.Operations.Select(op => op.Result).OfType<string>()];
        bits = Record.ToDictionary(name => name, Claim);
    }

    public ImmutableArray<string> Modes { get; }

    /// <summary>
    /// The registers that become arrays, under their Q# names. One that overlaps an earlier one is left out.
    /// </summary>
    public ImmutableArray<Register> Registers { get; }

    /// <summary>The qubits outside those registers.</summary>
    public ImmutableArray<string> LooseQubits { get; }

    /// <summary>The circuit's own names for the random bits, then for the measured bits in time order.</summary>
    public ImmutableArray<string> Record { get; }

    public string Of(Qubit qubit) => qubits[qubit];

    /// <summary>A register, a slice of one, or a list.</summary>
    public string Of(ImmutableArray<Qubit> operands)
    {
        foreach (var register in Registers)
        {
            int first = register.Qubits.IndexOf(operands[0]);
            if (first >= 0 && register.Qubits.AsSpan()[first..].StartsWith(operands.AsSpan()))
            {
                return operands.Length == register.Qubits.Length
                    ? register.Name
                    : $"{register.Name}[{first}..{first + operands.Length - 1}]";
            }
        }

        return QSharpText.List(operands.Select(Of));
    }

    public string Bit(string name) => bits[name];

    public string Bits(IEnumerable<string> names) => QSharpText.Filled([.. names.Select(Bit)]);

    public string Claim(string name) => identifiers.Claim(name);
}
