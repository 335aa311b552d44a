using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>Turns operations into steps, keeping each qubit out of the branches for as long as its state is known.</summary>
internal sealed class GatePlanner(
    Circuit circuit, IReadOnlyDictionary<string, int> variables, IReadOnlyDictionary<string, ReadoutLattice>? lattices)
{
    private static readonly QubitMatrix Flip = MatrixOf(Gate.X);

    private readonly QubitWire[] wires = [.. circuit.Qubits.Select(_ => new QubitWire())];
    private int? condition;

    public StepQueue Queue { get; } = new();

    /// <summary>The random bits that no operation has read. They are the first variables.</summary>
    public SortedSet<int> Undrawn { get; } = [.. Enumerable.Range(0, circuit.RandomBits.Length)];

    public void Add(Operation op)
    {
        foreach (int variable in op.BitsRead.Select(name => variables[name]))
        {
            Queue.Settle(variable);
            Draw(variable);
        }

        condition = op.Condition is { } bit ? variables[bit.Name] : null;
        if (op.Gate == Gate.Wait)
        {
            return;
        }

        if (op.Modes.IsEmpty)
        {
            AddOnQubits(op, [.. op.Qubits.Select(qubit => wires[qubit.Index])]);
        }
        else
        {
            AddOnModes(op, Attach([.. op.Qubits.Select(qubit => wires[qubit.Index])]));
        }
    }

    /// <summary>Draws a variable, if it is a random bit that has not been drawn.</summary>
    public void Draw(int variable)
    {
        if (Undrawn.Remove(variable))
        {
            Queue.Flush();
            Queue.Add(new DrawBit(variable));
        }
    }

    public void Retire(Mode mode, int mostRank)
    {
        Queue.Flush();
        Queue.AddOnGrids(new RetireMode(mode.Index, mostRank), [mode], ends: true);
    }

    /// <summary>Attaches every qubit that has been used, and returns the bit of each qubit, or 0 if it is in |0⟩.</summary>
    public int[] AttachUsed()
    {
        Attach([.. wires.Where(wire => wire.Factor is not null || wire.Bit is not null)]);
        return [.. wires.Select(wire => wire.Attached ? Queue.BitOf(wire) : 0)];
    }

    private static QubitMatrix MatrixOf(Gate gate, params ImmutableArray<double> arguments) =>
        GateInfo.Of(gate).Matrix!(arguments);

    private void AddOnQubits(Operation op, QubitWire[] on)
    {
        switch (op.Gate)
        {
            case Gate.Barrier:
                break;
            case Gate.X or Gate.Reset when condition is not null && on[0].Bit == condition:
                on[0].Bit = null;
                break;
            case Gate.FeedPhase:
                Queue.Gate(new QubitGate(
                    QubitMatrix.Identity, Attach(on)[0])
                { Condition = condition, Angle = new(op.Angle!, variables) });
                break;
            case Gate.Cx:
                Apply(Flip, on[1], on[0]);
                break;
            case Gate.CPhase:
                Apply(MatrixOf(Gate.Phase, op.Arguments), on[1], on[0]);
                break;
            case Gate.Swap:
                Swap(ref wires[op.Qubits[0].Index], ref wires[op.Qubits[1].Index]);
                break;
            case Gate.Qft or Gate.InverseQft:
                Fourier(op.Qubits, op.Gate == Gate.Qft ? 1 : -1);
                break;
            case Gate.Prepare:
                Prepare(op);
                break;
            case Gate.Measure:
                Attach(on);
                Queue.Measure(on[0], variables[op.Result!]);
                wires[op.Qubits[0].Index] = new QubitWire { Bit = variables[op.Result!] };
                break;
            case Gate.Reset:
                Exchange(op.Qubits[0], new QubitWire());
                break;
            case Gate.Release:
                RequireZero(op.Qubits[0], name =>
                    new InvalidOperationException($"Qubit '{name}' is released while it is not in |0>."));
                break;
            default:
                Apply(MatrixOf(op.Gate, op.Arguments), on[0]);
                break;
        }
    }

    private void AddOnModes(Operation op, int[] bits)
    {
        var mode = op.Modes[0];
        switch (op.Gate)
        {
            case Gate.Displace:
                Queue.Displace(mode, new DisplacementTerm(0, op.Alpha, condition, Carried: true));
                break;
            case Gate.Cd:
                Queue.Displace(mode, new DisplacementTerm(bits[0], op.Alpha, condition));
                break;
            case Gate.Ecd:
                Queue.Displace(mode, new DisplacementTerm(bits[0], op.Alpha / 2, condition));
                Apply(Flip, wires[op.Qubits[0].Index]);
                break;
            case Gate.Acd or Gate.AcdStar:
                for (int k = 0; k < bits.Length; k++)
                {
                    double sign = op.Gate == Gate.AcdStar && k == bits.Length - 1 ? 1 : -1;
                    Queue.Displace(mode, new DisplacementTerm(bits[k], sign * Math.ScaleB(1, k - 1) * op.Alpha, condition));
                }

                Queue.Displace(mode, new DisplacementTerm(0, op.Gate == Gate.AcdStar ? -op.Alpha / 2 : 0, condition));
                break;
            case Gate.Steer:
                Queue.AddOnGrids(new SteerGate(op, bits[0], new(op.Angle ?? new Formula(), variables)), op.Modes, ends: false);
                break;
            case Gate.MeasureQuadrature or Gate.MeasurePhotons:
                Queue.Flush();
                Queue.AddOnGrids(Reading(op), op.Modes, ends: true);
                break;
            default:
                Queue.AddOnGrids(
                    new ModeGate(op, bits.Sum(), condition),
                    op.Gate is Gate.Rotate or Gate.ModeSwap ? [] : op.Modes,
                    ends: false);
                break;
        }
    }

    private ForkStep Reading(Operation op) => op.Gate == Gate.MeasurePhotons
        ? new CountPhotons(op.Modes[0].Index, variables[op.Result!])
        : new ReadQuadrature(
            new Quadrature(op.Modes[0], op.Arguments[0]), variables[op.Result!], lattices?.GetValueOrDefault(op.Result!));

    /// <summary>Brings qubits into the branches, and returns their bits.</summary>
    private int[] Attach(QubitWire[] on)
    {
        foreach (var wire in on.Where(wire => !wire.Attached))
        {
            int? held = wire.Bit;
            Queue.Attach(QubitFactor.Of(wire));
            if (held is not null)
            {
                Queue.Gate(new QubitGate(Flip, Queue.BitOf(wire)) { Condition = held });
            }
        }

        return [.. on.Select(Queue.BitOf)];
    }

    private void Apply(QubitMatrix matrix, QubitWire target, QubitWire? control = null)
    {
        QubitWire[] on = control is null ? [target] : [target, control];
        if (condition is null && QubitFactor.Join(on) is { } factor)
        {
            int mask = on.Skip(1).Sum(factor.BitOf);
            factor.Apply(new QubitGate(matrix, factor.BitOf(target), mask, mask));
        }
        else
        {
            int[] bits = Attach(on);
            int mask = bits.Skip(1).Sum();
            Queue.Gate(new QubitGate(matrix, bits[0], mask, mask) { Condition = condition });
        }
    }

    private void Swap(ref QubitWire first, ref QubitWire second)
    {
        if (condition is null)
        {
            (first, second) = (second, first);
            return;
        }

        Apply(Flip, first, second);
        Apply(Flip, second, first);
        Apply(Flip, first, second);
    }

    private void Fourier(ImmutableArray<Qubit> register, int sign)
    {
        for (int high = register.Length - 1; high >= 0; high--)
        {
            var target = wires[register[high].Index];
            Apply(MatrixOf(Gate.H), target);
            for (int low = high - 1; low >= 0; low--)
            {
                Apply(MatrixOf(Gate.Phase, Math.ScaleB(sign * Math.PI, low - high)), target, wires[register[low].Index]);
            }
        }

        for (int k = 0; k < register.Length / 2; k++)
        {
            Swap(ref wires[register[k].Index], ref wires[register[^(k + 1)].Index]);
        }
    }

    /// <summary>The state is made on spare qubits and swapped in, which a condition can then govern.</summary>
    private void Prepare(Operation op)
    {
        foreach (var qubit in op.Qubits)
        {
            RequireZero(qubit, name =>
                new QcstException(
                    $"'prepare' finds qubit '{name}' in a state other than |0>", "Reset it first.")
                { Place = op.Place });
        }

        var made = new QubitFactor([.. op.Qubits.Select(_ => new QubitWire())], op.Amplitudes);
        foreach (var (qubit, wire) in op.Qubits.Zip(made.Wires))
        {
            Exchange(qubit, wire);
        }
    }

    /// <summary>Gives a qubit another state if the condition holds, and traces out whichever state is left over.</summary>
    private void Exchange(Qubit qubit, QubitWire spare)
    {
        Swap(ref wires[qubit.Index], ref spare);
        if (spare.Attached || spare.Factor?.Wires.Count > 1)
        {
            Queue.Add(new DiscardQubit(Attach([spare])[0]), spare);
        }
    }

    private void RequireZero(Qubit qubit, Func<string, Exception> fault)
    {
        var wire = wires[qubit.Index];
        if (wire is { IsKnown: true, Factor: null })
        {
            return;
        }

        var step = new RequireZero(Attach([wire])[0], condition, () => fault(circuit.Qubits[qubit.Index]));
        Queue.Add(step, condition is null ? wire : null);
        wires[qubit.Index] = condition is null ? new QubitWire() : wire;
    }
}
