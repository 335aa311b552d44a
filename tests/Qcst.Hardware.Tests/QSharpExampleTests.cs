using System.Reflection;
using System.Text.RegularExpressions;
using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware.Tests;

/// <summary>The Q# of whole programs, as <c>compile</c> writes it, in the real QDK.</summary>
public class QSharpExampleTests
{
    public static TheoryData<string, string> Examples
    {
        get
        {
            TheoryData<string, string> examples = [];
            examples.Add("husimi.json", "eickbusch-2022");
            examples.Add("husimi.json", "dispersive-pair");
            foreach (string path in Directory.GetFiles(Repository.PathOf("examples")).Order(StringComparer.Ordinal))
            {
                string text = File.ReadAllText(path);
                if (text.Contains("\"qcst-program\"", StringComparison.Ordinal)
                    || path.EndsWith(".qasm", StringComparison.Ordinal))
                {
                    examples.Add(
                        Path.GetFileName(path),
                        text.Contains("two-cavity", StringComparison.Ordinal) ? "two-cavity"
                        : text.Contains("\"wigner\"", StringComparison.Ordinal) ? "eickbusch-2022"
                        : "longitudinal-12");
                }
            }

            return examples;
        }
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void AnExampleTypeChecksAndGivesQirWithItsDisplacements(string example, string target)
    {
        var (program, circuit) = Lower(example, target);
        var files = FolderFiles.QSharp(program, circuit);

        string qir = Qdk.Qir(files, Regex.Match(files["src/Main.qs"], @"QIR profile: (\w+)").Groups[1].Value);

        int displacements = circuit.Operations.Where(op => op.Gate is Gate.Acd or Gate.AcdStar or Gate.Cd or Gate.Ecd)
            .Sum(op => op.Qubits.Length);
        int turns = circuit.Operations.Count(op => op.Gate == Gate.ConditionalRotate);
        Assert.NotEqual(0, displacements + turns);
        Assert.Equal(turns, Regex.Count(qir, @"call void @qcst_conditional_rotate\("));
        Assert.Equal(displacements, Regex.Count(qir, @"call void @qcst_cd\("));
        Assert.Equal(program.Calibration is null ? 0 : 1, Regex.Count(qir, @"call void @qcst_slot_under_test\("));
        Assert.Contains($"\"required_num_qubits\"=\"{circuit.Qubits.Length}\"", qir);
        Assert.Equal("()", Qdk.Run(files, "{ let _ = Main.Main; }")[0].Value);
    }

    [Fact]
    public void TheCSharpExampleVerifiesAndGivesQir()
    {
        using var scratch = new ScratchFolder();

        Assert.Equal(0, Assembly.Load("CustomCircuit").EntryPoint!.Invoke(null, [new[] { scratch.Root }]));

        string project = scratch.PathOf("qsharp");
        var files = Directory.GetFiles(project, "*", SearchOption.AllDirectories)
            .ToImmutableSortedDictionary(path => Path.GetRelativePath(project, path).Replace('\\', '/'), File.ReadAllText);
        int bits = CompiledFolder.Load(scratch.Root).Program.Bits!.Value;
        Assert.Equal(2 * bits, Regex.Count(Qdk.Qir(files, "adaptive_ri"), @"call void @qcst_cd\("));
    }

    [Theory]
    [InlineData("husimi", 2, 0.7)]
    [InlineData("husimi", 3, 0.5)]
    [InlineData("quadrature", 3, 0.5)]
    public void TheSimulatorMatchesTheEmulator(string protocol, int bits, double spacing)
    {
        string text = FormattableString.Invariant($$"""
            { "format": "qcst-program", "version": 1, "protocol": "{{protocol}}", "bits": {{bits}}, "spacing": {{spacing}},
              "input": { "fock": [0.6, 0.48, [0, 0.64]] } }
            """);
        var (program, circuit) = Lower(ProgramSource.Read(text, "a.json", null, false)[0], TargetFile.Load("longitudinal-12"));
        var measurements = circuit.Operations.Where(op => op.Gate == Gate.Measure)
            .ToDictionary(op => op.Result!, op => op.Qubits[0].Index);
        var files = FolderFiles.QSharp(program, circuit);

        // Without its measurements, the final state gives exact probabilities.
        string main = Regex.Replace(files["src/Main.qs"], @"= M\(.*\)", "= Zero")
            .Replace("// Std.", "Std.", StringComparison.Ordinal);
        var state = Qdk.Run(files.SetItem("src/Main.qs", main))[0].State;

        Assert.All(GateEmulator.Exact(circuit, program.Input!).Outcomes, outcome => Assert.Equal(
            outcome.Probability, state.Where((_, index) => Gives(index, outcome.Values)).Sum(Phasor.Norm), 1e-6));

        bool Gives(int index, ImmutableArray<double> values) => circuit.Outputs.Zip(values)
            .All(pair => Math.Abs(pair.First.Value.Evaluate(bit => (index >> measurements[bit]) & 1) - pair.Second) < 1e-6);
    }

    [Fact]
    public void TheOneTransmonProgramRunsAndFindsItsInput()
    {
        var (program, circuit) = Lower("husimi.json", "eickbusch-2022");
        var alpha = new Complex(1.5, -1.5);

        var shots = Qdk.Run(FolderFiles.QSharp(program with { Input = PureState.Coherent(alpha) }, circuit), shots: 16);

        // Q has a deviation of 0.71 on each axis, so this is more than five standard errors.
        Assert.Single(circuit.Qubits);
        Assert.Equal(alpha.Real, shots.Average(shot => shot.Numbers[0]), 1.2);
        Assert.Equal(alpha.Imaginary, shots.Average(shot => shot.Numbers[1]), 1.2);
    }

    private static (QcstProgram Program, Circuit Circuit) Lower(string example, string targetName)
    {
        var target = TargetFile.Load(targetName);
        return Lower(ProgramSource.Load(Repository.PathOf($"examples/{example}"), target)[0], target);
    }

    private static (QcstProgram Program, Circuit Circuit) Lower(QcstProgram program, Target target)
    {
        var chosen = Toolchain.Sized(program, target);
        return (chosen, Pipeline.Registers(chosen, target));
    }
}
