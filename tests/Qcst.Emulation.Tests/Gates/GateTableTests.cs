using static Qcst.Emulation.Tests.GateFixtures;

namespace Qcst.Emulation.Tests;

public class GateTableTests
{
    // These have no unitary of their own, and have their own tests.
    private static readonly Gate[] WithoutGenerator =
    [
        Gate.FeedPhase, Gate.Measure, Gate.Reset, Gate.Release, Gate.Prepare, Gate.MeasureQuadrature, Gate.MeasurePhotons,
        Gate.Wait, Gate.Steer,
    ];

    private static readonly PureState OneMode = new(TestStates.Skew.Levels, TestStates.Skew.Amplitudes, [0.3 - (0.2 * I)]);

    public static TheoryData<Gate> Unitaries => [.. Enum.GetValues<Gate>().Except(WithoutGenerator)];

    [Theory]
    [MemberData(nameof(Unitaries))]
    public void EachGateIsTheExponentialOfItsGeneratorAtEveryVectorWidth(Gate gate)
    {
        var (circuit, input) = Around(gate, op => [op]);
        int levels = circuit.Modes.Length == 1 ? 70 : 26;
        var oracle = new FockOracle(circuit, levels);
        var expected = oracle.FinalState(input);
        var probe = circuit.Modes.Length == 1
            ? PureState.Coherent(0.4 + (0.5 * I)) : TestStates.Skew.Beside(PureState.Coherent(0.3 * I));
        var bra = oracle.Start(probe).SubVector(0, oracle.ModeSize);
        var wanted = new JointState(
            [.. circuit.Qubits.Select(_ => 2)], [.. circuit.Modes.Select(_ => levels)],
                [.. circuit.Modes.Select(_ => Complex.Zero)], [.. expected]);

        Assert.Equal(1, GateEmulator.FinalState(circuit, input).ToJointState().Fidelity(wanted, [0, 1, 2]), 1e-11);
        foreach (int lanes in (int[])[1, 2, 4, 8])
        {
            foreach (var (row, amplitude) in Simd.WithLanes(lanes, () => GateEmulator.FinalState(circuit, input).Project(probe))
                .Index())
            {
                var exact = bra.ConjugateDotProduct(expected.SubVector(row * oracle.ModeSize, oracle.ModeSize));
                Assert.Equal(0, (exact - amplitude).Magnitude, 1e-10);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Unitaries))]
    public void EachInverseUndoesItsGate(Gate gate)
    {
        var (circuit, input) = Around(gate, op => [op, op.Info.Invert!(op)]);
        var undone = GateEmulator.FinalState(circuit, input).Project(input);
        var untouched = GateEmulator.FinalState(Around(gate, _ => []).Circuit, input).Project(input);

        Assert.All(untouched.Zip(undone), pair => Assert.Equal(0, (pair.First - pair.Second).Magnitude, 1e-12));
    }

    [Theory]
    [MemberData(nameof(Unitaries))]
    public void AConditionDecidesWhetherAGateHappens(Gate gate)
    {
        var (always, input) = Around(gate, op => [op]);
        var coin = new Bit("coin");
        var conditional = Around(gate, op => [op with { Condition = coin }]).Circuit with { RandomBits = [coin] };
        var actual = GateEmulator.Exact(Measured(conditional, [new Output("coin", Formula.Of(coin))]), input);

        foreach (var (value, circuit) in new[] { Around(gate, _ => []).Circuit, always }.Index())
        {
            var expected = GateEmulator.Exact(Measured(circuit, []), input);
            Assert.All(expected.Outcomes, outcome =>
                Assert.Equal(outcome.Probability / 2, actual.At([value, .. outcome.Values]), 1e-12));
        }

        static Circuit Measured(Circuit circuit, Output[] first) => circuit with
        {
            Operations = [.. circuit.Operations, .. Enumerable.Range(0, circuit.Qubits.Length).SelectMany(Probe)],
            Outputs = [.. first, .. circuit.Qubits.Select((_, k) => new Output($"m{k}", Formula.Of(new Bit($"m{k}"))))],
        };

        static Operation[] Probe(int k) =>
        [
            Operation.Displacing(Gate.Cd, [new Qubit(k)], new Mode(0), 0.2 + (0.3 * I)),
            Operation.On(Gate.Rx, new Qubit(k), 1),
            Operation.On(Gate.Measure, new Qubit(k)) with { Result = $"m{k}" },
        ];
    }

    /// <summary>
    /// A gate with lopsided arguments and operands out of order, on entangled qubits and turned, displaced modes.
    /// </summary>
    private static (Circuit Circuit, PureState Input) Around(Gate gate, Func<Operation, Operation[]> middle)
    {
        var info = GateInfo.Of(gate);
        double[] arguments = gate switch
        {
            Gate.Snap => [0.9, 2],
            Gate.SelectiveRotation => [1.1, 0.6, 1],
            Gate.Cubic => [0.03],
            Gate.Rotate or Gate.ConditionalRotate or Gate.BeamSplitter or Gate.ConditionalBeamSplitter => [2.3, 0.8],
            _ => [0.23, -0.41, 2.1],
        };
        var circuit = OnModes(Math.Max(1, info.Modes), (builder, modes) =>
        {
            Qubit[] qubits = [.. builder.AddRegister("q", info.Qubits == GateInfo.Any ? 3 : Math.Max(1, info.Qubits)).Qubits];
            builder.Rotate(modes[0], 0.5);
            foreach (var qubit in qubits)
            {
                builder.U(qubit, 1 + qubit.Index, 0.4, 0.7).Cd(qubit, modes[^1], 0.1 + (0.05 * I));
            }

            builder.Apply(
                gate,
                [.. qubits.Reverse().Take(info.Qubits == 0 ? 0 : qubits.Length)],
                [.. modes.Reverse().Take(info.Modes)],
                arguments[..info.Arguments]);
        });
        return (circuit with { Operations = [.. circuit.Operations[..^1], .. middle(circuit.Operations[^1])] }, info.Modes == 2
            ? Entangled : OneMode);
    }
}
