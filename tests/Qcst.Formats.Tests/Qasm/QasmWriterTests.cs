using Qcst.Emulation;

namespace Qcst.Formats.Tests;

public class QasmWriterTests
{
    private static readonly PureState Modes = TestStates.Skew.Beside(PureState.FromFock(0.8, new Complex(0.36, -0.48)));

    public static TheoryData<Gate> Unitaries =>
        [.. GateInfo.All.Where(info => info.Invert is not null).Select(info => info.Gate).Except([Gate.Release, Gate.Wait])];

    [Theory]
    [MemberData(nameof(Unitaries))]
    public void EveryGateReadsBackAsTheSameUnitary(Gate gate)
    {
        var builder = new CircuitBuilder();
        ImmutableArray<Mode> modes = [builder.AddMode("a"), builder.AddMode("b")];
        var register = builder.AddRegister("r", 3);
        builder.Prepare(register, Enumerable.Range(1, 8).Select(j => Phasor.Of(j * j) * j / Math.Sqrt(204)));
        var info = GateInfo.Of(gate);
        double[] arguments = [.. new[] { gate == Gate.Cubic ? 0.02 : 0.2, -0.11, 0.9 }.Take(info.Arguments)];
        arguments = gate is Gate.Snap or Gate.SelectiveRotation ? [.. arguments[..^1], 1] : arguments;
        var qubits = register.Qubits.Reverse().Take(info.Qubits == GateInfo.Any ? 3 : info.Qubits);

        AssertSameState(
            builder.Add(new Operation(gate, [.. qubits], [.. modes.Take(info.Modes)], [.. arguments])).Build(),
            Modes);
    }

    [Fact]
    public void ARealStateKeepsItsSigns()
    {
        var builder = new CircuitBuilder();

        AssertSameState(
            builder.Prepare(builder.AddRegister("r", 3), -0.1, 0, 0, 0, 0.5, -0.7, -0.3, -0.4).Build(),
            PureState.Vacuum);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void MeasurementsAndFeedForwardReadBack(bool strict)
    {
        var builder = new CircuitBuilder();
        var (a, b, qubit, dither) = (
            builder.AddMode("a"),
            builder.AddMode("b"),
            builder.AddQubit("t"),
            builder.AddRandomBit("d"));
        var first = builder.H(qubit).Ecd(qubit, a, new Complex(0.3, 0.5))
            .Phase(qubit, Formula.Of(dither, 1e-5)).H(qubit).Measure(qubit, "c[1]");
        builder.If(first, then => then.Ecd(qubit, b, 0.4)).Reset(qubit).H(qubit)
            .Phase(qubit, new Formula(0.3) { Linear = [new("d", 0.7), new("c[1]", -1.1)], Wrap = Math.Tau })
            .H(qubit).Measure(qubit, "c[0]");
        builder.Measure(new Quadrature(a, 0.7), "position");
        builder.MeasurePhotons(b, "n");
        var circuit = builder.Build();

        var back = QasmReader.Read(QasmWriter.Write(circuit, strict), "a.qasm").Single();

        Assert.Equal(["c[0]", "c[1]", "d", "position", "n"], back.Outputs.Select(output => output.Name));
        Assert.Equal(Signature(circuit), Signature(back), 1e-9);
    }

    [Fact]
    public void TheLayoutIsHybridlanes()
    {
        var builder = new CircuitBuilder();
        var (mode, qubit) = (builder.AddMode("cavity"), builder.AddQubit("transmon"));
        builder.Ecd(qubit, mode, 2e-5).Output("re", Formula.Of(builder.Measure(mode.P, "x"), 0.5));

        Assert.Equal(
            """
            OPENQASM 3.0;
            include "stdgates.inc";
            include "cvstdgates.inc";

            qubit[1] q;
            qumode[1] m;

            def state_prep() {
                reset q;
                reset m;
                cv_cd(1e-05, 0) q[0], m[0];
                x q[0];
            }

            state_prep();
            cv_r(1.5707963267948966) m[0];
            float x_ = measure_x m[0];
            // output re = 0.5*x_

            """,
            QasmWriter.Write(builder.Build()));
    }

    [Fact]
    public void AwkwardNamesStayInertAndDistinct()
    {
        string[] names = ["q", "measure", "pi", "c", "c[0]", "c[00]", "c[99999999999]", "h[1]", "a;\nx q[0]; //\"", "2"];
        var circuit = new Circuit
        {
            Qubits = ["q"],
            Operations = [.. names.Select(name => Operation.On(Gate.Measure, new Qubit(0)) with { Result = name })],
            Outputs = [new(names[8], Formula.Of(new Bit(names[8]), 2))],
        };

        var back = QasmReader.Read(QasmWriter.Write(circuit), "a.qasm").Single();

        Assert.Equal(names.Length, back.Outputs.Length);
        Assert.All(back.Operations, op => Assert.Equal(Gate.Measure, op.Gate));
    }

    [Fact]
    public void ATableOfPhasesIsRefusedByName()
    {
        var builder = new CircuitBuilder();
        var (qubit, _, _) = (builder.AddQubit("q"), builder.AddRandomBit("a"), builder.AddRandomBit("b"));
        builder.Phase(qubit, new Formula { Table = new(["a", "b"], [0, 0, 0, 1]) });

        Assert.Contains("'feed_phase'", Assert.Throws<QcstException>(() => QasmWriter.Write(builder.Build())).Cause);
    }

    private static void AssertSameState(Circuit circuit, PureState input)
    {
        var back = QasmReader.Read(QasmWriter.Write(circuit), "a.qasm").Single();

        var expected = GateEmulator.FinalState(circuit, input).ToJointState();
        Assert.Equal(1, expected.Fidelity(GateEmulator.FinalState(back, input).ToJointState(), [0, 1, 2]), 1e-9);
    }

    /// <summary>The mean of a function that depends on every output and on how they go together.</summary>
    private static double Signature(Circuit circuit)
    {
        var found = GateEmulator.Exact(circuit, Modes);
        return found.Outcomes.Sum(outcome =>
        {
            double Of(string name) => outcome.Values[found.Outputs.IndexOf(name)];
            return outcome.Probability * (1 + Of("position")) * (2 + Of("n")) * (1 + (3 * Of("c[0]"))) * (1 + (7 * Of("c[1]")));
        });
    }
}
