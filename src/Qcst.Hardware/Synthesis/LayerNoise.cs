using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// What a device's noise costs ECD layers. Neighbouring depths differ by less than sampling could tell apart in a reasonable
/// time. So the cost is taken as proportional to the time, and its rate is emulated once.
/// </summary>
internal static class LayerNoise
{
    private const int DefaultShots = 1500;

    /// <summary>The infidelity that noise adds to layers like an attempt's deepest, or null if it has no ECD.</summary>
    public static Func<Layering, double>? Cost(SynthesisAttempt attempt, Target target, VerifyOptions options)
    {
        if (attempt.GateLayers.Append(attempt.Preparation).MaxBy(layers => layers?.Depth) is not { Depth: > 0 } probe)
        {
            return null;
        }

        var circuit = FromVacuum(probe);
        var schedule = PulseCompiler.Compile(Pipeline.Gates(circuit, target, optimise: true, errorBudget: 0)[^1].Circuit, target);
        var clean = new PulseEmulator(schedule, target).FinalState(PureState.Vacuum);
        int[] places = [.. Enumerable.Range(0, clean.QubitLevels.Length)];
        var (loss, _) = new PulseEmulator(schedule, target, NoiseSources.All)
            .Average(PureState.Vacuum, options.Shots ?? DefaultShots, options.Seed, final => [1 - clean.Fidelity(final, places)]);

        var times = new GateTimes(target);
        double rate = loss[0] / times.Of(circuit.Operations);
        return layers => rate * times.Of(layers.Gates);
    }

    /// <summary>The layers alone, on one qubit and the first modes.</summary>
    private static Circuit FromVacuum(Layering layers)
    {
        var used = layers.Gates.SelectMany(op => op.Modes).Distinct().OrderBy(mode => mode.Index).ToList();
        var builder = new CircuitBuilder();
        var qubit = builder.AddQubit("helper");
        var modes = used.ToDictionary(mode => mode, mode => builder.AddMode($"mode{mode.Index}"));
        foreach (var op in layers.Gates)
        {
            ImmutableArray<Mode> moved = [.. op.Modes.Select(mode => modes[mode])];
            builder.Add(new Operation(op.Gate, [.. op.Qubits.Select(_ => qubit)], moved, op.Arguments));
        }

        return builder.Build();
    }
}
