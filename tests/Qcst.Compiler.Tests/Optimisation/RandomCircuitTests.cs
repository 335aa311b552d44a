using CsCheck;
using Qcst.Devices;

namespace Qcst.Compiler.Tests;

public class RandomCircuitTests
{
    private const int Qubits = 4;

    private static readonly Dictionary<string, Target?> Targets = new()
    {
        ["no target"] = null,
        ["longitudinal line"] = GraphTargets.Longitudinal(4, GraphTargets.Line(4)),
        ["longitudinal star with one readout"] = GraphTargets.Longitudinal(5, (0, 1), (0, 2), (0, 3), (0, 4)).ReadingOnly(3),
        ["no qubit to spare"] = GraphTargets.Dispersive(4, [2], GraphTargets.Line(4)),
        ["bus at the end"] = GraphTargets.Dispersive(5, [0], GraphTargets.Line(5)),
        ["bus in the middle with the only readout"] = GraphTargets.Dispersive(5, [2], GraphTargets.Line(5)).ReadingOnly(2),
        ["two buses in a row"] = GraphTargets.Dispersive(6, [2, 3], GraphTargets.Line(6)),
        ["ladder with a free qubit"] = GraphTargets.Dispersive(6, [1], (0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)),
    };

    public static TheoryData<string, bool> Cases { get; } = Combine();

    [Theory]
    [MemberData(nameof(Cases))]
    public void NoPassChangesTheMeaning(string target, bool measured)
    {
        // Each case has a stream of its own, so that every iteration is the same from run to run.
        var stream = new PCG((uint)Targets.Keys.Index().First(entry => entry.Item == target).Index, measured ? 1UL : 2UL);
        for (int trial = 0; trial < 12; trial++)
        {
            var circuit = Draw(new Random(Gen.Int.Generate(stream, null, out _)), measured);
            circuit = measured && trial % 3 != 0 ? circuit.ForItsOutputs() : circuit;
            Meaning.Lowered(circuit, Targets[target], optimise: trial % 4 != 0, budget: trial % 4 == 1 ? 0.2 : 0);
        }
    }

    [Fact]
    public void TheComparisonSeesAWrongSign()
    {
        Circuit With(double sign) => Sketch.Of(1, (b, q, m) => b.H(q[0]).Cd(q[0], m, new Complex(0.2, 0.3 * sign)));
        Assert.True(Meaning.DistanceFrom(With(+1))(Stage.InPlace("wrong", With(-1))) > 0.1);
    }

    private static TheoryData<string, bool> Combine()
    {
        var cases = new TheoryData<string, bool>();
        foreach (string target in Targets.Keys)
        {
            cases.Add(target, false);
            cases.Add(target, true);
        }

        return cases;
    }

    /// <summary>Arguments repeat and lie on the axes often, so that the rewrites have something to find.</summary>
    private static Circuit Draw(Random random, bool measured) => Sketch.Of(Qubits, (builder, all, mode) =>
        {
            T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
            double Angle() => Any(Math.PI, Math.PI / 2, -Math.PI / 2, 0.05, (random.NextDouble() * 14) - 7);
            Complex Alpha() =>
                Any(0.3, -0.3, new Complex(0, 0.25), new Complex(0, -0.25), new Complex(random.NextDouble() / 3, -0.2));

            var whole = new Register("whole", all[..random.Next(2, Qubits + 1)]);
            builder.Prepare(
                whole,
                Any(
                    Sketch.Gaussian(whole.Qubits.Length, 8.0 / (1 << whole.Qubits.Length)),
                    Sketch.State(whole.Qubits.Length, _ => new Complex(random.NextDouble() - 0.3, random.NextDouble() - 0.5))));
            List<Bit> bits = measured ? [builder.AddRandomBit("coin")] : [];
            for (int step = 0; step < 24; step++)
            {
                Qubit[] q = [.. all];
                random.Shuffle(q);
                var register = Any(whole, new Register("some", [.. q[..random.Next(1, 4)]]));
                var gate = Any<Action<CircuitBuilder>>(
                    b => b.H(q[0]),
                    b => b.X(q[0]),
                    b => b.Y(q[0]),
                    b => b.Phase(q[0], Angle()),
                    b => b.Ry(q[0], Angle()),
                    b => b.U(q[0], Angle(), Angle(), Angle()),
                    b => b.Cx(q[0], q[1]),
                    b => b.CPhase(q[0], q[1], Angle()),
                    b => b.CPhase(q[0], q[1], Angle()),
                    b => b.Swap(q[0], q[1]),
                    b => Any(b.Qft, b.InverseQft)(register),
                    b => b.Cd(q[0], mode, Alpha()),
                    b => b.Cd(q[0], mode, Alpha()),
                    b => b.Ecd(q[0], mode, Alpha()),
                    b => b.Acd(register, mode, Alpha() / 4),
                    b => b.AcdStar(register, mode, Alpha() / 4),
                    b => b.Displace(mode, Alpha()),
                    b => b.Rotate(mode, Angle()));
                Action[] classical =
                [
                    () => builder.If(Any([.. bits]), gate),
                    () => builder.If(Any([.. bits]), gate),
                    () => builder.Phase(q[0], Formula.Of(Any([.. bits]), Angle())),
                    () => bits.Add(builder.Measure(q[0], $"c{step}")),
                    () => builder.Reset(q[0]),
                ];
                Action fence = Any<Action>(
                    () => builder.Barrier(),
                    () => builder.UnderTest($"s{step}", b => b.Displace(mode, Alpha())));
                int kind = random.Next(24);
                var add = kind == 0 ? fence : measured && kind < 7 ? Any(classical) : () => gate(builder);
                add();
            }

            foreach (var qubit in measured ? all[..random.Next(1, Qubits + 1)] : [])
            {
                builder.Ry(qubit, Any(0, 1.0)).Measure(qubit, $"end{qubit.Index}");
            }
        });
}
