using Qcst.Circuits;

namespace Qcst.Formats;

/// <summary>Reads the body of RunCircuit into operations.</summary>
internal sealed class QSharpStatementReader(QSharpTokens tokens, QSharpScope scope)
{
    private const int MostPreparedBits = 20;

    /// <summary>The calls whose arguments are a gate's numbers, then its qubits, then its modes.</summary>
    private static readonly Dictionary<string, Gate> PlainCalls = new()
    {
        ["H"] = Gate.H,
        ["X"] = Gate.X,
        ["Y"] = Gate.Y,
        ["Z"] = Gate.Z,
        ["Rx"] = Gate.Rx,
        ["Ry"] = Gate.Ry,
        ["Rz"] = Gate.Rz,
        ["R1"] = Gate.Phase,
        ["U"] = Gate.U,
        ["CNOT"] = Gate.Cx,
        ["SWAP"] = Gate.Swap,
        ["Reset"] = Gate.Reset,
        ["Barrier"] = Gate.Barrier,
        ["QFT"] = Gate.Qft,
        ["CD"] = Gate.Cd,
        ["ECD"] = Gate.Ecd,
        ["ACD"] = Gate.Acd,
        ["ACDStar"] = Gate.AcdStar,
        ["Displace"] = Gate.Displace,
        ["Rotate"] = Gate.Rotate,
        ["ConditionalRotate"] = Gate.ConditionalRotate,
        ["Wait"] = Gate.Wait,
    };

    private readonly Dictionary<string, string> bits = [];
    private readonly List<Bit> randomBits = [];
    private readonly List<Operation> operations = [];
    private int pulses;

    public Circuit Read(bool hasBits)
    {
        tokens.Expect("{");
        string? spareCoin = tokens.Accept("use") ? tokens.Then(scope.Claim(tokens.Name()), "= Qubit();") : null;
        while (tokens.Next is not ("return" or "}"))
        {
            Statement(spareCoin);
        }

        var circuit = scope.Wires with { RandomBits = [.. randomBits], Operations = [.. operations] };
        var record = hasBits ? tokens.Then(scope.Bits(tokens.Then(bits, "return")), ";") : [];
        return record.SequenceEqual(circuit.BitNames)
            ? tokens.Then(circuit, "}")
            : throw tokens.Fault("the circuit does not return its random bits and then its measured ones, in order");
    }

    private void Statement(string? spareCoin)
    {
        if (tokens.Accept("let"))
        {
            Let(spareCoin);
        }
        else if (tokens.Accept("if"))
        {
            var bit = new Bit(tokens.Then(tokens.LookUp(bits, "a bit"), "== One {"));
            while (!tokens.Accept("}"))
            {
                operations.Add(tokens.Then(Call() with { Condition = bit }, ";"));
            }
        }
        else
        {
            operations.Add(tokens.Then(Call(), ";"));
        }
    }

    private void Let(string? spareCoin)
    {
        string name = tokens.Then(scope.Claim(tokens.Name()), "=");
        bits[name] = name;

        // A coin is fair only on a qubit that is still in |0⟩.
        if (operations.Count == 0 && tokens.Accept("FlipCoin("))
        {
            _ = spareCoin is null ? scope.Qubit() : tokens.Then(default(Qubit), spareCoin);
            randomBits.Add(tokens.Then(new Bit(name), ");"));
            return;
        }

        bool resets = tokens.Accept("MResetZ(") || tokens.Then(false, "M(");
        var qubit = tokens.Then(scope.Qubit(), ");");
        operations.Add(Operation.On(Gate.Measure, qubit) with { Result = name });
        operations.AddRange(resets ? [Operation.On(Gate.Reset, qubit)] : []);
    }

    private Operation Call()
    {
        if (!tokens.Accept("Adjoint"))
        {
            return ForwardCall();
        }

        var op = ForwardCall();
        return op is { Slot: null, Info.Invert: { } invert }
            ? invert(op)
            : throw tokens.Fault($"'{op.Info.Name}' has no adjoint");
    }

    private Operation ForwardCall()
    {
        string name = tokens.Next;
        if (scope.Slots.TryGetValue(name, out var slot))
        {
            tokens.Take();
            return slot with { Modes = [.. tokens.List(scope.Mode, "(", ")")] };
        }

        Func<Operation> arguments = name switch
        {
            _ when PlainCalls.TryGetValue(name, out var gate) && !scope.Library.Lacks(name) => () => Plain(GateInfo.Of(gate)),
            "CZ" => () => Operation.On(Gate.CPhase, tokens.Then(scope.Qubit(), ","), scope.Qubit(), Math.PI),
            "Controlled" => ControlledPhase,
            "Steer" when !scope.Library.Lacks(name) => Steering,
            "PhaseByBits" => () => FedPhase(new Formula { Linear = scope.Terms(bits) }),
            "PhaseByTable" => () => FedPhase(new Formula { Table = scope.Table(bits) }),
            "PrepareUniformWindow" => () => Window("uniform", (_, _) => 1),
            "PrepareSineWindow" => () => Window("sine", (j, count) => Math.Sin(Math.PI * (j + 1) / (count + 1))),
            "PrepareGaussianWindow" => () => GaussianWindow(tokens.Then(tokens.Number(), ",")),
            "PrepareRealState" => () => State([.. scope.Numbers().Select(value => (Complex)value)]),
            "PrepareState" => () => State(scope.ComplexNumbers()),
            _ => throw tokens.Unexpected("a gate of the library"),
        };
        tokens.Expect(name == "Controlled" ? "Controlled R1(" : $"{name}(");
        return tokens.Then(arguments(), ")");
    }

