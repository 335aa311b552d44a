using System.Text.RegularExpressions;
using Qcst.Emulation;

namespace Qcst.Formats.Tests;

public class QSharpFeedForwardTests
{
    private static readonly string[] Record = ["d", "m0", "m1", "m2"];

    [Fact]
    public void EachShotLeavesTheStateThatItsBitsSelect()
    {
        var circuit = Rounds(withMode: true);

        foreach (var shot in QSharpSimulation.Run(circuit, TestStates.Skew, shots: 10))
        {
            double BitOf(string name) => shot.Numbers[Array.IndexOf(Record, name)];
            Assert.Equal(1, QSharpSimulation.Fidelity(Selected(circuit, BitOf), shot.State, circuit, TestStates.Skew), 1e-8);
            Assert.Equal(circuit.Outputs[^1].Value.Evaluate(BitOf), shot.Numbers[^1], 1e-9);
        }
    }

    [Fact]
    public void ShotsFollowTheEnginesProbabilities()
    {
        const int Shots = 2000;
        var circuit = Rounds(withMode: false);

        var shots = Qdk.Run(QSharpProject.Emit(circuit), shots: Shots).ConvertAll(shot => shot.Numbers);

        // Six standard deviations, as the simulator has no seed.
        Assert.All(GateEmulator.Exact(circuit, PureState.Vacuum).Outcomes, outcome => Assert.Equal(
            Shots * outcome.Probability,
            shots.Count(values => values.AsSpan(..4).SequenceEqual(outcome.Values.AsSpan(0, 4))),
            3 + (6 * Math.Sqrt(Shots * outcome.Probability))));
    }

    [Fact]
    public void FeedForwardNeedsOneQubitAndNoFloatingPoint()
    {
        var circuit = Rounds(withMode: true);
        var files = QSharpProject.Emit(circuit);

        string qir = Qdk.Qir(files, QSharpProject.Profile(circuit));

        Assert.Contains("QIR profile: adaptive_ri.", files["src/Main.qs"]);
        Assert.Equal(3, Regex.Count(qir, @"call void @qcst_cd\("));
        Assert.Contains("\"required_num_qubits\"=\"1\"", qir);
        Assert.Contains("// Round 3", files["src/Main.qs"]);
        Assert.Contains("CapabilitiesCk", Assert.Throws<InvalidOperationException>(() => Qdk.Qir(files, "base")).Message);
    }

    /// <summary>Three rounds on one qubit, with a random bit, every kind of phase formula and both kinds of reset.</summary>
    private static Circuit Rounds(bool withMode)
    {
        var builder = new CircuitBuilder();
        var (qubit, dither) = (builder.AddQubit("q"), builder.AddRandomBit("d"));
        Mode[] modes = withMode ? [builder.AddMode("cavity")] : [];
        Formula[] phases =
        [
            Formula.Of(dither, 0.9) with
            {
                Constant = 0.5,
                Wrap = Math.Tau,
            },
            new(0.2) { Linear = [new("d", 1.5), new("m0", 2.1)], Wrap = 3 },
            new()
            {
                Linear = [new("m0", -Math.PI / 4)],
                Table = new(["m1", "d", "m0"], [0.1, 2.9, 1.2, -0.4, 2.2, 0.7, -2.5, 1.7]),
            },
        ];
        foreach (var (round, phase) in phases.Index())
        {
            builder.H(qubit);
            Array.ForEach(modes, mode => builder.Ecd(qubit, mode, new Complex(0.2 * round, 0.6)));
            var bit = builder.Phase(qubit, phase).H(qubit).Measure(qubit, $"m{round}");
            _ = round == 0 ? builder.Reset(qubit) : builder.If(bit, then => then.X(qubit));
            builder.If(bit, then => Array.ForEach(modes, mode => then.Rotate(mode, 0.3).Displace(mode, new Complex(0.1, 0.2))));
        }

        Array.ForEach(Record, name => builder.Output(name, Formula.Of(new Bit(name))));
        return builder.Output(
            "x", new Formula(0.25) { Linear = [new("m2", 2)], Table = new(["d", "m1"], [0, 1, -0.5, 1.75]), Wrap = 4 }).Build();
    }

    /// <summary>
    /// Copies the qubit to a new one in place of each measurement, and keeps the part where the copies hold the bits.
    /// </summary>
    private static JointState Selected(Circuit circuit, Func<string, double> bitOf)
    {
        var taken = circuit.Operations.Where(op => op.Condition is not { } bit || bitOf(bit.Name) == 1);
        var operations = taken.Select(op => op.Gate switch
        {
            Gate.FeedPhase => Operation.On(Gate.Phase, op.Qubits[0], op.Angle!.Evaluate(bitOf)),
            Gate.Measure => Operation.On(Gate.Cx, op.Qubits[0], new Qubit(Array.IndexOf(Record, op.Result))),
            Gate.Reset => Operation.On(Gate.Cx, new Qubit(1), op.Qubits[0]),
            _ => op with { Condition = null },
        });
        var deferred = circuit with { Qubits = [.. Record], RandomBits = [], Outputs = [], Operations = [.. operations] };
        var whole = GateEmulator.FinalState(deferred, TestStates.Skew).ToJointState();
        int row = Enumerable.Range(1, 3).Sum(k => (int)bitOf(Record[k]) << k);
        return whole with
        {
            QubitLevels = [2],
            Amplitudes = whole.Amplitudes[(row * whole.ModeSize)..((row + 2) * whole.ModeSize)],
        };
    }
}
