using System.Text.RegularExpressions;
using Qcst.Emulation;

namespace Qcst.Formats.Tests;

public class QSharpSteerTests
{
    private static readonly StateMap[] Maps = [TestMaps.First, TestMaps.Second, TestMaps.Second, TestMaps.First];

    [Fact]
    public void TheSimulatorTakesAStateToTheGoalThatTwoBitsChoose()
    {
        var circuit = Chosen();

        var shots = QSharpSimulation.Run(circuit, TestStates.Skew, shots: 6);

        Assert.All(shots, shot =>
        {
            bool isFirst = shot.Numbers[0] == shot.Numbers[1];
            var goal = new JointState([2], [3], [0], isFirst ? TestMaps.FirstGoal : TestMaps.SecondGoal);
            Assert.Equal(1, QSharpSimulation.Fidelity(goal, shot.State, circuit, TestStates.Skew), 1e-7);
        });
    }

    [Fact]
    public void OnOtherStatesTheSimulatorAndTheEngineAgreeAndNoBitsAreNeeded()
    {
        var builder = new CircuitBuilder();
        var (qubit, mode) = (builder.AddQubit("q"), builder.AddMode("m"));
        var circuit = builder.Ry(qubit, 1.1).Add(StateMap.Steering(qubit, mode, [TestMaps.Second])).Build();
        var input = PureState.FromFock(0.5, new Complex(0, 0.5), -0.5, 0.5);
        using var expected = GateEmulator.FinalState(circuit, input);

        var shot = QSharpSimulation.Run(circuit, input).Single();

        Assert.Equal(1, QSharpSimulation.Fidelity(expected.ToJointState(), shot.State, circuit, input), 1e-7);
        Assert.Contains("call void @qcst_steer(i64 0,", Qdk.Qir(QSharpProject.Emit(circuit), "base"));
    }

    [Fact]
    public void HardwareGetsANumberedPulseForEachMapAndTheReaderHoldsItToThat()
    {
        var files = QSharpProject.Emit(Chosen());

        string qir = Qdk.Qir(files, QSharpProject.Profile(Chosen()));

        var calls = Regex.Matches(qir, @"call void @qcst_steer\(i64 (\d)");
        Assert.Equal("0 1 2 3", string.Join(' ', calls.Select(call => call.Groups[1])));
        var read = QSharpReader.Read(path => files[path], "").Circuit.Operations.Single();
        Assert.Equal(["a", "b"], StateMap.Selectors(read).ToList());
        Assert.Throws<QcstException>(() => QSharpReader.Read(path => files[path].Replace("Steer(0,", "Steer(1,"), ""));
        Assert.Throws<QcstException>(() => QSharpReader.Read(path => files[path].Replace("PI() - 2.0 *", "PI() + 2.0 *"), ""));
    }

    private static Circuit Chosen()
    {
        var builder = new CircuitBuilder();
        var (a, b) = (builder.AddRandomBit("a"), builder.AddRandomBit("b"));
        builder.Add(StateMap.Steering(builder.AddQubit("q"), builder.AddMode("m"), Maps, a.Name, b.Name));
        return builder.Output("x", Formula.Of(a)).Output("y", Formula.Of(b)).Build();
    }
}
