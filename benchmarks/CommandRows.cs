using System.Globalization;
using System.Text.Json.Nodes;

namespace Qcst.Benchmarks;

/// <summary>Whole processes, from the start of the runtime to its exit, with their peak resident memory.</summary>
internal sealed class CommandRows(Table table, ScratchFolder scratch)
{
    private const string Tool = "src/Qcst.Cli/bin/Release/net10.0/Qcst.Cli.dll";
    private const string Transfer = "examples/transfer.json", Husimi = "examples/husimi.json";

    public void Help() => table.Under("qcst --help", Best(Tool, "--help").Seconds, 0.25);

    public void Compile()
    {
        string[] compile = ["compile", Transfer, "--target", "longitudinal-12", "--out", scratch.PathOf("compiled")];
        table.Under("4-bit transfer, through dotnet run",
            Best(["run", "-c", "Release", "--project", "src/Qcst.Cli", "--", .. compile]).Seconds, 5);
        Table.Figure("4-bit transfer, the tool alone", Table.Time(Best([Tool, .. compile]).Seconds));
        var husimi = Once([Tool, "compile", Husimi, "--target", "eickbusch-2022", "--out", scratch.PathOf("husimi")]);
        table.Under("one-transmon Husimi, the tool alone", husimi.Seconds, 60);
    }

    public void Sizing()
    {
        var program = JsonNode.Parse(File.ReadAllText(Transfer))!.AsObject();
        program.Remove("bits");
        program.Remove("spacing");
        string open = scratch.Write("open.json", program.ToJsonString());
        foreach (string tolerance in new[] { "1e-4", "1e-6" })
        {
            var run = Best(Tool, "compile", open, "--tolerance", tolerance, "--target", "longitudinal-12", "--out",
                scratch.PathOf("sized"), "--json");
            table.Under($"tolerance {tolerance}, which takes {run.Json["bits"]} bits", run.Seconds, 2);
        }
    }

    public void Transfers()
    {
        Limit("6 bits, spacing 0.2", Exact("6", "0.2", Best), 1, 500);
        Limit("8 bits, spacing 0.1", Exact("8", "0.1", Best), 2, 1500);
        Report("9 bits, spacing 0.08", Exact("9", "0.08", arguments => Once(arguments)));
    }

    public void Refusal()
    {
        var run = Once([Tool, "run", Transfer, "--exact", "--bits", "10", "--spacing", "0.01"], expectedStatus: 2);
        Console.WriteLine($"  {run.Error.TrimEnd()}");
        if (!run.Error.Contains("GB of memory", StringComparison.Ordinal))
        {
            throw new InvalidOperationException("the refusal does not say how much memory is needed");
        }

        Report("refusing 10 bits at spacing 0.01", run);
    }

    public void Streaming()
    {
        Finished Shots(int count)
        {
            var run = Once([Tool, "run", Husimi, "--shots", $"{count}", "--out", scratch.PathOf("shots.csv")]);
            Table.Figure($"{count:N0} shots to disk, {new FileInfo(scratch.PathOf("shots.csv")).Length / 1e6:F0} MB",
                Table.Time(run.Seconds));
            table.Agree("rows missing", count + 1 - File.ReadLines(scratch.PathOf("shots.csv")).Count(), 0);
            return run;
        }

        var (few, many) = (Shots(500_000), Shots(5_000_000));
        table.Tenfold("time for ten times the shots", few.Seconds, many.Seconds);
        table.Goal("peak memory of each", $"{few.Megabytes:F0}, {many.Megabytes:F0} MB", "within a quarter",
            many.Megabytes < 1.25 * few.Megabytes);
    }

    public void MillionSamples()
    {
        File.WriteAllLines(scratch.PathOf("million.csv"), TomographyRows.Samples(1_000_000)
            .Select(z => $"{z.Real:F6},{z.Imaginary:F6}").Prepend("re,im"));
        string state = scratch.Write("state.json", JsonNode.Parse(File.ReadAllText(Transfer))!["input"]!.ToJsonString());
        foreach (string model in new[] { "pure", "mixed" })
        {
            var run = Once([Tool, "estimate", "state", scratch.PathOf("million.csv"), $"--{model}", "--levels", "32", "--input",
                state, "--json"]);
            Limit($"a {model} fit of a million samples on 32 levels", run, 20, 1000);
            table.Agree("its infidelity", 1 - (double)run.Json["fidelity"]!, 1e-2);
        }
    }

    /// <summary>The slowest things that a user commonly asks for. They have no goals.</summary>
    public void HeavyRuns()
    {
        (string What, string Arguments)[] runs =
        [
            ("1,000 noisy 4-bit transfers on longitudinal-12", $"{Transfer} --target longitudinal-12 --noise --shots 1000"),
            ("20 noisy 4-bit Husimi shots on dispersive-register",
                $"{Husimi} --target dispersive-register --bits 4 --noise --shots 20"),
            ("ideal Husimi, exact", $"{Husimi} --level ideal --exact"),
            ("ideal Husimi of a thermal state, 2,000 shots", "examples/husimi-thermal.json --level ideal --shots 2000"),
            ("ideal displacement calibration, exact", "examples/calibrate-displacement.json --level ideal --exact"),
        ];
        foreach (var (what, arguments) in runs)
        {
            Report(what, Once([Tool, "run", .. arguments.Split(' ')]));
        }
    }

    private static void Report(string what, Finished run)
    {
        Table.Figure(what, Table.Time(run.Seconds));
        Table.Figure("its peak memory", $"{run.Megabytes:F0} MB");
    }

    private Finished Exact(string bits, string spacing, Func<string[], Finished> measure)
    {
        var run = measure([Tool, "run", Transfer, "--exact", "--bits", bits, "--spacing", spacing, "--json"]);
        table.Agree($"{bits} bits: transfer error", 1 - (double)run.Json["vacuum_probability"]!, 1e-12);
        return run;
    }

    private void Limit(string what, Finished run, double seconds, double megabytes)
    {
        table.Under(what, run.Seconds, seconds);
        table.Goal("its peak memory", $"{run.Megabytes:F0} MB", $"under {megabytes} MB", run.Megabytes < megabytes);
    }

    private Finished Best(params string[] arguments) =>
        Enumerable.Range(0, 3).Select(_ => Once(arguments)).MinBy(run => run.Seconds)!;

    private Finished Once(string[] arguments, int expectedStatus = 0)
    {
        var (seconds, (output, error)) = Clock.Once(() =>
            Child.Run("/usr/bin/time", ["-q", "-f", "%M", "-o", scratch.PathOf("peak"), "dotnet", .. arguments], expectedStatus));
        return new Finished(
            seconds,
            1024e-6 * double.Parse(File.ReadAllText(scratch.PathOf("peak")), CultureInfo.InvariantCulture),
            output,
            error);
    }

    private sealed record Finished(double Seconds, double Megabytes, string Output, string Error)
    {
        public JsonNode Json => JsonNode.Parse(Output)!;
    }
}
