using System.Runtime.InteropServices;
using Qcst.Benchmarks;
using Qcst.Emulation;

if (args is not [var python, .. var chosen])
{
    Console.Error.WriteLine("error: start this with benchmarks/run.");
    return 2;
}

using var scratch = new ScratchFolder();
var (table, peers) = (new Table(), new Peers(python, scratch));
var (gates, pulses, commands) = (new GateRows(table, peers), new PulseRows(table, peers), new CommandRows(table, scratch));
var tomography = new TomographyRows(table, peers);
OrderedDictionary<string, Action> rows = new()
{
    ["transfer-qutip"] = () => gates.Transfer("qutip", "QuTiP matrices", 500),
    ["transfer-scipy"] = () => gates.Transfer("scipy", "SciPy FFTs", 3),
    ["ecd"] = pulses.Ecd,
    ["ecd-density"] = pulses.NoisyEcd,
    ["tomography"] = tomography.Mixed,
    ["tomography-pure"] = tomography.Pure,
    ["memory-passes"] = gates.MemoryPasses,
    ["noisy-shots"] = pulses.NoisyShots,
    ["noisy-povm"] = PulseRows.NoisyPovm,
    ["synthesis"] = pulses.Synthesis,
    ["length"] = pulses.LongerSchedule,
    ["help"] = commands.Help,
    ["compile"] = commands.Compile,
    ["sizing"] = commands.Sizing,
    ["transfers"] = commands.Transfers,
    ["refusal"] = commands.Refusal,
    ["streaming"] = commands.Streaming,
    ["million"] = commands.MillionSamples,
    ["heavy"] = commands.HeavyRuns,
};
if (chosen.FirstOrDefault(name => !rows.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine($"error: there is no row '{unknown}'. Choose from: {string.Join(' ', rows.Keys)}");
    return 2;
}

Console.WriteLine(
    $"{Environment.ProcessorCount} cores, {64 * Simd.Lanes}-bit vectors, {RuntimeInformation.FrameworkDescription}");
Console.WriteLine(peers.Versions());
foreach (string name in chosen.Length > 0 ? chosen : [.. rows.Keys])
{
    table.Run(name, rows[name]);
}

return table.Finish();
