using System.Globalization;

namespace Qcst.Cli.Tests;

/// <summary>Data as labs hand it over, with no program.</summary>
public sealed class EstimateDataTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>
    /// These 400 shots of an even cat happen to look odd on six levels. They cannot tell, and the intervals must say so.
    /// </summary>
    [Fact]
    public void AFewShotsOfACatGiveIntervalsThatHoldIt()
    {
        var found =
            Tool.Succeed("estimate", "state", Data("cat-400-shots.csv"), "--input", State("""{"cat": 1.5}"""), "--json").Json;
        Assert.InRange((int)found["levels"]!, 8, 12);
        Assert.Contains("very different states fit", (string)found["warnings"]![0]!);
        Assert.Equal(1, (double)found["fidelity_interval"]![1]!);
        for (int n = 0; n < 7; n++)
        {
            double truth = n % 2 == 1 ? 0 : Math.Pow(2.25, n) / MathNet.Numerics.SpecialFunctions.Factorial(n) / Math.Cosh(2.25);
            Assert.InRange(truth, (double)found["interval_low"]![n]![n]![0]!, (double)found["interval_high"]![n]![n]![0]!);
        }
    }

    [Fact]
    public void AnExactDensityOfQGivesItsState()
    {
        var found =
            Tool.Succeed("estimate", "state", Data("q-density.npz"), "--input", State("""{"fock": [1, 0, 1]}"""), "--json").Json;
        Assert.InRange((double)found["fidelity"]!, 0.999, 1);
        Assert.Equal((0, 1681), ((int)found["shots"]!, (int)found["points"]!));
        Tool.Run("estimate", "gaussian", Data("q-density.npz")).AssertRefused("not samples");
    }

    /// <summary>A coherent state has the mean parity exp(−2|α − α₀|²) and the chance of vacuum exp(−|α − α₀|²).</summary>
    [Theory]
    [InlineData("parity", 2, 1)]
    [InlineData("q-points", 1, Math.PI)]
    public void UnnamedValuesAtThePaduaPointsGiveTheState(string measurement, double steepness, double unit)
    {
        var rows = Tool.Succeed("estimate", "padua-points", "--degree", "16", "--half-width", "2.5").Out.Trim().Split('\n')
            .Skip(1).Select(line =>
        {
            double[] point = [.. line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            double value = 0.7 * Math.Exp(-steepness * (new Complex(point[0], point[1]) - new Complex(0.3, -0.5)).Norm()) / unit;
            return FormattableString.Invariant($"{line},{value}\n");
        });
        string wanted = State("""{"coherent": [0.3, -0.5]}""");
        string[] estimate = ["estimate", "state", scratch.Write("points.csv", string.Concat(rows)), "--input", wanted];
        Tool.Run(estimate).AssertRefused("--measurement");

        string plot = scratch.PathOf("plot.svg");
        var found = Tool.Succeed([.. estimate, "--measurement", measurement, "--json", "--plot", plot]).Json;
        Assert.InRange((double)found["fidelity"]!, 0.999, 1);
        Assert.Equal(0.7, (double)found["contrast"]!, 0.002);
        Assert.Superset(
            new HashSet<string> { "Data", "Fit", "Residuals", "Wanted state" },
            SvgText.Labels(File.ReadAllText(plot)).ToHashSet());
        Assert.Contains(SvgText.Labels(File.ReadAllText(plot)), label => label.StartsWith("Fidelity ", StringComparison.Ordinal));

        var mirrored = Tool.Succeed([.. estimate, "--measurement", measurement, "--contrast", "0.7", "--conjugate"]);
        Assert.Contains("With the opposite sign of phase, the fidelity would be", mirrored.Error);
        Assert.Contains("0.7, as given", mirrored.Out);
    }

    [Fact]
    public void AHeraldColumnSelectsShotsOrIsLeftOut()
    {
        string build = scratch.PathOf("build");
        Tool.Succeed("compile", Tool.Example("quadrature.json"), "--target", "eickbusch-2022", "--out", build);
        string[] estimate = ["estimate", "state", Data("with-herald.npz"), "--program", build, "--levels", "3"];
        Assert.Contains("--keep herald=0", Tool.Succeed(estimate).Out);
        Assert.Contains("from 500 shots; 100.0% of the file was kept", Tool.Succeed([.. estimate, "--keep", "herald=0"]).Out);
        Assert.Contains("may be biased", Tool.Succeed([.. estimate, "--keep", "x_0=0"]).Error);
    }

    [Theory]
    [InlineData("--keep herald", "such as herald=0")]
    [InlineData("--threshold high", "Give a number")]
    [InlineData("--threshold 0.1", "Give --program")]
    [InlineData("--measurement homodyne", "quadrature")]
    [InlineData("--contrast 0.9", "these are samples")]
    [InlineData("--contrast 90", "from 0.01 to 1")]
    [InlineData("--device eickbusch-2022", "Give --program")]
    [InlineData("--draws -1", "from 0 to")]
    public void BadOptionsNameTheirCause(string options, string words) =>
        Tool.Run(["estimate", "state", Data("cat-400-shots.csv"), .. options.Split(' ')]).AssertRefused(words);

    private static string Data(string name) => Repository.PathOf($"tests/Qcst.Cli.Tests/Data/{name}");

    private string State(string json) => scratch.Write("state.json", json);
}
