using System.Globalization;
using System.Text.RegularExpressions;
using Qcst.Files;

namespace Qcst.Formats.Tests;

public class QSharpProjectTests
{
    [Fact]
    public void TheCircuitReadsAsNamedOperations()
    {
        string main = QSharpProject.Emit(Quadrature())["src/Main.qs"];

        Assert.Contains(
            """
            operation RunCircuit(cavity : Mode, work : Qubit[]) : Result[] {
                PrepareGaussianWindow(0.38, work);
                ACDStar(Complex(1.0e-05, 2.0), work[1..2], cavity);
                Adjoint QFT(work);
                R1(-3.0 * PI() / 4.0, work[0]);
                Slot_probe(cavity);
                let c0_1 = M(work[1]);
                return [c0_1];
            }
            """,
            main);
        Assert.Contains("QIR profile: base.", main);
    }

    [Fact]
    public void QirHasTheDisplacementsAndTheOpenSlot()
    {
        string qir = Qdk.Qir(QSharpProject.Emit(Quadrature()), "base");

        Assert.Equal(
            [
                "cd(double -0.000005, double -1.0, %Qubit* inttoptr (i64 1 to %Qubit*), i64 0)",
                "cd(double 0.00001, double 2.0, %Qubit* inttoptr (i64 2 to %Qubit*), i64 0)",
                "displace(double -0.000005, double -1.0, i64 0)",
                "slot_probe(i64 0)",
            ],
            Regex.Matches(qir, "call void @qcst_(.*)").Select(call => call.Groups[1].Value));
        Assert.Contains("declare void @qcst_slot_probe(i64)", qir);
    }

    [Fact]
    public void TheTextIsTheSameInAnyLocaleAndWhateverTheLastBit()
    {
        var expected = QSharpProject.Emit(Quadrature());
        var circuit = Quadrature();
        var nudged = circuit.Operations.Select(op =>
            op with { Arguments = [.. op.Arguments.Select(value => Math.BitIncrement(value) + 1e-17)] });
        var locale = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "\u2212" },
        };
        try
        {
            Assert.Equal(expected, QSharpProject.Emit(circuit with { Operations = [.. nudged] }));
        }
        finally
        {
            CultureInfo.CurrentCulture = locale;
        }
    }

    [Fact]
    public void KeywordsAndLookalikesBecomeDistinctIdentifiers()
    {
        const string Names =
            "_ __ Adj adjoint and apply as auto body break continue controlled Ctl distribute elif else export fail false "
            + "fixup for function if import in internal intrinsic invert is let mutable namespace new newtype not One open "
            + "operation or PauliX repeat return self set size struct true until use borrow while within Zero H X M x Mode "
            + "Main Qubit Int PI bits cavityGrid re[0] re_0 Re_0 re[00] α 名 x² xValue";
        var builder = new CircuitBuilder();
        var (mode, register) = (builder.AddMode("cavity"), builder.AddRegister("use", 1));
        builder.UnderTest("α", gate => gate.Rotate(mode, 0)).UnderTest("β", gate => gate.Rotate(mode, 0));
        string[] names = Names.Split(' ');
        foreach (string name in names)
        {
            builder.X(register.Qubits[0]).Measure(register.Qubits[0], name);
        }

        var files = QSharpProject.Emit(builder.Build());

        Assert.Equal(names.Select((_, k) => 1.0 - (k % 2)), Qdk.Run(files)[0].Numbers);
        Assert.Equal(2, Regex.Count(Qdk.Qir(files, "adaptive_ri"), "declare void @qcst_slot_"));
    }

    [Fact]
    public void NamesThatHoldCodeStayInert()
    {
        const string Code = "x\n}fail \"run\"; /* \u2028";
        var circuit = new Circuit
        {
            Qubits = [Code],
            Modes = [new(Code, IsAncilla: false)],
            Operations =
            [
                new(Gate.Rotate, [], [new Mode(0)], [0]) { Slot = Code },
                Operation.On(Gate.X, new Qubit(0)),
                Operation.On(Gate.Measure, new Qubit(0)) with { Result = Code },
            ],
            Outputs = [new(Code, Formula.Of(new Bit(Code), 3))],
        };

        Assert.Equal([3.0], Qdk.Run(QSharpProject.Emit(circuit))[0].Numbers);
    }

    [Fact]
    public void ASlotIsDeclaredAsInTheFirstRelease()
    {
        var builder = new CircuitBuilder();
        var mode = builder.AddMode("cavity");
        string slots = QSharpProject.Emit(builder.UnderTest("under_test", gate => gate.Rotate(mode, 1)).Build())["src/Slots.qs"];
        var released = File.ReadLines(Repository.PathOf("tests/samples/v1/calibration/qsharp/src/Slots.qs"));
        Assert.Equal(released.Take(4), slots.Split('\n').Take(4));
    }

    [Fact]
    public void ARegisterThatRepeatsAQubitIsRefusedBeforeItCanBecomeTwo()
    {
        var error = Assert.Throws<QcstException>(() => ProgramFile.Read(JsonFile.Parse(
            """{"format": "qcst-program", "version": 1, "protocol": "circuit", "circuit": ["qubit a", "register r = a a"]}""",
            "p.json")));
        Assert.Contains("lists a qubit twice", error.Message);
    }

    [Fact]
    public void LongListsMoveOutOfTheCircuit()
    {
        var builder = new CircuitBuilder();
        var register = builder.AddRegister("r", 5);
        Complex[] amplitudes = [.. Enumerable.Range(0, 32).Select(j => Phasor.Of(j * j) / Math.Sqrt(32))];
        var circuit = builder.Prepare(register, amplitudes).Build();

        var state = QSharpSimulation.Run(circuit, PureState.Vacuum)[0].State;

        Assert.Contains("PrepareState(Amplitudes1(), r);", QSharpProject.Emit(circuit)["src/Main.qs"]);
        Assert.Equal(1, state.Zip(amplitudes, (a, b) => a * Complex.Conjugate(b)).Aggregate(Complex.Add).Magnitude, 1e-10);
    }

    [Fact]
    public void AGateWithoutAFormIsNamed()
    {
        var builder = new CircuitBuilder();
        var circuit = builder.Squeeze(builder.AddMode("cavity"), 0.1).Build();

        Assert.Equal("'squeeze' has no form in Q#", Assert.Throws<QcstException>(() => QSharpProject.Emit(circuit)).Cause);
    }

    [Fact]
    public void TheLibraryIsAProjectOfItsOwn()
    {
        string root = Repository.PathOf("qsharp");
        var files = Directory.GetFiles(root, "*", SearchOption.AllDirectories)
            .ToDictionary(path => Path.GetRelativePath(root, path), File.ReadAllText);

        Assert.Equal("-1.0", Qdk.Run(files, "Qcst.Wrap(4.0, 3.0)")[0].Value);
    }

    private static Circuit Quadrature()
    {
        var builder = new CircuitBuilder();
        var (mode, work) = (builder.AddMode("cavity"), builder.AddRegister("work", 3));
        builder.Prepare(work, Window.Gaussian.Amplitudes(3, 0.38).Select(value => (Complex)value))
            .AcdStar(work with { Qubits = work.Qubits[1..] }, mode, new Complex(1e-5, 2)).InverseQft(work)
            .Phase(work.Qubits[0], -0.75 * Math.PI)
            .UnderTest("probe", gate => gate.Rotate(mode, 0.1)).Measure(work.Qubits[1], "c0[1]");
        return builder.Build();
    }
}
