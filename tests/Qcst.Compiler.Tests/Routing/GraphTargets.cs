using Qcst.Devices;

namespace Qcst.Compiler.Tests;

/// <summary>Small invented devices that differ in how their qubits are joined.</summary>
internal static class GraphTargets
{
    public static (int, int)[] Line(int qubits) => [.. Enumerable.Range(1, qubits - 1).Select(k => (k - 1, k))];

    /// <summary>Every qubit has a longitudinal drive.</summary>
    public static Target Longitudinal(int qubits, params (int, int)[] edges)
    {
        var bare = Dispersive(qubits, [], edges);
        var drives = bare.Qubits.Select(qubit =>
            new Channel($"{qubit.Name}.z", ChannelKind.Longitudinal, [qubit.Name], "cavity", 4e6, 24));
        return bare with { Channels = [.. bare.Channels, .. drives] };
    }

    /// <summary>Only the given qubits are coupled to the cavity.</summary>
    public static Target Dispersive(int qubits, int[] transmons, params (int, int)[] edges) => new(
        "bench",
        new Timing(1, 4, 16, 200),
        [new TargetMode("cavity", 5e9, 0, 900)],
        [.. Enumerable.Range(0, qubits).Select(k => new TargetQubit($"q{k}", 6e9, null, new Readout(400)))],
        [.. transmons.Select(k => new DispersiveCoupling($"q{k}", "cavity", -33e3, 0))],
        [
            new Channel("cavity.drive", ChannelKind.Mode, [], "cavity", 4e8, 44),
            .. Enumerable.Range(0, qubits).Select(k => new Channel($"q{k}.drive", ChannelKind.Qubit, [$"q{k}"], null, 8e7, 24)),
            .. edges.Select(edge =>
                new Channel($"cz{edge}", ChannelKind.ControlledPhase, [$"q{edge.Item1}", $"q{edge.Item2}"], null, 7e6, 24)),
        ])
    {
        File = "bench.json",
    };

    public static Target Without(this Target target, string channel) =>
        target with { Channels = target.Channels.RemoveAll(existing => existing.Name == channel) };

    public static Target ReadingOnly(this Target target, params int[] qubits) =>
        target with
        {
            Qubits = [.. target.Qubits.Select((qubit, k) => qubits.Contains(k) ? qubit : qubit with { Readout = null })],
        };
}
