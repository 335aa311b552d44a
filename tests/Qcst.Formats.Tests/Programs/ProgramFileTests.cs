using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Formats.Tests;

public class ProgramFileTests
{
    public static TheoryData<string> Examples => [.. Directory.GetFiles(Repository.PathOf("examples"), "*.json")
        .Where(path => File.ReadAllText(path).Contains("\"qcst-program\"")).Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Examples))]
    public void AWrittenProgramReadsBackTheSame(string name)
    {
        var program = ProgramFile.Load(Repository.PathOf($"examples/{name}"));
        var read = ProgramFile.Read(JsonFile.Parse(ProgramFile.Write(program), program.File));
        // These members hold arrays, which a record compares by reference.
        static QcstProgram Scalars(QcstProgram whole) =>
            whole with { Input = null, Calibration = null, Emit = default, Scan = default, Points = default };
        Assert.Equal(
            program.Scan.SelectMany(axis => axis.Values.Select(value => (axis.Key, value))),
            read.Scan.SelectMany(axis => axis.Values.Select(value => (axis.Key, value))));
        Assert.Equal(program.Points.ToArray(), read.Points.ToArray());
        Assert.Equal(Scalars(program), Scalars(read));
        Assert.Equal(program.Emit.ToArray(), read.Emit.ToArray());
        Assert.Equal(program.Calibration?.Actual.ToArray(), read.Calibration?.Actual.ToArray());
        Assert.Equal(program.Calibration?.SlotNs, read.Calibration?.SlotNs);
        Assert.Equal(program.Input?.Description, read.Input?.Description);
        Assert.Equal(program.Calibration?.Expected.ToArray(), read.Calibration?.Expected.ToArray());
        Assert.Equal(program.Calibration?.Deviation, read.Calibration?.Deviation);
    }

    [Theory]
    [InlineData("transfer.json")]
    [InlineData("calibrate-beam-splitter.json")]
    [InlineData("round-trip.json")]
    public void MangledProgramsAreReadOrRefused(string name) =>
        Assert.InRange(
            Mangler.CountRefusals(File.ReadAllText(Repository.PathOf($"examples/{name}")), text =>
                ProgramFile.Read(JsonFile.Parse(text, name))),
            1,
            Mangler.Trials - 1);

    [Fact]
    public void AStateMadeInCodeIsWrittenWhole()
    {
        var pair = new PureState([3], TestStates.Skew.Amplitudes, [new Complex(1, -2)]).Beside(TestStates.Paper);
        var program = new QcstProgram(Protocol.Husimi)
        {
            Input = new InputState((1, pair), (3, PureState.Coherent(2).Beside(PureState.Vacuum))),
        };
        var read = ProgramFile.Read(JsonFile.Parse(ProgramFile.Write(program), null)).Input!;
        Assert.Equal([0.25, 0.75], read.Components.Select(part => part.Weight));
        Near.Equal(
            pair.CoherentOverlap(1, Complex.ImaginaryOne),
            read.Components[0].State.CoherentOverlap(1, Complex.ImaginaryOne),
            1e-14);
    }

    [Fact]
    public void ADensityMatrixBecomesAMixtureWithTheSameElements()
    {
        var state = StateFile.Read(JsonFile.Parse("""{"density_matrix": [[0.4, [0.1, 0.2]], [[0.1, -0.2], 0.6]]}""", null));
        Complex Element(int m, int n) =>
            state
                .Components.Select(part => part.Weight * part.State.Amplitudes[m] * Complex.Conjugate(part.State.Amplitudes[n]))
                .Aggregate(Complex.Add);
        Near.Equal(new Complex(0.1, 0.2), Element(0, 1), 1e-14);
        Near.Equal(0.6, Element(1, 1), 1e-14);
    }

    [Theory]
    [InlineData("""{"density_matrix": [[0.5, 0.9], [0.9, 0.5]]}""", "not a state")]
    [InlineData("""{"density_matrix": [[0.5, [0, 0.1]], [[0, 0.1], 0.5]]}""", "not a state")]
    [InlineData("""{"fock": [1], "coherent": 1}""", "exactly one key")]
    [InlineData("""{"coherant": 1}""", "Did you mean 'coherent'?")]
    [InlineData("""{"fock": []}""", "zero")]
    [InlineData("""{"cat": {"alpha": 0, "phase": 3.141592653589793, "size": 1}}""", "unknown key")]
    [InlineData("""{"modes": [{"thermal": 50}, {"thermal": 50}]}""", "limit")]
    public void ABadStateIsRefusedByName(string json, string cause) =>
        Assert.Contains(cause, Assert.Throws<QcstException>(() => StateFile.Read(JsonFile.Parse(json, "state.json"))).Message);

    [Fact]
    public void EveryGateSurvivesTheTextForm()
    {
        var builder = new CircuitBuilder();
        var (a, b, register, coin) = (
            builder.AddMode("a"),
            builder.AddAncilla("b[1]"),
            builder.AddRegister("r", 2),
            builder.AddRandomBit("coin"));
        var formula = new Formula(-1e-5) { Linear = [new("coin", 1e21)], Table = new(["coin"], [-0.11, 2]), Wrap = 6.5 };
        foreach (var info in GateInfo.All.Where(
            info => !info.WritesResult && info.Gate is not (Gate.Prepare or Gate.FeedPhase or Gate.Wait or Gate.Steer)))
        {
            ImmutableArray<Mode> modes = [a, b];
            var op = new Operation(
                info.Gate,
                register.Qubits[..(info.Qubits < 0 ? 2 : info.Qubits)],
                modes[..info.Modes],
                [.. new[] { -Math.PI, 2, 3 }[..info.Arguments]]);
            builder.If(coin, then => then.Add(op));
        }

        builder
            .Wait(200, register.Qubits, [b])
            .Add(StateMap.Steering(register.Qubits[0], a, [TestMaps.First, TestMaps.Second], coin.Name))
            .Prepare(register, 0.6, 0, new Complex(0, 0.8), 0)
            .Phase(register.Qubits[1], formula)
            .UnderTest("probe", gate => gate.Rotate(a, 1));
        _ = (builder.Measure(register.Qubits[0], "c[0]"), builder.Measure(b.P, "x"), builder.MeasurePhotons(a, "n"));
        var circuit = builder.Output("y", formula).Build();
        var read = ProgramFile.Read(JsonFile.Parse(ProgramFile.Write(QcstProgram.Of(circuit)), null)).Circuit!;
        Assert.Equal(circuit.ToString(), read.ToString());
        Assert.Equal(Enum.GetValues<Gate>(), read.Operations.Select(op => op.Gate).Distinct().Order());
    }
}
