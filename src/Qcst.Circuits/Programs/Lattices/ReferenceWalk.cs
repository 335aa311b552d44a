namespace Qcst.Circuits;

/// <summary>Builds a <see cref="Reference"/>, by following which quadrature of each ancilla its register holds.</summary>
internal sealed class ReferenceWalk(Circuit source, Func<Mode, RegisterPlan> planOf)
{
    private readonly List<Operation> operations = [];
    private readonly Dictionary<string, Formula> readings = [];
    private readonly Dictionary<string, (double Step, int Points)> lattices = [];
    private readonly Dictionary<Mode, AncillaFrame> frames = [];
    private readonly OrderedDictionary<Mode, bool> holdsMomentum = [];
    private int pointers;
    private int qubits = source.Qubits.Length;

    public Reference Run()
    {
        foreach (var op in source.Operations)
        {
            Follow(op);
            operations.Add(op);
        }

        var measured = source.Operations.Where(op => op.Gate == Gate.MeasureQuadrature).Select(op => op.Modes[0]);
        ImmutableArray<StoredAncilla> stored = [.. holdsMomentum.Keys.Except(measured).Select(Store)];
        var circuit = source with
        {
            Operations = [.. operations],
            Outputs = [.. source.Outputs.Select(output => Substitution.Apply(output, readings))],
        };
        return new Reference(circuit, lattices.ToImmutableDictionary(), stored);
    }

    private void Follow(Operation op)
    {
        if (Pointers.Needs(source, op))
        {
            // The pointer's momentum is √2 times the quadrature.
            var plan = planOf(new Mode(source.Modes.Length + pointers++));
            lattices[op.Result!] = (plan.Period / plan.Readings / Math.Sqrt(2), plan.Readings);
        }

        foreach (var (side, mode) in op.Modes.Index().Where(mode => source.Modes[mode.Item.Index].IsAncilla))
        {
            var frame = frames.GetValueOrDefault(mode);
            switch (op.Gate)
            {
                case Gate.Rotate:
                    frames[mode] = frame.Rotated(op.Arguments[0]);
                    break;
                case Gate.Displace when !Centring.MovesRegister(op):
                    frames[mode] = frame.Displaced(op.Alpha);
                    break;
                case Gate.Sum:
                    Use(op, mode, op.Arguments[1 + side]);
                    break;
                case Gate.MeasureQuadrature:
                    Read(op, mode);
                    break;
            }
        }
    }

    private RegisterQuadrature Use(Operation op, Mode ancilla, double angle)
    {
        var frame = frames.GetValueOrDefault(ancilla);
        if (!holdsMomentum.ContainsKey(ancilla))
        {
            // Read a bit at a time, a register has the quadrature of its one SUM gate as its position.
            frame = planOf(ancilla).Style == RegisterStyle.Whole ? frame.AlignedWith(angle) : frame with { Turn = -angle };
        }

        var quadrature = frame.Resolve(angle) ?? throw new QcstException(
            $"ancilla '{source.Modes[ancilla.Index].Name}' is used in a quadrature that is neither parallel nor at right "
                + "angles to the one first used, and a register holds only those two",
            "Rewrite the circuit without it.")
        {
            Place = op.Place,
        };
        (frames[ancilla], holdsMomentum[ancilla]) = (frame, quadrature.IsMomentum);
        return quadrature;
    }

    private void Read(Operation measurement, Mode ancilla)
    {
        var (plan, angle, name) = (planOf(ancilla), measurement.Arguments[0], measurement.Result!);
        bool wasMomentum = holdsMomentum.GetValueOrDefault(ancilla);
        var quadrature = Use(measurement, ancilla, angle);

        // Dither acts on the way from position to momentum.
        int points = quadrature.IsMomentum && !wasMomentum ? plan.Readings : plan.Size;
        double step = quadrature.IsMomentum ? plan.Period / points : plan.Spacing;

        // Momenta run from −N/2 to N/2 − 1 steps, and positions half a step higher.
        double shift = quadrature.Shift + (!quadrature.IsMomentum ? step / 2 : quadrature.Sign < 0 ? step : 0);
        operations.Add(Operation.Displacing(Gate.Displace, [], ancilla, -shift * Phasor.Of(angle) / Math.Sqrt(2)));
        readings[name] = Formula.Of(new Reading(name)) with { Constant = shift };
        lattices[name] = (step, points);
    }

    private StoredAncilla Store(Mode ancilla)
    {
        var (plan, frame, momentum) = (planOf(ancilla), frames[ancilla], holdsMomentum[ancilla]);
        operations.Add(Operation.Displacing(Gate.Displace, [], ancilla, -frame.Offset));
        operations.Add(new Operation(Gate.Rotate, [], [ancilla], [(momentum ? Math.PI / 2 : 0) - frame.Turn]));

        double Momentum(int value) => (value < plan.Size / 2 ? value : value - plan.Size) * plan.Period / plan.Size;
        double Position(int value) => (value - ((plan.Size - 1) / 2.0)) * plan.Spacing;
        var register = new Register(
            source.Modes[ancilla.Index].RegisterName(), [.. Enumerable.Range(qubits, plan.Bits).Select(k => new Qubit(k))]);
        qubits += plan.Bits;
        return new StoredAncilla(
            ancilla, register, [.. Enumerable.Range(0, plan.Size).Select(value => momentum ? Momentum(value) : Position(value))]);
    }
}
