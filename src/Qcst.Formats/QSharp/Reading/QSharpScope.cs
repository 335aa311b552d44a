using Qcst.Circuits;

namespace Qcst.Formats;

internal enum QSharpType
{
    Mode,
    Register,
    Qubit,
}

internal sealed record QSharpParameter(string Name, QSharpType Type);

/// <summary>What the names in Main.qs stand for, and the reading of the operands that use them.</summary>
internal sealed class QSharpScope(QSharpTokens tokens, LibraryEdition library)
{
    private const int MostTableBits = 20;
    private readonly HashSet<string> names = [];
    private readonly List<string> qubitNames = [];
    private readonly OrderedDictionary<string, Mode> modes = [];
    private readonly OrderedDictionary<string, Register> registers = [];
    private readonly Dictionary<string, Qubit> loneQubits = [];

    public LibraryEdition Library => library;

    public QSharpLists Tables { get; set; } = new([], []);

    /// <summary>For each slot's operation, the gate that the simulator puts in its place.</summary>
    public Dictionary<string, Operation> Slots { get; set; } = [];

    /// <summary>A circuit with the wires that have been declared.</summary>
    public Circuit Wires => new()
    {
        Qubits = [.. qubitNames],
        Modes = [.. modes.Keys.Select(name => new ModeDeclaration(name, IsAncilla: false))],
        Registers = [.. registers.Values],
    };

    /// <summary>Refuses a name that would hide another, or an operation or type, whose names start with a capital.</summary>
    public string Claim(string name) =>
        !char.IsAsciiLetterUpper(name[0]) && names.Add(name)
            ? name
            : throw tokens.Fault($"{Quoted.Text(name)} hides another name");

    public void Declare(QSharpParameter parameter, int size)
    {
        string name = Claim(parameter.Name);
        switch (parameter.Type)
        {
            case QSharpType.Mode:
                modes[name] = new Mode(modes.Count);
                break;
            case QSharpType.Qubit:
                loneQubits[name] = AddQubit(name);
                break;
            default:
                registers[name] = new Register(name, [.. Enumerable.Range(0, size).Select(k => AddQubit($"{name}[{k}]"))]);
                break;
        }
    }

    public Mode Mode() => tokens.LookUp(modes, "a mode");

    public Qubit Qubit()
    {
        if (loneQubits.ContainsKey(tokens.Next))
        {
            return loneQubits[tokens.Take()];
        }

        var members = tokens.Then(tokens.LookUp(registers, "a qubit"), "[").Qubits;
        return members[tokens.Then(tokens.Integer(0, members.Length - 1), "]")];
    }

    /// <summary>A register, a slice of one, or a list.</summary>
    public ImmutableArray<Qubit> Qubits()
    {
        if (tokens.Next == "[")
        {
            return [.. tokens.List(Qubit)];
        }

        var members = tokens.LookUp(registers, "a register").Qubits;
        if (!tokens.Accept("["))
        {
            return members;
        }

        int first = tokens.Then(tokens.Integer(0, members.Length - 1), "..");
        int last = tokens.Then(tokens.Integer(first, members.Length - 1), "]");
        return members[first..(last + 1)];
    }

    public List<double> Numbers() =>
        tokens.Next == "[" ? tokens.List(tokens.Number) : tokens.Then(tokens.LookUp(Tables.Real, "a list of numbers"), "()");

    public List<Complex> ComplexNumbers() =>
        tokens.Next == "[" ? tokens.List(tokens.Complex) : tokens.Then(tokens.LookUp(Tables.Complex, "a list of numbers"), "()");

    /// <summary>A list of coefficients, then a list of as many bits.</summary>
    public ImmutableArray<Term> Terms(Dictionary<string, string> bits)
    {
        var (coefficients, read) = (tokens.Then(Numbers(), ","), Bits(bits));
        return coefficients.Count == read.Count
            ? [.. read.Zip(coefficients, (bit, coefficient) => new Term(bit, coefficient))]
            : throw tokens.Fault($"{read.Count} bits have {coefficients.Count} coefficients");
    }

    /// <summary>A list of values, then the bits that select one.</summary>
    public LookupTable Table(Dictionary<string, string> bits)
    {
        var (values, read) = (tokens.Then(Numbers(), ","), Bits(bits));
        return read.Count <= MostTableBits && values.Count == 1 << read.Count
            ? new LookupTable([.. read], [.. values])
            : throw tokens.Fault($"{read.Count} bits select among {values.Count} values");
    }

    public List<string> Bits(Dictionary<string, string> bits) => tokens.List(() => tokens.LookUp(bits, "a bit"));

    private Qubit AddQubit(string name)
    {
        qubitNames.Add(name);
        return new Qubit(qubitNames.Count - 1);
    }
}
