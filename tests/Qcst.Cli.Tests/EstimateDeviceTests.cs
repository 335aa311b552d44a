using Newtonsoft.Json.Linq;

namespace Qcst.Cli.Tests;

/// <summary>Estimates that depend on what is known of the device.</summary>
public sealed class EstimateDeviceTests : IDisposable
{
    private const string Quadratures = """
        "protocol": "quadrature", "bits": 3, "spacing": 0.7, "window": "uniform", "tolerance": 0.9,
        "input": {"fock": [0.6, 0.48, [0, 0.64]]}, "scan": {"angle": [0, 0.63, 1.26, 1.88, 2.51]}
        """;

    private readonly ScratchFolder scratch = new();

    private string Build => scratch.PathOf("build");

    private string Shots => scratch.PathOf("shots.csv");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AScanOnAnotherDeviceIsMendedByNamingItOrCoveredByTheUncertainties()
    {
        // The true cavity drive is 4% stronger than the target says.
        string device = Target("device", target => target["channels"]![0]!["full_scale_hz"] = 416e6);
        Compile(Quadratures, Target("target", _ => { }));
        Tool.Succeed("run", Build, "--device", device, "--shots", "200000", "--raw", "--out", Shots);
        const double Photons = 0.2304 + (2 * 0.4096);

        var exact = Estimate("state", "--pure", "--levels", "3");
        Assert.Contains("assume an exact target", (string)exact["notes"]![0]!);
        Assert.False(Holds(exact["mean_photons_interval"]!, Photons));
        Assert.False(Holds(exact["fidelity_interval"]!, 1));

        var named = Estimate("state", "--pure", "--levels", "3", "--device", device);
        Assert.InRange((double)named["fidelity"]!, 0.999, 1);
        Assert.True(Holds(named["mean_photons_interval"]!, Photons));

        string doubted =
            Target("doubted", target => target["uncertainties"] = new JObject { ["channels[0].full_scale_hz"] = 16e6 });
        var unsure = Estimate("state", "--pure", "--levels", "3", "--device", doubted);
        Assert.Equal((double)exact["fidelity"]!, (double)unsure["fidelity"]!);
        Assert.True(Holds(unsure["mean_photons_interval"]!, Photons));
        Assert.True(Holds(unsure["fidelity_interval"]!, 1));
        Assert.Contains("include the device's uncertainties", (string)unsure["notes"]![0]!);
        Tool.Run("estimate", "coherent", Shots, "--program", Build).AssertRefused("--keep angle=");
    }

    [Fact]
    public void AnUncertainFigureWidensAnAmplitudeByTheShiftThatItCauses()
    {
        const string Drive = "channels[0].full_scale_hz";
        string target = Target("target", target => target["uncertainties"] = new JObject { [Drive] = 8e6 });
        Compile(""" "protocol": "husimi", "input": {"coherent": [0.5, -0.3]}, "tolerance": 0.25 """, target);
        Tool.Succeed("run", Build, "--shots", "10000", "--out", Shots);
        var (widened, plain) = (Estimate("coherent")["amplitudes"]![0]!, Estimate("coherent", "--draws", "0")["amplitudes"]![0]!);

        string stronger = Target("stronger", device => device["channels"]![0]!["full_scale_hz"] = 408e6);
        var (nominal, moved) = (Outcomes(), Outcomes("--device", stronger));
        foreach (var (axis, part) in "re,im".Split(',').Index())
        {
            double Variance(JToken estimate) => Math.Pow((double)estimate[part]!["standard_error"]!, 2);
            double Mean(JToken outcomes) => outcomes.Sum(outcome => (double)outcome["p"]! * (double)outcome["values"]![axis]!);
            double shift = Math.Abs(Mean(moved) - Mean(nominal));
            Assert.InRange(Math.Sqrt(Variance(widened) - Variance(plain)) / shift, 0.7, 1.3);
        }

        JToken Outcomes(params string[] options) =>
            Tool.Succeed(["run", Build, "--exact", "--json", .. options]).Json["outcomes"]!;
    }

    [Fact]
    public void APreparedStateIsEstimatedAsItWasPrepared()
    {
        Compile(Quadratures + """, "prepare": true, "prepare_layers": 4 """, Target("target", _ => { }));
        Tool.Succeed("run", Build, "--shots", "20000", "--out", Shots);
        var found = Estimate("state");
        Assert.InRange((double)found["fidelity"]!, 0.95, 1);
        Assert.Equal(0.6 * -0.64, (double)found["density_matrix"]![0]![2]![1]!, 0.05);
    }

    [Fact]
    public void AScanIsSelectedByItsHeraldAndFittedUnderNoise()
    {
        Compile(
            Quadratures + """, "herald": true """, Target("noisy", target => target["qubits"]![0]!["readout"]!["error_0"] = 0.1));
        Tool.Succeed("run", Build, "--noise", "--shots", "20000", "--raw", "--out", Shots);
        var found = Estimate("state", "--noise", "--levels", "3", "--keep", "herald=0");
        Assert.Equal(0.9, (double)found["kept_share"]!, 0.01);
        Assert.InRange((double)found["fidelity"]!, 0.97, 1);
        Assert.Empty(found["warnings"]!);
    }

    private static bool Holds(JToken interval, double value) => (double)interval[0]! <= value && value <= (double)interval[1]!;

    private JObject Estimate(string estimator, params string[] options) =>
        Tool.Succeed(["estimate", estimator, Shots, "--program", Build, "--json", .. options]).Json;

    private string Target(string name, Action<JObject> change)
    {
        var target = JObject.Parse(File.ReadAllText(Repository.PathOf("tests/reference/one-transmon.target.json")));
        change(target);
        return scratch.Write($"{name}.json", target.ToString());
    }

    private void Compile(string fields, string target) => Tool.Succeed(
        "compile",
        scratch.Write("program.json", $$"""{"format": "qcst-program", "version": 1, {{fields}} }"""),
        "--target",
        target,
        "--out",
        Build);
}
