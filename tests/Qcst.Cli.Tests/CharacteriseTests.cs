using Newtonsoft.Json.Linq;
using NJsonSchema;
using Qcst.Devices;

namespace Qcst.Cli.Tests;

/// <summary>One short round on an emulated device with no noise, and what becomes of its file in a lab.</summary>
public sealed class CharacteriseTests(CharacteriseTests.Round round) : IClassFixture<CharacteriseTests.Round>
{
    [Fact]
    public async Task ARoundFindsTheDeviceAndWritesValidFiles()
    {
        string path = round.Scratch.PathOf("fitted.json");

        var run = Tool.Succeed("characterize", "fit", round.Plan, round.Data, "--out", path, "--json");

        var fitted = TargetFile.Load(path);
        Assert.Equal(-34000, fitted.Dispersive[0].ChiHz, 4 * fitted.Uncertainties["dispersive[0].chi_hz"]);
        Assert.Equal(5260002000, fitted.Modes[0].FrequencyHz, 4 * fitted.Uncertainties["modes[0].frequency_hz"]);
        Assert.InRange(fitted.Uncertainties["dispersive[0].chi_hz"], 1, 200);
        Assert.Equal("measured", fitted.Sources.Single(source => source.Fields.Contains("dispersive[0].chi_hz")).Grade);

        // Nothing decayed, so there is no T1 to report.
        Assert.Equal(50, fitted.Qubits[0].Coherence.T1Us);
        Assert.DoesNotContain("qubits[0].t1_us", fitted.Uncertainties.Keys);
        Assert.Contains("out-and-back", File.ReadAllText(round.Scratch.PathOf("fitted.html")));
        foreach (string text in new[] { run.Out, File.ReadAllText(path),
            File.ReadAllText(Path.Combine(round.Plan, "plan.json")) })
        {
            var schema =
                await JsonSchema.FromFileAsync(Repository.PathOf($"schemas/{JObject.Parse(text)["format"]}.schema.json"));
            Assert.Empty(schema.Validate(text));
        }
    }

    [Fact]
    public void DataFromAnotherPlanAreRefused() =>
        Fit(row => ["12345", .. row[1..]]).AssertRefused("from another plan, number 12345");

    [Fact]
    public void AMissingExperimentIsNamed() =>
        Fit(row => row[1] == "9" ? null : row).AssertRefused("out-and-back on 'cavity' with 'q0' is missing");

    [Fact]
    public void SwappedLabelsAreNamed() =>
        Fit(row => [.. row[..3], .. row[3..].Select(bit => bit == "0" ? "1" : "0")]).AssertRefused("labels are swapped");

    [Fact]
    public void TooFewShotsAreRefused() =>
        Tool.Run("characterise", "plan", "--target", "eickbusch-2022", "--shots", "500", "--out", round.Scratch.PathOf("few"))
            .AssertRefused("500 shots are too few");

    [Fact]
    public void ThePageDoesNotReplaceTheNewTarget() =>
        Tool.Run("characterise", "fit", round.Plan, round.Data, "--out", round.Scratch.PathOf("both.html"))
            .AssertRefused("would replace the new target");

    private Tool Fit(Func<string[], string[]?> edit)
    {
        string[] lines = File.ReadAllLines(round.Data);
        var rows = lines.Skip(1).Select(line => edit(line.Split(','))).OfType<string[]>().Select(row => string.Join(',', row));
        string edited = round.Scratch.Write("edited.csv", string.Join('\n', rows.Prepend(lines[0])));
        return Tool.Run("characterise", "fit", round.Plan, edited, "--out", round.Scratch.PathOf("refused.json"));
    }

    public sealed class Round : IDisposable
    {
        public Round()
        {
            var rough = TargetFile.Load("eickbusch-2022");
            var device = rough with
            {
                Modes = [rough.Modes[0] with { FrequencyHz = 5260002000 }],
                Dispersive = [rough.Dispersive[0] with { ChiHz = -34000 }],
            };
            Tool.Succeed("characterise", "plan", "--target", "eickbusch-2022", "--shots", "30000", "--out", Plan);
            Tool.Succeed("run", Plan, "--device", Scratch.Write("device.json", TargetFile.Write(device)), "--out", Data);
        }

        public string Plan => Scratch.PathOf("plan");

        public string Data => Scratch.PathOf("data.csv");

        internal ScratchFolder Scratch { get; } = new();

        public void Dispose() => Scratch.Dispose();
    }
}