    private Operation Plain(GateInfo gate)
    {
        bool isFirst = true;
        T Argument<T>(Func<T> read)
        {
            tokens.Expect(isFirst ? "" : ",");
            isFirst = false;
            return read();
        }

        ImmutableArray<T> Several<T>(int count, Func<T> read) => [.. Enumerable.Range(0, count).Select(_ => Argument(read))];

        bool displaces = gate is { Modes: 1, Arguments: 2 };
        var numbers = displaces && Argument(tokens.Complex) is var alpha
            ? [alpha.Real, alpha.Imaginary]
            : Several(gate.Arguments, tokens.Number);
        var qubits = gate.Qubits == GateInfo.Any ? Argument(scope.Qubits) : Several(gate.Qubits, scope.Qubit);
        var modes = gate.Modes == GateInfo.Any ? [.. Argument(() => tokens.List(scope.Mode))] : Several(gate.Modes, scope.Mode);
        return new Operation(gate.Gate, qubits, modes, numbers);
    }

    private Operation ControlledPhase()
    {
        tokens.Expect("[");
        var control = tokens.Then(scope.Qubit(), "], (");
        double angle = tokens.Then(tokens.Number(), ",");
        return Operation.On(Gate.CPhase, control, tokens.Then(scope.Qubit(), ")"), angle);
    }

    /// <summary>On hardware the pulse's number is all that is left of the gate, so it must be the next one.</summary>
    private Operation Steering()
    {
        tokens.Then(tokens.Integer(pulses, pulses), ",");
        int levels = tokens.Then(tokens.Integer(1, PureState.MostLevels), ",");
        var numbers = tokens.Then(scope.ComplexNumbers(), ",").SelectMany(c => new[] { c.Real, c.Imaginary });
        var choice = tokens.Then(scope.Bits(bits), ",").Select((bit, place) => new Term(bit, Math.ScaleB(1, place))).ToList();
        var op = new Operation(Gate.Steer, [tokens.Then(scope.Qubit(), ",")], [scope.Mode()], [levels, .. numbers])
        {
            Angle = choice.Count == 0 ? null : new Formula { Linear = [.. choice] },
        };
        pulses += StateMap.Fault(op) is { } fault ? throw tokens.Fault($"'Steer' {fault}") : 1 << choice.Count;
        return op;
    }

    private Operation FedPhase(Formula angle)
    {
        tokens.Expect(",");
        return Operation.On(Gate.FeedPhase, scope.Qubit()) with { Angle = angle };
    }

    private Operation GaussianWindow(double spacing) =>
        Window("gaussian", (j, count) => Math.Exp(-Math.Pow((j - ((count - 1) / 2.0)) * spacing, 2) / 2));

    /// <summary>A window, from the amplitude of each value given the number of values.</summary>
    private Operation Window(string name, Func<int, int, double> amplitude)
    {
        var register = PreparedRegister();
        int count = 1 << register.Length;
        var amplitudes = Enumerable.Range(0, count).Select(j => (Complex)amplitude(j, count));
        return Normalised(register, [.. amplitudes]) with { Label = $"{name} window" };
    }

    private Operation State(List<Complex> amplitudes)
    {
        tokens.Expect(",");
        return Normalised(PreparedRegister(), amplitudes);
    }

    private ImmutableArray<Qubit> PreparedRegister() => scope.Qubits() is { Length: <= MostPreparedBits } register
        ? register
        : throw tokens.Fault($"a state is prepared on more than the limit of {MostPreparedBits} qubits");

    private Operation Normalised(ImmutableArray<Qubit> register, List<Complex> amplitudes)
    {
        double largest = amplitudes.Select(c => c.Magnitude).DefaultIfEmpty().Max();
        double norm = largest * Math.Sqrt(amplitudes.Sum(c => (c / largest).Norm()));
        return amplitudes.Count == 1 << register.Length && norm > 0
            ? Operation.Preparing(register, amplitudes.Select(c => c / norm), "state")
            : throw tokens.Fault($"these amplitudes are no state of {register.Length} qubits");
    }
}
