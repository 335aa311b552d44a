using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>The results that an <see cref="OperatorWalk"/> gives: those of optimised pulses with noise.</summary>
internal sealed partial class PulseEmulator
{
    private Distribution? ByOperators(InputState input)
    {
        if (OverSteadyNodes(walk => walk.Probabilities(input), (chance, weight) => weight * chance) is not { } records)
        {
            return null;
        }

        double total = records.Sum(record => record.Value);
        return Tally(records.Select(record => (record.Outputs, Math.Max(record.Value, 0) / total))) with
        {
            EdgeWeight = Math.Abs(1 - total),
        };
    }

    private Povm? PovmByOperators(PulsePovm povm, int levels) =>
        OverSteadyNodes(walk => walk.Elements(levels), (element, weight) => Array.ConvertAll(element, value => weight * value))
            is { } elements
            ? povm.Completed(elements)
            : null;

    /// <summary>The records of each node of the drift, by its weight, or null if a walk does not suit.</summary>
    private List<(double[] Outputs, T Value)>? OverSteadyNodes<T>(
        Func<OperatorWalk, List<(double[] Outputs, T Value)>?> run, Func<T, double, T> weighted)
    {
        static OperatorWalk? WalkOf(PulseEmulator emulator) =>
            OperatorWalk.For(emulator.timeline, () => emulator.noiseless.Value);
        if (WalkOf(this) is null || SteadyNodes() is not { } nodes)
        {
            return null;
        }

        List<(double[], T)> all = [];
        foreach (var (weight, node) in nodes)
        {
            if (run(WalkOf(node)!) is not { } records)
            {
                return null;
            }

            all.AddRange(records.Select(record => (record.Outputs, weighted(record.Value, weight))));
        }

        return all;
    }
}
