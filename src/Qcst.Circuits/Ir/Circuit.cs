namespace Qcst.Circuits;

/// <summary>An immutable hybrid circuit. Make one with <see cref="CircuitBuilder"/>.</summary>
public sealed record Circuit
{
    internal Circuit()
    {
    }

    /// <summary>The name of each qubit.</summary>
    public ImmutableArray<string> Qubits { get; internal init; } = [];

    /// <summary>The oscillators.</summary>
    public ImmutableArray<ModeDeclaration> Modes { get; internal init; } = [];

    /// <summary>Named groups of the qubits.</summary>
    public ImmutableArray<Register> Registers { get; internal init; } = [];

    /// <summary>Fair bits drawn before each shot.</summary>
    public ImmutableArray<Bit> RandomBits { get; internal init; } = [];

    /// <summary>The operations in time order.</summary>
    public ImmutableArray<Operation> Operations { get; internal init; } = [];

    /// <summary>What each shot reports.</summary>
    public ImmutableArray<Output> Outputs { get; internal init; } = [];

    /// <summary>Set where nobody wants the state that is left, so that passes need keep only the outputs right.</summary>
    internal bool OnlyOutputsMatter { get; init; }

    /// <summary>The random bits, then the measured ones in time order.</summary>
    internal IEnumerable<string> BitNames =>
        RandomBits.Select(bit => bit.Name).Concat(Operations.Where(op => op.Gate == Gate.Measure).Select(op => op.Result!));

    /// <summary>The modes that hold the input state, in order. Those past the state's last mode start in vacuum.</summary>
    internal IEnumerable<Mode> InputModes =>
        Enumerable.Range(0, Modes.Length).Where(index => !Modes[index].IsAncilla).Select(index => new Mode(index));

    /// <summary>The circuit as text, one declaration or operation a line.</summary>
    public override string ToString() => CircuitText.Write(this);
}
