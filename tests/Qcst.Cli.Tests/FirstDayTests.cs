using System.Globalization;
using Newtonsoft.Json.Linq;
using Qcst.Hardware;

namespace Qcst.Cli.Tests;

/// <summary>
/// The steps of docs/first-day.md. The interpreter stands in for the instrument's timing and the emulator for the device, and the
/// tool is given only files in the shapes that QUA and its runner save.
/// </summary>
public sealed class FirstDayTests : IDisposable
{
    private const double TrueChiHz = -33_800;
    private const double TrueSkewNs = 8;
    private static readonly int[] TrueStallsNs = [160];
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ALabGoesFromItsConfigurationToAnEstimateOfAStateThatItPrepared()
    {
        string rough = Imported(), hidden = Hidden(rough), plan = scratch.PathOf("plan"), build = scratch.PathOf("build");
        string timed = scratch.PathOf("timed.json"), fitted = scratch.PathOf("fitted.json");

        Tool.Succeed("characterise", "plan", "--target", rough, "--shots", "30000", "--emit", "qua", "--out", plan);
        string stamps = Stamps(plan);
        Assert.Equal(1, Tool.Run("timing", plan, stamps).Status);
        Tool.Succeed("timing", plan, stamps, "--out", timed);
        Tool.Succeed("characterise", "plan", "--target", timed, "--shots", "30000", "--emit", "qua", "--out", plan);
        Tool.Succeed("characterise", "fit", plan, Played(plan, hidden), "--out", fitted);

        var found = JObject.Parse(File.ReadAllText(fitted));
        double Error(string path) => (double)found["uncertainties"]![path]!;
        Assert.Equal(TrueChiHz, (double)found["dispersive"]![0]!["chi_hz"]!, 4 * Error("dispersive[0].chi_hz"));
        Assert.Equal(TrueSkewNs, (double)found["channels"]![0]!["delay_ns"]!, 4 * Error("channels[0].delay_ns"));

        string program = scratch.Write("program.json", """
            {"format": "qcst-program", "version": 1, "protocol": "characteristic", "input": {"fock": [0.6, [0, 0.8]]},
             "prepare": true, "herald": true, "points": [1, [0, 1]]}
            """);
        Tool.Succeed("compile", program, "--target", fitted, "--emit", "qua", "--out", build);
        string shots = Played(build, hidden, "--shots", "2000", "--level", "pulse");
        var estimate =
            Tool.Succeed("estimate", "state", shots, "--program", build, "--levels", "2", "--keep", "herald=0", "--json").Json;

        // ⟨ψ|ρ|ψ⟩ for ψ = 0.6|0⟩ + 0.8i|1⟩. Its conjugate would give 0.08.
        double Element(int row, int column, int part) => (double)estimate["density_matrix"]![row]![column]![part]!;
        Assert.InRange((0.36 * Element(0, 0, 0)) + (0.64 * Element(1, 1, 0)) + (0.96 * Element(1, 0, 1)), 0.9, 1.001);
        Assert.Equal(0.98, (double)estimate["kept_share"]!, 4 * Math.Sqrt(0.02 / 2000));
    }

    [Fact]
    public void TheLabsHooksSurviveARecompile()
    {
        string[] compile =
        [
            "compile", scratch.Write("program.json", """
                {"format": "qcst-program", "version": 1, "protocol": "quadrature", "input": {"coherent": 0},
                 "bits": 2, "spacing": 0.8, "window": "uniform", "tolerance": 0.9}
                """),
            "--target", Tool.Example("lab-target.json"), "--emit", "qua,qblox", "--out", scratch.PathOf("build"),
        ];
        string[] hooks = [scratch.PathOf("build/qua/hooks.py"), scratch.PathOf("build/qblox/hooks.py")];
        Tool.Succeed(compile);
        Assert.All(hooks, path => File.AppendAllText(path, "# mine\n"));

        Tool.Succeed(compile);

        Assert.All(hooks, path => Assert.EndsWith("# mine\n", File.ReadAllText(path)));
        Tool.Succeed("verify", scratch.PathOf("build"));
    }

    private static void Set(JToken entry, object values) => ((JObject)entry).Merge(JObject.FromObject(values));

    /// <summary>The import, with rough values for what it says that it cannot know.</summary>
    private string Imported()
    {
        string path = scratch.PathOf("imported.json");
        Tool.Succeed("new", "target", "--from", Repository.PathOf("tests/samples/lab/config.json"), "--out", path);
        return Edited(path, "rough.json", target =>
        {
            Set(target["modes"]![0]!, new { kerr_hz = -1, max_photons = 900, t1_us = 450, t2_us = 600 });
            Set(target["qubits"]![0]!, new { t1_us = 100, t2_us = 80 });
            Set(target["dispersive"]![0]!, new { chi_hz = -32_800, chi_prime_hz = -3 });
            target["lab"]!["qua"]!["readouts"]!["q0"]!["threshold"] = 0.0004;
        });
    }

    private string Hidden(string rough) => Edited(rough, "hidden.json", target =>
    {
        target["modes"]![0]!["frequency_hz"] = 5_260_001_500;
        target["qubits"]![0]!["readout"]!["error_0"] = 0.02;
        target["dispersive"]![0]!["chi_hz"] = TrueChiHz;
        Set(target["channels"]![0]!, new { full_scale_hz = 388e6, delay_ns = TrueSkewNs });
    });

    private string Edited(string path, string name, Action<JObject> edit)
    {
        var target = JObject.Parse(File.ReadAllText(path));
        edit(target);
        return scratch.Write(name, target.ToString());
    }

    private string Stamps(string folder) =>
        scratch.Write("run.stamps.json", FeedbackTiming.RehearsedStamps(folder, TrueStallsNs));

    /// <summary>The emulator plays the schedule, so the stalling instrument must first be seen to keep to that.</summary>
    private string Played(string folder, string device, params string[] options)
    {
        Tool.Succeed("timing", folder, Stamps(folder));
        string csv = scratch.PathOf("emulated.csv");
        Tool.Succeed(["run", folder, "--device", device, "--noise", "--seed", "5", "--raw", "--out", csv, .. options]);
        var scan = ScanFolder.Load(folder).Scan;
        var rows = File.ReadLines(csv).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))).ToList();
        var order = scan.Settings.SelectMany((setting, index) => Enumerable.Repeat(index, setting.Repeats)).ToList();
        var columns = scan.Bits.Select((bit, k) => (bit, rows.Select(row => (int)row[scan.Columns.Length + k])));
        return QuaResults.Save(
            scratch.PathOf($"{Path.GetFileName(folder)}.npz"),
            [("setting", rows.Select((_, shot) => order[shot % order.Count])), .. columns]);
    }
}
