using System.Text.Json;

namespace Qcst.Benchmarks;

/// <summary>A peer's time for the work alone, and its result as real and imaginary parts in turn.</summary>
internal sealed record PeerResult(double Seconds, double ProcessorSeconds, double[] Parts) : Timing(Seconds, ProcessorSeconds)
{
    /// <summary>What the peer chose for itself, such as its number of levels.</summary>
    public string Note { get; init; } = "";

    public Complex[] Values => Peers.Values(Parts);

    public double LargestDifference(IReadOnlyList<Complex> ours) =>
        Parts.Length == 2 * ours.Count ? Values.Zip(ours, (a, b) => (a - b).Magnitude).Max() : double.PositiveInfinity;
}

/// <summary>Hands work to the Python programs in benchmarks/peers.</summary>
internal sealed class Peers(string python, ScratchFolder scratch)
{
    private const string Script = "benchmarks/peers/main.py";

    private bool introduced;

    public static double[] Parts(IEnumerable<Complex> values) => [.. values.SelectMany(z => new[] { z.Real, z.Imaginary })];

    public static Complex[] Values(double[] parts) => [.. parts.Chunk(2).Select(pair => new Complex(pair[0], pair[1]))];

    /// <param name="name">"module.function", for a function in benchmarks/peers/module.py.</param>
    /// <param name="work">What that function is given, as JSON.</param>
    public PeerResult Run(string name, object work)
    {
        if (!introduced)
        {
            Console.WriteLine($"  {Child.Run(python, ["-B", Script]).Output.TrimEnd()}");
            introduced = true;
        }

        string file = scratch.Write("work.json", JsonSerializer.Serialize(work));
        return JsonSerializer.Deserialize<PeerResult>(
            Child.Run(python, ["-B", Script, name, file]).Output, JsonSerializerOptions.Web)!;
    }
}
