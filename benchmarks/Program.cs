using System.Runtime.InteropServices;
using Qcst.Benchmarks;
using Qcst.Emulation;

if (args is not [var python, .. var chosen])
{
    Console.Error.WriteLine("error: start this with benchmarks/run.");
    return 2;
}

var rows = Benchmark.FindAll();
if (chosen.FirstOrDefault(name => !rows.Any(row => row.AnswersTo(name))) is { } unknown)
{
    Console.Error.WriteLine($"error: there is no topic or row '{unknown}'. These are the topics, each with its rows:");
    foreach (var topic in rows.GroupBy(row => row.Topic))
    {
        Console.Error.WriteLine($"  {topic.Key}: {string.Join(' ', topic.Select(row => row.Name))}");
    }

    return 2;
}

using var scratch = new ScratchFolder();
var (table, peers) = (new Table(), new Peers(python, scratch));
object[] services = [table, peers, scratch, new Tool(scratch)];
Console.WriteLine(
    $"{Environment.ProcessorCount} cores, {64 * Simd.Lanes}-bit vectors, {RuntimeInformation.FrameworkDescription}");
foreach (var row in rows.Where(row => chosen.Length == 0 || chosen.Any(row.AnswersTo)))
{
    table.Run($"{row.Topic}/{row.Name}", () => row.Run(services));
}

return table.Finish();
