namespace Qcst.Circuits;

/// <summary>Builds a <see cref="Circuit"/>. Gate methods return the builder, so that calls chain in time order.</summary>
public sealed partial class CircuitBuilder
{
    private readonly List<string> qubits = [];
    private readonly List<ModeDeclaration> modes = [];
    private readonly List<Register> registers = [];
    private readonly List<Bit> randomBits = [];
    private readonly List<Operation> operations = [];
    private readonly List<Output> outputs = [];

    /// <summary>Adds a qubit in |0⟩.</summary>
    public Qubit AddQubit(string name)
    {
        qubits.Add(name);
        return new Qubit(qubits.Count - 1);
    }

    /// <summary>Adds a register in |0⟩, whose qubits are called name[0], name[1] and so on.</summary>
    public Register AddRegister(string name, int bits)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(bits);
        registers.Add(new Register(name, [.. Enumerable.Range(0, bits).Select(k => AddQubit($"{name}[{k}]"))]));
        return registers[^1];
    }

    /// <summary>Adds an oscillator of the device. It holds the input state, or vacuum if the input has fewer modes.</summary>
    public Mode AddMode(string name) => Declare(new ModeDeclaration(name, IsAncilla: false));

    /// <summary>
    /// Adds an oscillator in vacuum for the compiler to turn into a register. It takes SUM gates and a quadrature measurement.
    /// </summary>
    public Mode AddAncilla(string name) => Declare(new ModeDeclaration(name, IsAncilla: true));

    /// <summary>Adds a fair bit drawn before each shot.</summary>
    public Bit AddRandomBit(string name)
    {
        randomBits.Add(new Bit(name));
        return randomBits[^1];
    }

    /// <summary>Adds any operation.</summary>
    public CircuitBuilder Add(Operation operation)
    {
        ArgumentNullException.ThrowIfNull(operation);
        operations.Add(operation);
        return this;
    }

    /// <summary>Adds operations that happen only when a bit is 1.</summary>
    public CircuitBuilder If(Bit bit, Action<CircuitBuilder> body) => Mark(body, op => op.Condition is null
        ? op with { Condition = bit }
        : throw new QcstException("conditions cannot be nested", "Condition each operation on one bit."));

    /// <summary>Adds one gate under test: an open slot that the lab fills, and that the emulator fills with this gate.</summary>
    public CircuitBuilder UnderTest(string slot, Action<CircuitBuilder> gate) => Mark(gate, op => op with { Slot = slot });

    /// <summary>Reads a qubit in the Z basis.</summary>
    public Bit Measure(Qubit qubit, string name)
    {
        Add(Operation.On(Gate.Measure, qubit) with { Result = name });
        return new Bit(name);
    }

    /// <summary>Reads a quadrature. The mode cannot be used afterwards.</summary>
    public Reading Measure(Quadrature quadrature, string name)
    {
        Add(new Operation(Gate.MeasureQuadrature, [], [quadrature.Mode], [quadrature.Angle]) { Result = name });
        return new Reading(name);
    }

    /// <summary>Reads the photon number. The mode cannot be used afterwards.</summary>
    public Reading MeasurePhotons(Mode mode, string name)
    {
        Add(new Operation(Gate.MeasurePhotons, [], [mode], []) { Result = name });
        return new Reading(name);
    }

    /// <summary>Reports a value from each shot. If this is never called, every measured bit and reading is reported.</summary>
    public CircuitBuilder Output(string name, Formula value)
    {
        outputs.Add(new Output(name, value));
        return this;
    }

    /// <summary>Checks and returns the circuit.</summary>
    /// <exception cref="QcstException">An operation or a name breaks a rule.</exception>
    public Circuit Build()
    {
        var everyResult = operations.Select(op => op.Result)
            .OfType<string>()
            .Select(name => new Output(name, Formula.Of(new Bit(name))));
        var circuit = new Circuit
        {
            Qubits = [.. qubits],
            Modes = [.. modes],
            Registers = [.. registers],
            RandomBits = [.. randomBits],
            Operations = [.. operations],
            Outputs = [.. outputs.Count > 0 ? outputs : everyResult],
        };
        CircuitValidator.Check(circuit);
        return circuit;
    }

    private Mode Declare(ModeDeclaration mode)
    {
        modes.Add(mode);
        return new Mode(modes.Count - 1);
    }

    private CircuitBuilder Mark(Action<CircuitBuilder> body, Func<Operation, Operation> mark)
    {
        ArgumentNullException.ThrowIfNull(body);
        int first = operations.Count;
        body(this);
        for (int index = first; index < operations.Count; index++)
        {
            operations[index] = mark(operations[index]);
        }

        return this;
    }
}
