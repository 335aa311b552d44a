using Newtonsoft.Json.Linq;

namespace Qcst.Cli.Tests;

public sealed class EstimateTests : IDisposable
{
    private const string Skew = """{"fock": [0.6, 0.48, [0, 0.64]]}""";

    private readonly ScratchFolder scratch = new();

    private string Build => scratch.PathOf("build");

    private string Shots => scratch.PathOf("shots.csv");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("rotation", "longitudinal-12", "theta", 0.83, null, 0)]
    [InlineData("beam-splitter", "two-cavity", "theta", 1.55, "phi", 0.32)]
    [InlineData("squeezing", "longitudinal-12", "r", 0.35, "theta", 0.9)]
    [InlineData("displacement", "longitudinal-12", "alpha.re", 0.45, "alpha.im", -0.3)]
    public void EachCalibrationExampleFindsItsGate(string gate, string target, string first, double a, string? second, double b)
    {
        Tool.Succeed("compile", Tool.Example($"calibrate-{gate}.json"), "--target", target, "--out", Build);
        Tool.Succeed("run", Build, "--shots", "100", "--raw", "--out", Shots);
        var found = Tool.Succeed("estimate", gate, Shots, "--program", Build, "--json").Json;
        Assert.Equal(100, (int)found["shots"]!);
        foreach (var (name, truth) in new[] { (first, a), (second, b) }.Where(pair => pair.Item1 is not null))
        {
            var estimate = found.SelectToken(name!)!;
            Assert.InRange((double)estimate["standard_error"]!, 1e-4, 0.05);
            Assert.Equal(truth, (double)estimate["value"]!, 3.5 * (double)estimate["standard_error"]!);
        }

        Tool.Run("estimate", "state", Shots, "--program", Build).AssertRefused($"calibrate-{gate}");
    }

    [Fact]
    public void TheCompiledPovmRemovesTheBiasOfACoarseProgram()
    {
        Compile(
            $""" "input": {Skew}, "protocol": "husimi", "bits": 3, "spacing": 0.8, "window": "uniform" """,
            "longitudinal-12");
        Tool.Succeed("run", Build, "--shots", "4000", "--out", Shots);
        var found = Tool.Succeed("estimate", "state", Shots, "--program", Build, "--pure", "--json").Json;
        Assert.Equal("compiled", (string?)found["measurement"]);
        Assert.InRange((double)found["fidelity"]!, 0.99, 1);
        Assert.Equal(0.6 * -0.64, (double)found["density_matrix"]![0]![2]![1]!, 0.04);
        Assert.Empty(found["warnings"]!);

        var naive = Tool.Succeed(
            "estimate",
            "state",
            Shots,
            "--input",
            scratch.Write("state.json", Skew),
            "--pure",
            "--json").Json;
        Assert.InRange((double)naive["fidelity"]!, 0, 0.95);

        File.AppendAllText(Shots, "0.123,0.456\n");
        Tool.Run("estimate", "state", Shots, "--program", Build).AssertRefused("shots.csv", "another program");
    }

    [Fact]
    public void TheNoisyPovmExplainsWhatTheIdealOneCannot()
    {
        var target = JObject.Parse(File.ReadAllText(Repository.PathOf("tests/reference/one-transmon.target.json")));
        target.Descendants().OfType<JProperty>().Where(field => field.Name is "t1_us" or "t2_us" or "thermal_population").ToList()
            .ForEach(field => field.Remove());
        (target["qubits"]![0]!["readout"]!["error_0"], target["qubits"]![0]!["readout"]!["error_1"]) = (0.1, 0.1);
        Compile(
            """ "input": {"fock": [1]}, "protocol": "quadrature", "bits": 3, "spacing": 0.4 """,
            scratch.Write("t.json", target.ToString()));
        Tool.Succeed("run", Build, "--noise", "--shots", "2000", "--out", Shots);
        string[] estimate = ["estimate", "state", Shots, "--program", Build, "--levels", "1", "--json"];
        var (noisy, ideal) = (Tool.Succeed([.. estimate, "--noise"]), Tool.Succeed(estimate));
        Assert.Equal("noisy", (string?)noisy.Json["measurement"]);
        Assert.DoesNotContain("No state", noisy.Error);
        Assert.Contains("No state", ideal.Error);
    }

    [Fact]
    public void OneShotGivesAnAmplitudeAndARotation()
    {
        string shot = scratch.Write("shot.csv", "Re,Im\n0,-20\n");
        Assert.Equal(
            """
            coherent, from 1 shot

                  estimate  error   95% interval
              re  0.00      ± 0.71  -1.39 to 1.39
              im  -20.00    ± 0.71  -21.39 to -18.61

            """,
            Tool.Succeed("estimate", "coherent", shot).Out);
        Assert.Equal(
            -Math.PI / 2,
            (double)Tool.Succeed("estimate", "rotation", shot, "--probe", "-20,0", "--json").Json["theta"]!["value"]!,
            1e-12);
    }

    [Fact]
    public void AThermalStateIsSeenToBeWideAndMixed()
    {
        string program = Program(""" "input": {"thermal": 0.5}, "protocol": "husimi", "bits": 4, "spacing": 0.38 """);
        Tool.Succeed("run", program, "--shots", "3000", "--out", Shots);
        var found = Tool.Succeed("estimate", "gaussian", Shots, "--json").Json;
        Assert.Equal(1, (double)found.SelectToken("quadratures.covariance[1][1].value")!, 0.15);
        Assert.Contains("cov q, p", Tool.Succeed("estimate", "gaussian", Shots).Out);
        Assert.Contains("warning: A pure state does not fit", Tool.Succeed("estimate", "state", Shots, "--pure").Error);
        Assert.Contains("of the best possible", Tool.Succeed("estimate", "state", Shots).Out);
    }

    [Theory]
    [InlineData("re,im\n1,2\n", "state", "too few shots")]
    [InlineData("re,im\n1,2\nNaN,0\n", "coherent", "NaN")]
    [InlineData("a,b\n1,2\n", "gaussian", "'a', 'b'")]
    [InlineData("re,im\n1,2\n", "rotation", "--probe")]
    [InlineData("re,im\n1,2\n", "rotation --probe 1+i", "RE,IM")]
    [InlineData("re,im\n1,2\n", "beam-splitter --probe 1", "2 coherent probes")]
    [InlineData("re,im\n1,2\n", "state --noise", "--program")]
    [InlineData("re,im\n1,2\n", "state --pure --mixed", "either")]
    [InlineData("re,im\n1,2\n", "state --levels 0", "levels")]
    [InlineData("re,im\n1,2\n", "coherent --pure", "--pure")]
    public void BadInputNamesItsCause(string data, string arguments, string cause) =>
        Tool.Run(["estimate", .. arguments.Split(' ')[..1], scratch.Write("data.csv", data), .. arguments.Split(' ')[1..]])
            .AssertRefused(cause);

    private string Program(string fields) =>
        scratch.Write("program.json", $$"""{"format": "qcst-program", "version": 1, "tolerance": 0.9, {{fields}} }""");

    [Theory]
    [InlineData(2, 0.62, true)]
    [InlineData(5, 0.28, false)]
    public void ACircuitThatMovesTheMeanPastItsErrorBarIsNamed(int bits, double spacing, bool warns)
    {
        string sizes = FormattableString.Invariant($""" "bits": {bits}, "spacing": {spacing} """);
        Compile($$""" "input": {"coherent": [0.9, -0.4]}, "protocol": "husimi", {{sizes}} """, "longitudinal-12");
        Tool.Succeed("run", Build, "--level", "gate", "--shots", "2e4", "--out", Shots);
        var run = Tool.Succeed("estimate", "coherent", Shots, "--program", Build);
        Assert.Equal(warns, run.Error.Contains("the compiled circuit itself moves the mean", StringComparison.Ordinal));
    }

    [Fact]
    public void RawBitsAreNotTakenForAmplitudesAndTwoUnnamedColumnsAre()
    {
        string bits = scratch.Write("bits.csv", "re_0,re_1,im_0,im_1\n0,1,1,0\n1,1,0,0\n0,0,0,1\n1,0,1,1\n");
        Tool.Run("estimate", "coherent", bits).AssertRefused("raw bits");

        string plain = scratch.Write("plain.csv", string.Concat(Enumerable.Repeat("0.5,-2.25\n1.5,-0.75\n", 10)));
        var found = Tool.Succeed("estimate", "gaussian", plain, "--json").Json.ToString();
        Assert.Contains("-1.5", found);
        Tool.Run("estimate", "state", plain).AssertRefused("header line");
    }

    private void Compile(string fields, string target) =>
        Tool.Succeed("compile", Program(fields), "--target", target, "--out", Build);
}
