using Qcst.Emulation;

namespace Qcst.Formats.Tests;

public class QSharpReaderTests
{
    [Fact]
    public void TheLibraryIsTheNewestListedEdition() =>
        Assert.Equal(QSharpLibrary.Editions[^1].Digest, QSharpLibrary.Digest(QSharpLibrary.Text, QSharpLibrary.Editions[^1]));

    [Fact]
    public void EveryCallReadsBackAsTheGateThatItWasWrittenFor()
    {
        var builder = new CircuitBuilder();
        var (lone, register, mode) = (builder.AddQubit("Use"), builder.AddRegister("r", 3), builder.AddMode("a"));
        var coin = builder.AddRandomBit("let");
        builder.Prepare(register, 0.1, 0.3, new Complex(0, 0.5), 0.2, -0.4, 0, new Complex(0.3, 0.6), 0).H(lone);
        Gate[] onModes = [Gate.Acd, Gate.AcdStar, Gate.Cd, Gate.Ecd, Gate.Displace, Gate.Rotate, Gate.ConditionalRotate];
        var written = GateInfo.All.Where(info =>
            info is { Invert: not null, Gate: not Gate.Release } && (info.Modes == 0 || onModes.Contains(info.Gate)));
        foreach (var (index, info) in written.Index())
        {
            ImmutableArray<Qubit> qubits = [.. register.Qubits.Skip(index % 2), lone];
            var op = new Operation(
                info.Gate,
                qubits[..(info.Qubits < 0 ? 2 + (index % 2) : info.Qubits)],
                info.Modes == 0 ? [] : [mode],
                [.. new[] { 0.3, -0.2, 0.9 }[..info.Arguments]]);
            builder.Add(index % 3 == 0 ? op with { Condition = coin } : op);
        }

        var bit = builder.Wait(100, [lone], [mode]).Wait(8, [], [mode]).Measure(lone, "c[0]");
        var formula = new Formula(0.2) { Linear = [new("let", 0.7)], Table = new(["c[0]", "let"], [0.1, 1.1, -2, 3]), Wrap = 4 };
        var circuit =
            builder.Phase(register.Qubits[1], formula).If(bit, body => body.H(register.Qubits[1])).Output("y", formula).Build();

        var files = QSharpProject.Emit(circuit, TestStates.Skew);
        var meaning = QSharpReader.Read(path => files[path], "");
        var read = OriginalNames.Restore(meaning.Circuit, circuit, []);
        Assert.Equal(circuit.Qubits.ToList(), read.Qubits);
        Assert.Equal(2, read.Operations.Count(op => op.Gate == Gate.Wait));
        Assert.Equal(formula.ToString(), read.Outputs.Single(output => output.Name == "y").Value.ToString());
        var wanted = GateEmulator.FinalStates(circuit, TestStates.Skew);
        var found = GateEmulator.FinalStates(read, meaning.Input.Components[0].State);
        Assert.Equal(
            1, wanted.Zip(found).Sum(pair => Math.Sqrt(pair.First.State.Fidelity(pair.Second.State, [0, 1, 2, 3]))), 1e-9);
        Assert.Contains("qcst_wait_mode", Qdk.Qir(files, "adaptive_ri"));
    }

    [Fact]
    public void DamagedTextIsRefusedOrReadAndNeverBreaksTheReader()
    {
        string root = Repository.PathOf("tests/samples/v1/calibration/qsharp/");
        var random = new Random(11);
        int refused = 0;
        foreach (string file in new[] { "src/Main.qs", "src/Input.qs", "src/Slots.qs", "src/Tables.qs" })
        {
            string[] tokens = [.. QSharpTokens.Split(File.ReadAllText(root + file))];
            for (int trial = 0; trial < 60; trial++)
            {
                string[] damaged = [.. tokens];
                damaged[random.Next(tokens.Length)] = trial % 2 == 0 ? "" : tokens[random.Next(tokens.Length)];
                var error = Record.Exception(() =>
                    QSharpReader.Read(path => path == file ? string.Join(' ', damaged) : Files.TextFile.Read(root + path), ""));
                Assert.True(error is null or QcstException, error?.ToString());
                refused += error is null ? 0 : 1;
            }
        }

        Assert.InRange(refused, 180, 240);
    }
}
