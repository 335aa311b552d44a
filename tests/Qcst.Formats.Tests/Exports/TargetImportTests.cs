using Newtonsoft.Json.Linq;
using Qcst.Devices;
using Qcst.Files;
using static Qcst.Formats.Tests.ExportSamples;

namespace Qcst.Formats.Tests;

/// <summary>The configuration and the state are made up, in the shapes that the vendor's tools save.</summary>
public sealed class TargetImportTests : IDisposable
{
    private static readonly string Config = Repository.PathOf("tests/samples/lab/config.json");
    private static readonly string State = Repository.PathOf("tests/samples/lab/quam/state.json");
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AConfigurationGivesFrequenciesTheReadoutAndTheQubitsDrive()
    {
        var import = TargetImport.From(Config, "mine");
        var target = TargetOf(import);

        Assert.Equal((5.26e9, 6.66e9), (target.Modes[0].FrequencyHz, target.Qubits[0].FrequencyHz));
        Assert.Equal(480 + 220, target.Qubits[0].Readout!.DurationNs);

        // 0.125 V for 24 ns is half a Rabi cycle, and the line's signal of 1 is 0.45 V.
        Assert.Equal(0.5 / 24e-9 * 0.45 / 0.125, target.Channels[1].FullScaleHz, 1.0);

        // The mixer's first row has the length 1.1, and its offset leaves 0.45 V.
        Assert.Equal(0.81, (double)JObject.Parse(import.Json)["lab"]!["qua"]!["channels"]![Cavity]!["scale"]!);
        Assert.All(
            ["dispersive[0].chi_hz", "lab.qua.readouts.q0.threshold", "lab.qua.channels.cavity.drive.mixer"],
            field => Assert.Contains(import.Unknown, note => note.Field == field));
        Assert.Contains("dispersive[0].chi_hz", target.Sources.Single(source => source.Grade == "made up").Fields);
    }

    [Fact]
    public void TheExportAddsPulsesUnderTheLabsNamesAndCallsItsReadout()
    {
        var files = Verified("qua", Rounds(2), TargetOf(TargetImport.From(Config, "mine"))).Files;
        var added = JObject.Parse(files["qua/pulses.json"]);

        Assert.DoesNotContain("qua/config.json", files.Keys);
        Assert.Equal(["memory", "transmon"], added["elements"]!.Children<JProperty>().Select(element => element.Name));
        Assert.All(
            added["waveforms"]!.Concat(added["pulses"]!).Cast<JProperty>(), entry => Assert.StartsWith("qcst_", entry.Name));
        Assert.Contains(
            """measure("read", "rr", dual_demod.full("rotated_cos", "out1", "rotated_sin", "out2", value_m0)""",
            files["qua/program.py"]);
        Assert.Equal(["readouts.q0"], JObject.Parse(files["qua/settings.json"])["placeholders"]!.Values<string>());
    }

    [Fact]
    public void AQuamStateIsReadThroughItsReferences()
    {
        var target = TargetOf(TargetImport.From(State, "mine"));
        var files =
            Verified("qua", Rounds(1), target with { Qubits = [target.Qubits[0] with { Readout = new Readout(700) }] }).Files;

        Assert.Equal((5.26e9, 400), (target.Modes.Single().FrequencyHz, target.Modes[0].Coherence.T1Us));
        var qubit = target.Qubits.Single();
        Assert.Equal((6.66e9, -193e6, 60), (qubit.FrequencyHz, qubit.AnharmonicityHz, qubit.Coherence.T2Us));
        Assert.Equal((880, 0.01, 0.03), (qubit.Readout!.DurationNs, qubit.Readout.Error0, qubit.Readout.Error1));

        // The raised cosine has a mean of half its peak over 40 ns, and a microwave module's full output is a sample of 1.
        Assert.Equal(0.5 / 40e-9 * 0.9 / 0.125, target.Channels[1].FullScaleHz, 1.0);
        Assert.Contains("""measure("readout", "qA.resonator", demod.full("iw1", value_m0, "out1")""", files["qua/program.py"]);
        Assert.Contains("value_m0 > 0.0007", files["qua/program.py"]);
        Assert.Contains("""update_frequency("alice.xy", -60000000)""", files["qua/program.py"]);
    }

    [Theory]
    [InlineData("\"x180\"", "\"turn\"", "transmon", "drive", "Name one with --qubit")]
    [InlineData("\"operations\": {\"x180\"", "\"sticky\": {\"analog\": true}, \"operations\": {\"x180\"", "?", "?", "is sticky")]
    [InlineData("\"memory\"", "\"memory\\\")#\"", "?", "?", "cannot be a name")]
    [InlineData("[0.88, 0.66, 0, 1]", "[]", "?", "?", "there are 0 numbers")]
    [InlineData("\"elements\"", "\"things\"", "?", "?", "no element with a local oscillator")]
    public void AConfigurationThatCannotBeUsedIsRefusedWithItsCause(
        string first, string then, string second, string last, string cause)
    {
        string text = File.ReadAllText(Config)
            .Replace(first, then, StringComparison.Ordinal).Replace(second, last, StringComparison.Ordinal);
        string path = scratch.Write("config.json", text);

        var error = Assert.Throws<QcstException>(() => TargetImport.From(path, "mine"));

        Assert.Equal(path, error.File);
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void AMisspeltElementGetsTheNearestName() => Assert.Contains(
        "'memory'",
        Assert.Throws<QcstException>(() => TargetImport.From(Config, "mine", new() { Cavities = ["memroy"] })).Remedy);

    [Fact]
    public void PortsAndElementsCannotBeMixed() => Assert.Contains(
        "in the same way",
        Refusal("qua", Rounds(1), WiredWith(root => root["lab"]!["qua"]!["channels"]![Cavity] =
            JObject.FromObject(new { element = "memory", lo_hz = 5.2e9, mixer = "positive", scale = 0.9 }))));

    private static Target TargetOf(TargetImport import) => TargetFile.Read(JsonFile.Parse(import.Json, null));
}
