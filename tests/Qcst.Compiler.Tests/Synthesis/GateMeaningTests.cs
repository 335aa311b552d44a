using Qcst.Emulation;

namespace Qcst.Compiler.Tests;

/// <summary>Holds synthesis's own idea of each gate, and its exact rewrites, to the gate engine.</summary>
public class GateMeaningTests
{
    private static readonly PureState Input = TestStates.Skew.Beside(PureState.Coherent(new Complex(0.3, -0.4)));

    public static TheoryData<Gate> OnModes =>
        [.. GateInfo.All.Where(row => row is { Modes: > 0, Qubits: >= 0, Invert: not null }).Select(row => row.Gate)];

    [Theory]
    [MemberData(nameof(OnModes))]
    public void EachGateDoesWhatTheGateEngineDoes(Gate gate)
    {
        double[] arguments = gate switch
        {
            Gate.Snap => [0.9, 1],
            Gate.SelectiveRotation => [0.9, 0.4, 2],
            Gate.Cubic => [0.2],
            _ => [0.3, 0.7, -0.5],
        };
        var circuit = Around(gate, arguments);
        var ours = Reach.AtStart(circuit, Input, maxFock: null).After(circuit.Operations).On(new Qubit(0), [new(0), new(1)]);

        Assert.Equal(1, ours.Columns);
        Assert.Equal(1, Final(circuit).Fidelity(new JointState([2], ours.ModeLevels, [0, 0], ours.Amplitudes), [0]), 1e-8);
    }

    [Theory]
    [InlineData(Gate.Kerr, 3)]
    [InlineData(Gate.BeamSplitter, 2)]
    [InlineData(Gate.ConditionalBeamSplitter, -6)]
    [InlineData(Gate.ConditionalRotate, 2)]
    [InlineData(Gate.Snap, 2)]
    [InlineData(Gate.SelectiveRotation, 4)]
    [InlineData(Gate.TwoModeSqueeze, 0)]
    public void WholeTurnsAreParityOrNothing(Gate gate, int halfTurns)
    {
        var circuit = Around(gate, [halfTurns * Math.PI, 1, 1]);
        var exact = ExactIdentities.Run(circuit, op => op.Gate == gate, onlyOutputsMatter: false);

        Assert.Equal(0, exact.Count(gate));
        Assert.Equal(1, Final(circuit).Fidelity(Final(exact), [0]), 1e-9);
    }

    [Fact]
    public void ARunTakesInItsNeighboursAndStopsAtAMeasurement()
    {
        var circuit = Sketch.Of(2, (b, q, m) =>
        {
            b.H(q[0]).H(q[1]).Cd(q[0], m, 1).Squeeze(m, 0.1).X(q[1]).Displace(m, 1).Measure(q[0], "bit");
            b.X(q[0]).Cd(q[0], m, 1).Barrier().Squeeze(m, 0.2);
        });
        Assert.Equal(
            ["h", "h cd squeeze displace", "x", "measure", "x", "cd", "barrier", "squeeze"],
            GateRuns.Of(circuit, circuit.HasNoPulse).Select(run => string.Join(' ', run.Select(op => op.Info.Name))));
    }

    private static Circuit Around(Gate gate, double[] arguments)
    {
        var (builder, info) = (new CircuitBuilder(), GateInfo.Of(gate));
        Qubit[] qubits = [builder.AddQubit("q")];
        Mode[] reversed = [.. new[] { builder.AddMode("a"), builder.AddMode("b") }.Reverse()];
        return builder.U(qubits[0], 1.1, 0.4, 0)
            .Add(new Operation(gate, [.. qubits[..info.Qubits]], [.. reversed[^info.Modes..]], [.. arguments[..info.Arguments]]))
            .Build();
    }

    private static JointState Final(Circuit circuit)
    {
        using var final = GateEmulator.FinalState(circuit, Input);
        return final.ToJointState();
    }
}
