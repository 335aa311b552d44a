using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>Replaces every ancilla oscillator by qubits: SUM gates become ACDs, with QFTs wherever the basis changes.</summary>
internal sealed class AncillaLowering
{
    private const string BitAtATime = "to be read a bit at a time it must";

    private readonly Circuit source;
    private readonly Func<Mode, RegisterPlan> planOf;
    private readonly CircuitBuilder builder = new();
    private readonly Dictionary<Mode, Mode> deviceModes = [];
    private readonly Dictionary<Mode, AncillaFrame> frames = [];
    private readonly Dictionary<Mode, AncillaRegister> registers = [];
    private readonly Dictionary<Mode, Formula> earlyMomenta = [];
    private readonly Dictionary<string, Formula> readings = [];

    private AncillaLowering(Circuit source, Func<Mode, RegisterPlan> planOf) => (this.source, this.planOf) = (source, planOf);

    /// <summary>A program's source circuit, with fresh qubits for every register.</summary>
    public static Circuit Run(QcstProgram sized)
    {
        var source = Centring.Applied(sized, sized.Definition.Source(sized));
        return Run(Pointers.Insert(source), ancilla => RegisterPlans.For(sized, source, ancilla));
    }

    /// <exception cref="QcstException">Names the first gate that cannot be lowered, and why.</exception>
    public static Circuit Run(Circuit source, Func<Mode, RegisterPlan> planOf) => new AncillaLowering(source, planOf).Lower();

    private Circuit Lower()
    {
        CircuitValidator.Check(source);
        Declare();
        foreach (var (index, op) in source.Operations.Index())
        {
            var placed = op with { Place = op.Place ?? $"operation {index + 1}" };
            if (op.Modes.Any(IsAncilla))
            {
                LowerOnAncilla(placed);
            }
            else
            {
                builder.Add(placed with { Modes = [.. op.Modes.Select(mode => deviceModes[mode])] });
            }
        }

        var circuit = Built();
        return circuit with
        {
            Registers = [.. source.Registers, .. circuit.Registers],
            Outputs = [.. source.Outputs.Select(output => Substitution.Apply(output, readings))],
        };
    }

    /// <summary>A name of the user's may clash with a new one. A faulty operation can only be ours.</summary>
    private Circuit Built()
    {
        try
        {
            return builder.Build();
        }
        catch (QcstException fault) when (fault.Place is not null)
        {
            throw new InvalidOperationException($"Lowering made an invalid circuit: {fault.Message}", fault);
        }
    }

    private void Declare()
    {
        source.Qubits.ToList().ForEach(name => builder.AddQubit(name));
        source.RandomBits.ToList().ForEach(bit => builder.AddRandomBit(bit.Name));
        source.InputModes.ToList().ForEach(mode => deviceModes[mode] = builder.AddMode(source.Modes[mode.Index].Name));
    }

    private bool IsAncilla(Mode mode) => source.Modes[mode.Index].IsAncilla;

    private bool IsMeasured(Mode mode) => source.Operations.Any(op => op.Gate == Gate.MeasureQuadrature && op.Modes[0] == mode);

    private void LowerOnAncilla(Operation op)
    {
        var mode = op.Modes.First(IsAncilla);
        switch (op)
        {
            case { Slot: not null }:
                throw Refusal(op, mode, "a gate under test needs an oscillator of the device");
            case { Gate: Gate.Sum } when op.Modes.All(IsAncilla):
                JoinRegisters(op);
                break;
            case { Gate: Gate.Sum }:
                DisplaceByAncilla(op, op.Modes.IndexOf(mode));
                break;
            case { Gate: Gate.MeasureQuadrature }:
                Measure(op, mode);
                break;
            case { Gate: Gate.Rotate, Condition: null }:
                frames[mode] = frames.GetValueOrDefault(mode).Rotated(op.Arguments[0]);
                break;
            case var _ when Centring.MovesRegister(op):
                Centre(op, mode);
                break;
            case { Gate: Gate.Displace, Condition: null }:
                frames[mode] = frames.GetValueOrDefault(mode).Displaced(op.Alpha);
                break;
            default:
                throw Refusal(
                    op,
                    mode,
                    "a register can only stand in for SUM gates, a quadrature measurement, "
                        + "and unconditional rotations and displacements");
        }
    }

    /// <summary>exp(i s X x) is D(i s X e^{iφ}/√2) on the mode, for each value X of the ancilla's quadrature.</summary>
    private void DisplaceByAncilla(Operation op, int side)
    {
        var (ancilla, mode) = (op.Modes[side], deviceModes[op.Modes[1 - side]]);
        var alpha = Complex.ImaginaryOne * op.Arguments[0] * Direction(op.Arguments[2 - side]) / Math.Sqrt(2);
        var quadrature = Resolve(op, ancilla, op.Arguments[1 + side]);
        if (planOf(ancilla).Style != RegisterStyle.Whole)
        {
            ReadEarly(op, ancilla, op.Arguments[1 + side], mode, alpha);
        }
        else
        {
            Add(op, Holding(op, ancilla, quadrature).Displacing(mode, alpha * quadrature.Sign));
        }

        if (quadrature.Shift != 0)
        {
            Add(op, Operation.Displacing(Gate.Displace, [], mode, alpha * quadrature.Shift));
        }
    }

