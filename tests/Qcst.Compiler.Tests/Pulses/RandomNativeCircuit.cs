using Qcst.Devices;

namespace Qcst.Compiler.Tests;

/// <summary>Seeded circuits of every gate that a target can play.</summary>
internal sealed class RandomNativeCircuit(Target target, int seed, double reach = 0.6)
{
    private readonly Random random = new(seed);
    private readonly List<string> bits = [];

    public Circuit Unitary(int gates) =>
        PulseBench.On(target, builder => Enumerable.Range(0, gates).ToList().ForEach(_ => builder.Add(NextGate())));

    /// <summary>
    /// Rounds of gates, a third of them conditional, and a measurement. Each round's last gates make phases visible.
    /// </summary>
    public Circuit Adaptive(int rounds, int gates) => PulseBench.On(target, builder =>
        {
            bits.Add(builder.AddRandomBit("r").Name);
            for (int round = 0; round < rounds; round++)
            {
                for (int gate = 0; gate < gates; gate++)
                {
                    var op =
                        random.Next(5) == 0 ? Operation.On(Gate.FeedPhase, AnyQubit()) with { Angle = AnyFormula() } : NextGate();
                    bool conditional = random.Next(3) == 0 && op.Gate != Gate.ConditionalRotate;
                    builder.Add(conditional ? op with { Condition = new Bit(AnyBit()) } : op);
                }

                var (probe, qubit) = (new Qubit(0), AnyQubit());
                builder.H(probe).Cd(probe, PulseBench.Cavity, AnyAlpha()).U(qubit, 1.5, 0, Angle());
                var bit = builder.Measure(qubit, $"m{round}");
                bits.Add(bit.Name);
                builder.If(bit, reset => reset.Add(Operation.On(random.Next(2) == 0 ? Gate.X : Gate.Z, qubit)));
            }
        });

    private Operation NextGate()
    {
        var (qubit, other, mode) = (AnyQubit(), AnyQubit(), new Mode(random.Next(target.Modes.Length)));
        return random.Next(13) switch
        {
            0 or 1 when target.CanDisplace(qubit.Index, mode.Index) => Operation.Displacing(Gate.Cd, [qubit], mode, AnyAlpha()),
            2 when target.CanDisplace(qubit.Index, mode.Index) => Operation.Displacing(Gate.Ecd, [qubit], mode, 2 * AnyAlpha()),
            3 => Operation.Displacing(Gate.Displace, [], mode, AnyAlpha()),
            4 => new Operation(Gate.Rotate, [], [mode], [Angle()]),
            5 or 6 or 7 when target.ControlledPhase(qubit.Index, other.Index) is not null =>
                Operation.On(Gate.CPhase, qubit, other, Angle()),
            8 => Operation.On(new[] { Gate.X, Gate.Y, Gate.Z, Gate.H }[random.Next(4)], qubit),
            9 when random.Next(3) == 0 => new Operation(Gate.Barrier, [], [], []),
            9 when target.CanRotate(qubit.Index, mode.Index) =>
                new Operation(Gate.ConditionalRotate, [qubit], [mode], [Angle() / 20]),
            10 => Operation.On(Gate.Phase, qubit, Angle()),
            _ => Operation.On(Gate.U, qubit, Angle(), Angle(), Angle()),
        };
    }

    private Formula AnyFormula() => new(Angle())
    {
        Linear = [new(AnyBit(), Angle())],
        Table = bits.Count > 1 && random.Next(2) == 0
            ? new([.. bits.OrderBy(_ => random.Next()).Take(2)], [Angle(), Angle(), Angle(), Angle()])
            : null,
        Wrap = random.Next(4) == 0 ? 2.5 : null,
    };

    private string AnyBit() => bits[random.Next(bits.Count)];

    private Qubit AnyQubit() => new(random.Next(target.Qubits.Length));

    private double Angle() => (random.NextDouble() - 0.5) * 8;

    /// <summary>Half lie on one axis, so that some commute.</summary>
    private Complex AnyAlpha() => reach * ((2 * random.NextDouble()) - 1) * Phasor.Of(random.Next(2) == 0 ? 0.7 : Angle());
}
