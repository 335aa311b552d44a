using System.Text.Json.Nodes;

namespace Qcst.Benchmarks;

/// <summary>Whole processes, from the start of the runtime to its exit, with their peak resident memory.</summary>
internal sealed class CommandRows(Table table, Tool tool, ScratchFolder scratch)
{
    private const string Transfer = "examples/transfer.json", Husimi = "examples/husimi.json";

    [Row("help")]
    public void Help() => table.Under("qcst --help", tool.Best("--help").Seconds, 0.25);

    [Row("compile")]
    public void Compile()
    {
        string[] compile = ["compile", Transfer, "--target", "longitudinal-12", "--out", scratch.PathOf("compiled")];
        table.Under("4-bit transfer, through dotnet run",
            Tool.Fastest(() => tool.Dotnet(["run", "-c", "Release", "--project", "src/Qcst.Cli", "--", .. compile])).Seconds, 5);
        Table.Figure("4-bit transfer, the tool alone", Table.Time(tool.Best(compile).Seconds));
        var husimi = tool.Once(["compile", Husimi, "--target", "eickbusch-2022", "--out", scratch.PathOf("husimi")]);
        table.Under("one-transmon Husimi, the tool alone", husimi.Seconds, 60);
    }

    [Row("sized-compile")]
    public void Sizing()
    {
        var program = JsonNode.Parse(File.ReadAllText(Transfer))!.AsObject();
        program.Remove("bits");
        program.Remove("spacing");
        string open = scratch.Write("open.json", program.ToJsonString());
        foreach (string tolerance in new[] { "1e-4", "1e-6" })
        {
            var run = tool.Best("compile", open, "--tolerance", tolerance, "--target", "longitudinal-12", "--out",
                scratch.PathOf("sized"), "--json");
            table.Under($"tolerance {tolerance}, which takes {run.Json["bits"]} bits", run.Seconds, 2);
        }
    }

    [Row("transfers")]
    public void Transfers()
    {
        table.Limit("6 bits, spacing 0.2", Exact("6", "0.2", tool.Best), 1, 500);
        table.Limit("8 bits, spacing 0.1", Exact("8", "0.1", tool.Best), 2, 1500);
        Report("9 bits, spacing 0.08", Exact("9", "0.08", arguments => tool.Once(arguments)));
    }

    [Row("refusal")]
    public void Refusal()
    {
        var run = tool.Once(["run", Transfer, "--exact", "--bits", "10", "--spacing", "0.01"], expectedStatus: 2);
        Console.WriteLine($"  {run.Error.TrimEnd()}");
        if (!run.Error.Contains("GB of memory", StringComparison.Ordinal))
        {
            throw new InvalidOperationException("the refusal does not say how much memory is needed");
        }

        Report("refusing 10 bits at spacing 0.01", run);
    }

    [Row("streaming")]
    public void Streaming()
    {
        Finished Shots(int count)
        {
            var run = tool.Once(["run", Husimi, "--shots", $"{count}", "--out", scratch.PathOf("shots.csv")]);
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

    [Row("million")]
    public void MillionSamples()
    {
        File.WriteAllLines(scratch.PathOf("million.csv"), TomographyRows.Samples(1_000_000)
            .Select(z => $"{z.Real:F6},{z.Imaginary:F6}").Prepend("re,im"));
        string state = scratch.Write("state.json", JsonNode.Parse(File.ReadAllText(Transfer))!["input"]!.ToJsonString());
        foreach (string model in new[] { "pure", "mixed" })
        {
            var run = tool.Once(["estimate", "state", scratch.PathOf("million.csv"), $"--{model}", "--levels", "32", "--input",
                state, "--json"]);
            table.Limit($"a {model} fit of a million samples on 32 levels", run, 20, 1000);
            table.Agree("its infidelity", 1 - (double)run.Json["fidelity"]!, 1e-2);
        }
    }

    /// <summary>The slowest things that a user commonly asks for. They have no goals.</summary>
    [Row("heavy")]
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
            Report(what, tool.Once(["run", .. arguments.Split(' ')]));
        }
    }

    private static void Report(string what, Finished run)
    {
        Table.Figure(what, Table.Time(run.Seconds));
        Table.Figure("its peak memory", $"{run.Megabytes:F0} MB");
    }

    private Finished Exact(string bits, string spacing, Func<string[], Finished> measure)
    {
        var run = measure(["run", Transfer, "--exact", "--bits", bits, "--spacing", spacing, "--json"]);
        table.Agree($"{bits} bits: transfer error", 1 - (double)run.Json["vacuum_probability"]!, 1e-12);
        return run;
    }
}
