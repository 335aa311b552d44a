namespace Qcst.Cli.Tests;

/// <summary>Every size is given, so that a better choice of sizes changes no snapshot.</summary>
public sealed class SnapshotTests(SnapshotTests.Compiled compiled) : IClassFixture<SnapshotTests.Compiled>
{
    private const string Header = """ "format": "qcst-program", "version": 1 """;

    [Theory]
    [InlineData("transfer-qsharp", "transfer", "qsharp")]
    [InlineData("transfer-summary", "transfer", "summary.json")]
    [InlineData("quadrature-qsharp", "quadrature", "qsharp")]
    [InlineData("quadrature-summary", "quadrature", "summary.json")]
    [InlineData("quadrature-schedule", "quadrature", "schedule.json")]
    [InlineData("export-openpulse", "quadrature", "openpulse")]
    [InlineData("export-qua", "quadrature", "qua")]
    [InlineData("export-qblox", "quadrature", "qblox")]
    public Task WhatCompileWrites(string name, string folder, string part)
    {
        string root = compiled.Scratch.PathOf(folder), path = Path.Combine(root, part);
        var files =
            from file in File.Exists(path) ? [path] : Directory.GetFiles(path, "*", SearchOption.AllDirectories)
            let shown = Path.GetRelativePath(root, file).Replace('\\', '/')
            where !shown.StartsWith("qsharp/src/Qcst/", StringComparison.Ordinal)
            let written = File.ReadAllText(file)
            select $"==== {shown}\n{(file == path ? Snapshot.SteadyJson(written) : written)}";

        // Qblox keeps each program in one JSON string.
        string text = string.Join('\n', files.Order(StringComparer.Ordinal));
        return Snapshot.Match(name, part == "qblox" ? text.Replace("\\n", "\n", StringComparison.Ordinal) : text);
    }

    [Fact]
    public Task Summaries()
    {
        var device = Newtonsoft.Json.Linq.JObject.Parse(File.ReadAllText(Tool.Example("lab-target.json")));
        device["dispersive"]![0]!["chi_hz"] = 1.5 * (double)device["dispersive"]![0]!["chi_hz"]!;
        return Snapshot.Match("summaries", string.Concat(
            compiled.Transcript,
            compiled.Run("verify", "{}/quadrature", "--device", compiled.Scratch.Write("drifted.json", device.ToString())),
            compiled.Run("run", "{}/transfer.json", "--exact"),
            compiled.Run("draw", "{}/quadrature.json", "--width", "110"),
            compiled.Run("qasm", "{}/quadrature.json")));
    }

    [Fact]
    public Task Refusals()
    {
        string Compiling(string name, string text, params string[] more) =>
            $"# {name}: {text.Replace(Header + ",", "…", StringComparison.Ordinal)}\n"
            + compiled.Run(["compile", compiled.Scratch.Write(name, text), "--target", "sivak-2023", "--out", "{}/no", .. more]);
        string Program(string keys, params string[] more) => Compiling("p.json", $"{{{Header}, {keys}}}", more);
        const string Husimi = """ "protocol": "husimi", "input": {"fock": 1} """;
        return Snapshot.Match("refusals", string.Concat(
            compiled.Run("compile", "{}/absent.json", "--target", "sivak-2023", "--out", "{}/no"),
            compiled.Run("compile", "{}/transfer.json", "--target", "sivak2023", "--out", "{}/no"),
            compiled.Run("compile", "{}/transfer.json", "--target", "sivak-2023", "--out", "{}/no"),
            compiled.Run("compile", "{}/transfer.json", "--target", "sivak-2023", "--out", "{}/no", "--tolerence", "1"),
            compiled.Run("verify", "{}/absent"),
            compiled.Run("sweep", "run", "{}/transfer.json", "--target", "sivak-2023", "--vary", "bitz=2", "--out", "{}/no"),
            compiled.Run("estimate", "state", compiled.Scratch.Write("shots.csv", "re,im\n0.1,0.2\n0.3,oops\n")),
            Program(""" "protocol": "husini" """),
            Program(""" "protocol": "husimi" """),
            Program($"""{Husimi}, "tolerance": 0,05"""),
            Program($"""{Husimi}, "bits": 0"""),
            Program($"""{Husimi}, "angle": 1"""),
            Program(Husimi, "--emit", "qva"),
            Compiling("p.json", """{"format": "qcst-program", "version": 99}"""),
            Compiling("p.qasm", "qubit q; qumode m; cv_cd(1, 0) m, q;"),
            Compiling("p.qasm", "qubit q; stretch s;"),
            Compiling("p.qasm", "qubit q; bit b = 1; while (b) b = measure q;")));
    }

    [Fact]
    public void OnlyRoundingNoiseIsForgiven()
    {
        static bool Agree(string a, string b) => Snapshot.Agree(Snapshot.Steady(a), Snapshot.Steady(b));
        Assert.True(Agree("x 0.12345000001, 1e-17, 2.0", "x 0.12344999999, -3.1E-16, 1.99999999999"));
        Assert.False(Agree("x 0.1234", "x -0.1234"));
        Assert.False(Agree("x 0.1234", "x 0.124"));
        Assert.False(Agree("x 0.1234", "y 0.1234"));
        Assert.False(Agree("wait 1000", "wait 1001"));
    }

    /// <summary>Two small programs, compiled once for all the snapshots.</summary>
    public sealed class Compiled : IDisposable
    {
        public Compiled()
        {
            Scratch.Write("transfer.json", $$"""
                {{{Header}}, "protocol": "transfer", "input": {"coherent": [0.2, -0.1]},
                 "bits": 2, "spacing": 0.8, "window": "gaussian", "tolerance": 0.2}
                """);
            Scratch.Write("quadrature.json", $$"""
                {{{Header}}, "protocol": "quadrature", "input": {"coherent": [0.2, -0.1]}, "angle": 0.5,
                 "bits": 2, "spacing": 1.1, "dither": 1, "tolerance": 0.5}
                """);
            File.Copy(Tool.Example("lab-target.json"), Scratch.PathOf("lab.json"));
            string[] lab = ["--target", "{}/lab.json", "--emit", "openpulse,qua,qblox"];
            Transcript = Run("compile", "{}/transfer.json", "--target", "longitudinal-12", "--out", "{}/transfer")
                + Run(["compile", "{}/quadrature.json", .. lab, "--out", "{}/quadrature"]);
        }

        public string Transcript { get; }

        internal ScratchFolder Scratch { get; } = new();

        /// <summary>A command, what it prints and its status. In its arguments, {} stands for the scratch folder.</summary>
        public string Run(params string[] arguments)
        {
            string folder = Scratch.Root + Path.DirectorySeparatorChar;
            string[] words = [.. arguments.Select(word => word.Replace("{}/", folder, StringComparison.Ordinal))];
            var run = Tool.Run(words);
            return $"$ qcst {string.Join(' ', words)}\n{run.Error}{run.Out}[status {run.Status}]\n\n"
                .Replace(folder, "", StringComparison.Ordinal);
        }

        public void Dispose() => Scratch.Dispose();
    }
}
