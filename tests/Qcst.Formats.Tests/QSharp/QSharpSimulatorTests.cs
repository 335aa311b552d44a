using Newtonsoft.Json.Linq;
using Qcst.Emulation;

namespace Qcst.Formats.Tests;

public class QSharpSimulatorTests
{
    private static readonly JObject Reference = JObject.Parse(
        File.ReadAllText(Repository.PathOf("tests/reference/gate-level.json")));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void HusimiProbabilitiesMatchTheReference(int index)
    {
        var row = Reference["husimi"]![index]!;
        var circuit = Transform(row, transfer: false);

        double[] found = QSharpSimulation.Marginal(AssertMatchesEngine(circuit, TestStates.Skew), circuit.Qubits.Length);

        double[][] expected = row["p_by_re_then_im"]!.ToObject<double[][]>()!;
        Assert.All(found, (p, value) => Assert.Equal(expected[value % expected.Length][value / expected.Length], p, 1e-6));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void QuadratureProbabilitiesMatchTheReference(int index)
    {
        var row = Reference["quadrature"]![index]!;
        var builder = new CircuitBuilder();
        var (mode, register) = (builder.AddMode("cavity"), AddWindow(builder, "x", row));
        builder.Acd(register, mode, Complex.ImaginaryOne * (double)row["spacing"]! * Phasor.Of((double)row["angle"]!))
            .InverseQft(register);

        double[] found = QSharpSimulation.Marginal(AssertMatchesEngine(builder.Build(), TestStates.Skew), register.Qubits.Length);

        Assert.All(found, (p, value) => Assert.Equal((double)row["p"]![value]!, p, 1e-6));
    }

    [Fact]
    public void TransferLeavesTheReferenceWeightInVacuum()
    {
        var row = Reference["transfer"]![0]!;
        var circuit = Transform(row, transfer: true);

        var dump = AssertMatchesEngine(circuit, TestStates.Paper);

        static JointState Empty(int value) =>
            new([2, 2, 2, 2], [1], [0], [.. Enumerable.Range(0, 16).Select(j => (Complex)(j == value ? 1 : 0))]);
        double vacuum = Enumerable.Range(0, 16).Sum(j => QSharpSimulation.Fidelity(Empty(j), dump, circuit, TestStates.Paper));
        Assert.Equal((double)row["error"]!, 1 - vacuum, 1e-6);
    }

    [Fact]
    public void EveryGateMatchesTheEngine()
    {
        var builder = new CircuitBuilder();
        var (mode, work, c) = (builder.AddMode("cavity"), builder.AddRegister("work", 2), builder.AddQubit("c"));
        var (a, b) = (work.Qubits[0], work.Qubits[1]);
        builder
            .Prepare(work, 0.1, new Complex(0.3, -0.5), new Complex(0, 0.7), -0.4)
            .H(c)
            .U(a, 0.3, 0.8, -1.1)
            .Rx(b, 0.4)
            .Ry(c, -0.7)
            .Ecd(a, mode, new Complex(0.5, -0.3))
            .Rz(a, 0.6)
            .Phase(b, 0.9)
            .T(c)
            .Cx(c, a)
            .Cz(a, b)
            .CPhase(b, c, 0.35)
            .Swap(a, c)
            .Barrier()
            .Rotate(mode, -4)
            .Cd(b, mode, new Complex(-0.2, 0.4))
            .X(a)
            .Y(b)
            .Z(c)
            .Displace(mode, new Complex(0.3, 0.2))
            .Add(new Operation(Gate.ConditionalRotate, [c], [mode], [7.1]))
            .Qft(new Register("", [c, a, b]))
            .AcdStar(work, mode, new Complex(0.2, 0.1))
            .Acd(new Register("", [b]), mode, new Complex(0.1, -0.3));

        AssertMatchesEngine(builder.Build(), new PureState([3], TestStates.Skew.Amplitudes, [new Complex(0.4, -0.6)]));
    }

    [Fact]
    public void SlotsRunTheProgramsOwnGates()
    {
        var builder = new CircuitBuilder();
        var (a, b, qubit) = (builder.AddMode("a"), builder.AddMode("b"), builder.AddQubit("q"));
        builder.H(qubit)
            .UnderTest("shift", gate => gate.Displace(b, new Complex(0.2, -0.1))).UnderTest("turn", gate => gate.Rotate(a, 0.4))
            .UnderTest("squeeze", gate => gate.Squeeze(a, 0.1, 0.7))
            .UnderTest("mix", gate => gate.BeamSplitter(a, b, 1.1, 0.5)).Cd(qubit, b, 0.1);

        AssertMatchesEngine(builder.Build(), PureState.FromFock(0.6, new Complex(0, 0.8)).Beside(PureState.FromFock(0.8, -0.6)));
    }

    [Fact]
    public void ABrightProbeGetsAGridThatHoldsIt()
    {
        var builder = new CircuitBuilder();
        var mode = builder.AddMode("cavity");
        builder.UnderTest("turn", gate => gate.Rotate(mode, 0.52)).Displace(mode, -20 * Phasor.Of(-0.5));

        AssertMatchesEngine(builder.Build(), PureState.Coherent(20));
    }

    [Fact]
    public void AMixedInputDrawsEachOfItsComponents()
    {
        var builder = new CircuitBuilder();
        var (mode, qubit) = (builder.AddMode("cavity"), builder.AddQubit("parity"));
        builder.H(qubit).Add(new Operation(Gate.ConditionalRotate, [qubit], [mode], [Math.PI])).H(qubit).Measure(qubit, "odd");
        var input = new InputState((0.25, PureState.Vacuum), (0.75, PureState.FromFock(0, 1)));

        double odd = Qdk.Run(QSharpProject.Emit(builder.Build(), input), shots: 60).Average(shot => shot.Numbers[0]);

        // The simulator has no seed. These limits are passed by chance less than once in a million runs.
        Assert.InRange(odd, 0.44, 0.99);
    }

    [Fact]
    public void ForwardQftIncludesItsBitReversal()
    {
        var builder = new CircuitBuilder();
        var register = builder.AddRegister("r", 2);

        var state = QSharpSimulation.Run(builder.X(register.Qubits[0]).Qft(register).Build(), PureState.Vacuum)[0].State;

        Assert.All(
            state,
            (amplitude, k) => Assert.Equal(0, ((amplitude / state[0]) - Complex.Pow(Complex.ImaginaryOne, k)).Magnitude, 1e-12));
    }

    [Fact]
    public void PreparationTakesTheLowestBitFirst()
    {
        var builder = new CircuitBuilder();
        builder.Prepare(builder.AddRegister("r", 2), Math.Sqrt(1 / 8.0), 0, Math.Sqrt(7 / 8.0), 0);

        var state = QSharpSimulation.Run(builder.Build(), PureState.Vacuum)[0].State;

        Assert.Equal([0.125, 0, 0.875, 0], state.Select(amplitude => Math.Round(amplitude.Norm(), 9)));
    }

    [Fact]
    public void AnAdjointUndoesItsGate()
    {
        var builder = new CircuitBuilder();
        var (mode, qubit) = (builder.AddMode("cavity"), builder.AddQubit("q"));
        var circuit = builder.H(qubit).Cd(qubit, mode, 0.5).Cd(qubit, mode, -0.5).Build();
        var files = QSharpProject.Emit(circuit);
        files = files.SetItem("src/Main.qs", files["src/Main.qs"]
            .Replace("CD(Complex(-0.5", "Adjoint CD(Complex(0.5", StringComparison.Ordinal)
            .Replace("// Std.", "Std.", StringComparison.Ordinal));

        var vacuum = new JointState([2], [1], [0], [1, 1]);
        Assert.Contains("Adjoint CD", files["src/Main.qs"]);
        Assert.Equal(1, QSharpSimulation.Fidelity(vacuum, Qdk.Run(files)[0].State, circuit, PureState.Vacuum), 1e-9);
        Assert.Matches(@"(?s)@qcst_cd\(double 0\.5, .*@qcst_cd\(double -0\.5, ", Qdk.Qir(files, "base"));
    }

    private static Complex[] AssertMatchesEngine(Circuit circuit, PureState input)
    {
        var dump = QSharpSimulation.Run(circuit, input)[0].State;

        Assert.Equal(
            1, QSharpSimulation.Fidelity(GateEmulator.FinalState(circuit, input).ToJointState(), dump, circuit, input), 1e-9);
        return dump;
    }

    private static Register AddWindow(CircuitBuilder builder, string name, JToken row)
    {
        var register = builder.AddRegister(name, (int)row["bits"]!);
        var window = Enum.Parse<Window>((string)row["window"]!, ignoreCase: true);
        builder.Prepare(
            register,
            window.Amplitudes(register.Qubits.Length, (double)row["spacing"]!).Select(value => (Complex)value));
        return register;
    }

    private static Circuit Transform(JToken row, bool transfer)
    {
        var builder = new CircuitBuilder();
        var (mode, re, im) = (builder.AddMode("cavity"), AddWindow(builder, "re", row), AddWindow(builder, "im", row));
        double spacing = (double)row["spacing"]!, step = Math.PI / (spacing * (1 << re.Qubits.Length));
        builder.Acd(re, mode, new Complex(0, spacing / 2)).Acd(im, mode, -spacing).Acd(re, mode, new Complex(0, spacing / 2))
            .InverseQft(re).InverseQft(im);
        return (transfer
            ? builder.AcdStar(re, mode, -step / 2).AcdStar(im, mode, new Complex(0, -step)).AcdStar(re, mode, -step / 2)
            : builder).Build();
    }
}
