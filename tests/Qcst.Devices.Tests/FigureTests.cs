using Newtonsoft.Json.Linq;
using Qcst.Files;

namespace Qcst.Devices.Tests;

/// <summary>Figures by their paths, and their uncertainties.</summary>
public class FigureTests
{
    private const string Chi = "dispersive[0].chi_hz", Kerr = "modes[0].kerr_hz", Turn = "qubits[0].readout.mode_phases.cavity_b";

    private static readonly Target Cavities =
        TargetFile.Load("dispersive-cavities") with { CrossKerr = [new("cavity_a", "cavity_b", -3)] };

    [Fact]
    public void EachPathLeadsToItsFigureInTheFile()
    {
        var figures = TargetFigures.Of(Cavities);
        var changed = figures.Index().Aggregate(Cavities, (target, each) => each.Item.With(target, Marker(each.Index)));

        var json = JObject.Parse(TargetFile.Write(changed));
        var read = TargetFile.Read(JsonFile.Parse(json.ToString(), null));

        Assert.All(figures.Index(), each => Assert.Equal(Marker(each.Index), (double?)json.SelectToken(each.Item.Path)));
        Assert.Equal(figures.Select((_, k) => (double?)Marker(k)), TargetFigures.Of(read).Select(figure => figure.Value));

        static double Marker(int index) => 0.25 + (index / 1024.0);
    }

    [Fact]
    public void DrawnDevicesHaveTheStatedSpreadAndCorrelation()
    {
        var target = With($$"""
            {"uncertainties": {"{{Chi}}": 40, "{{Kerr}}": 0.2, "{{Turn}}": 0.01, "qubits[0].t1_us": 500},
             "correlations": {"fields": ["{{Kerr}}", "{{Chi}}"], "matrix": [[1, -0.8], [-0.8, 1]] } }
            """);
        var (spread, random) = (new TargetSpread(TargetFile.Read(JsonFile.Parse(TargetFile.Write(target), null))), new Random(1));

        Target Draw() => spread.At([.. spread.Figures.Select(_ => NormalDraw.From(random.NextDouble(), random.NextDouble()))]);
        var drawn = Enumerable.Range(0, 2000).Select(_ => Draw()).ToList();

        var errors = drawn.ConvertAll(device => (Chi: device.Dispersive[0].ChiHz + 30_000, Kerr: device.Modes[0].KerrHz + 1));
        Assert.Equal(40, Math.Sqrt(errors.Average(error => error.Chi * error.Chi)), 2.0);
        Assert.Equal(-0.8 * 40 * 0.2, errors.Average(error => error.Chi * error.Kerr), 0.7);
        Assert.Contains(spread.Figures, figure => figure.Path == $"{Turn}[1]");
        Assert.All(drawn.Select(device => device.Qubits[0].Coherence), qubit =>
            Assert.InRange(qubit.T2Us!.Value, 1, 2 * qubit.T1Us!.Value));
    }

    [Theory]
    [InlineData("""{"uncertainties": {"dispersive[0].chi": 1}}""", "not a measurable figure")]
    [InlineData("""{"uncertainties": {"modes[0].t2_us": 1}}""", "gives no value")]
    [InlineData("""{"uncertainties": {"modes[0].kerr_hz": -1}}""", "below the limit")]
    [InlineData("""{"correlations": {"fields": ["modes[0].kerr_hz"], "matrix": [[1, 0]]}}""", "not 1 by 1")]
    [InlineData(
        """
        {"correlations": {"fields": ["modes[0].kerr_hz", "modes[1].kerr_hz", "cross_kerr[0].kerr_hz"],
         "matrix": [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]}}
        """,
        "negative eigenvalue")]
    [InlineData("""{"cross_kerr": [{"modes": ["cavity_a", "cavity_a"], "kerr_hz": 1}]}""", "two different modes")]
    public void AFaultyKeyIsNamed(string keys, string cause) =>
        Assert.Contains(cause, Assert.Throws<QcstException>(() => With(keys)).Cause);

    private static Target With(string keys)
    {
        var json = JObject.Parse(TargetFile.Write(Cavities));
        json.Merge(JObject.Parse(keys));
        return TargetFile.Read(JsonFile.Parse(json.ToString(), null));
    }
}