    /// <summary>
    /// An ancilla that is read a bit at a time has its rounds at its SUM gate. The later measurement only names the result.
    /// </summary>
    private void ReadEarly(Operation sum, Mode ancilla, double angle, Mode mode, Complex alpha)
    {
        if (earlyMomenta.ContainsKey(ancilla) || sum.Condition is not null || !IsMeasured(ancilla))
        {
            throw Refusal(sum, ancilla, $"{BitAtATime} take one unconditional SUM gate and then be measured");
        }

        // The register is not yet tied to a basis, so it is turned to have this quadrature as its position.
        frames[ancilla] = frames[ancilla] with { Turn = -angle };
        var plan = planOf(ancilla);
        double centre = source.Operations.Where(op => Centring.MovesRegister(op) && op.Modes[0] == ancilla)
            .Sum(op => -Centring.Along(op.Alpha, angle + TurnBefore(op, ancilla) + (Math.PI / 2)));
        earlyMomenta[ancilla] = plan.HasRounds
            ? RoundsReadout.Emit(builder, NameOf(ancilla), plan, mode, alpha * plan.Spacing)
            : SemiclassicalReadout.Emit(builder, NameOf(ancilla), plan, mode, alpha * plan.Spacing, centre);
    }

    /// <summary>How far the ancilla's quadratures are carried round by its rotations from its SUM gate to an operation.</summary>
    private double TurnBefore(Operation last, Mode ancilla) => -source.Operations
        .SkipWhile(op => op.Gate != Gate.Sum || !op.Modes.Contains(ancilla))
        .TakeWhile(op => !ReferenceEquals(op, last))
        .Where(op => op.Gate == Gate.Rotate && op.Modes[0] == ancilla)
        .Sum(op => op.Arguments[0]);

    /// <summary>D(α) is exp(−i√2|α| x), for the quadrature x a quarter turn on from α. Rounds have taken it in already.</summary>
    private void Centre(Operation op, Mode ancilla)
    {
        if (!earlyMomenta.ContainsKey(ancilla))
        {
            var across = Resolve(op, ancilla, op.Alpha.Phase + (Math.PI / 2));
            var phases = Holding(op, ancilla, across).Phasing(-Math.Sqrt(2) * op.Alpha.Magnitude * across.Sign);
            phases.ToList().ForEach(phase => Add(op, phase));
        }
    }

    /// <summary>Between two registers a SUM gate is a phase, bilinear in their bits.</summary>
    private void JoinRegisters(Operation op)
    {
        var (x, y) = (Resolve(op, op.Modes[0], op.Arguments[1]), Resolve(op, op.Modes[1], op.Arguments[2]));
        var (a, b) = (Holding(op, op.Modes[0], x), Holding(op, op.Modes[1], y));
        double strength = op.Arguments[0] * x.Sign * y.Sign;
        var pairs =
            from first in a.Register.Qubits.Index()
            from second in b.Register.Qubits.Index()
            select Operation.On(Gate.CPhase, first.Item, second.Item, strength * a.Weight(first.Index) * b.Weight(second.Index));
        var singles = a.Phasing(strength * (b.Origin + (y.Sign * y.Shift)))
            .Concat(b.Phasing(strength * (a.Origin + (x.Sign * x.Shift))));
        pairs.Concat(singles).ToList().ForEach(phase => Add(op, phase));
    }

    private void Measure(Operation op, Mode ancilla)
    {
        var quadrature = Resolve(op, ancilla, op.Arguments[0]);
        bool wasRead = earlyMomenta.TryGetValue(ancilla, out var momentum);
        if (wasRead && !quadrature.IsMomentum)
        {
            throw Refusal(op, ancilla, $"{BitAtATime} be measured in the quadrature that its SUM gate moved");
        }

        var value = momentum ?? RegisterOf(op, ancilla).Measure(quadrature.IsMomentum, NameOf(ancilla));
        var signed = value.Scaled(quadrature.Sign);
        readings[op.Result!] = signed with { Constant = signed.Constant + quadrature.Shift };
    }

    private RegisterQuadrature Resolve(Operation op, Mode ancilla, double angle)
    {
        var frame = frames.GetValueOrDefault(ancilla);
        frames[ancilla] = registers.ContainsKey(ancilla) || earlyMomenta.ContainsKey(ancilla) ? frame : frame.AlignedWith(angle);
        return frames[ancilla].Resolve(angle)
            ?? throw Refusal(
                op,
                ancilla,
                "its quadrature is neither parallel nor at right angles to the one first used, "
                    + "and a register holds only those two");
    }

    private AncillaRegister Holding(Operation op, Mode ancilla, RegisterQuadrature quadrature)
    {
        var register = RegisterOf(op, ancilla);
        register.Hold(quadrature.IsMomentum);
        return register;
    }

    private AncillaRegister RegisterOf(Operation op, Mode ancilla) =>
        planOf(ancilla).Style != RegisterStyle.Whole
            ? throw Refusal(op, ancilla, $"{BitAtATime} take one SUM gate with a mode of the device")
            : registers.GetValueOrDefault(ancilla)
                ?? (registers[ancilla] = new AncillaRegister(builder, NameOf(ancilla), planOf(ancilla)));

    private string NameOf(Mode ancilla) => source.Modes[ancilla.Index].RegisterName();

    private void Add(Operation origin, Operation op) =>
        builder.Add(op with { Condition = origin.Condition, Place = origin.Place });

    /// <summary>e^{iφ}, with the rounding of a quarter turn cleaned away so that printed circuits show an exact 0.</summary>
    private static Complex Direction(double angle) =>
        new(Math.Abs(Math.Cos(angle)) < 1e-15 ? 0 : Math.Cos(angle), Math.Abs(Math.Sin(angle)) < 1e-15 ? 0 : Math.Sin(angle));

    private QcstException Refusal(Operation op, Mode ancilla, string reason) => new(
        $"'{op.Info.Name}' on ancilla '{source.Modes[ancilla.Index].Name}' cannot be lowered: {reason}",
        "Rewrite the circuit without it. A mode that a SUM gate joins to another must be played by qubits, as an ancilla.")
    {
        Place = op.Place,
    };
}
