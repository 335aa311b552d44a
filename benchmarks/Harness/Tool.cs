using System.Globalization;
using System.Text.Json.Nodes;

namespace Qcst.Benchmarks;

/// <summary>A whole process, from the start of the runtime to its exit, with its peak resident memory.</summary>
internal sealed record Finished(double Seconds, double ProcessorSeconds, double Megabytes, string Output, string Error)
    : Timing(Seconds, ProcessorSeconds)
{
    public JsonNode Json => JsonNode.Parse(Output)!;
}

/// <summary>Runs qcst as a user does, and measures the process.</summary>
internal sealed class Tool(ScratchFolder scratch)
{
    private const string Assembly = "src/Qcst.Cli/bin/Release/net10.0/Qcst.Cli.dll";
    private const int Tries = 3;

    public static Finished Fastest(Func<Finished> run) =>
        Enumerable.Range(0, Tries).Select(_ => run()).MinBy(finished => finished.Seconds)!;

    public Finished Best(params string[] arguments) => Fastest(() => Once(arguments));

    public Finished Once(string[] arguments, int expectedStatus = 0) => Dotnet([Assembly, .. arguments], expectedStatus);

    public Finished Dotnet(string[] arguments, int expectedStatus = 0)
    {
        string record = scratch.PathOf("usage");
        string[] measured = ["-q", "-f", "%U %S %M", "-o", record, "dotnet", .. arguments];
        var run = Clock.Once(() => Child.Run("/usr/bin/time", measured, expectedStatus));
        string[] words = File.ReadAllText(record).Split(' ');
        double[] usage = [.. words.Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        var (user, system, kibibytes) = (usage[0], usage[1], usage[2]);
        return new Finished(run.Seconds, user + system, 1024e-6 * kibibytes, run.Result.Output, run.Result.Error);
    }
}
