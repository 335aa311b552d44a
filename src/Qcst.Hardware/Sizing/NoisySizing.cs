using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware;

/// <summary>
/// More bits lower the discretisation error and lengthen the exposure to noise. This finds the size where their sum is least.
/// </summary>
internal static class NoisySizing
{
    /// <summary>
    /// Walks up from the smallest size that meets the tolerance for as long as the emulated noisy error clearly falls.
    /// </summary>
    public static SizeChoice Refine(SizeChoice choice, Target target, VerifyOptions options)
    {
        if (choice.Ladder is not { } ladder)
        {
            return choice;
        }

        SizeChoice? best = null;
        var tried = new List<(QcstProgram Program, Sampled Error)>();
        for (int height = ladder.Climb(choice.Program.Tolerance); ladder.At(height) is { } rung; height++)
        {
            var sized = rung.Program;
            if (NoisyError(sized, target, options) is not { } error)
            {
                if (height > choice.Height)
                {
                    break;
                }

                continue;
            }

            tried.Add((sized, error));
            if (tried.Count > 1 && error.Value >= tried[^2].Error.Value)
            {
                break;
            }

            best = choice with { Program = sized, Height = height };

            // No larger size can gain more than the discretisation error that is left.
            if (rung.Error < error.Uncertainty / 2)
            {
                break;
            }
        }

        return best is null ? choice : best with { Notes = [.. choice.Notes, Note(tried)] };
    }

    /// <summary>The total error with noise, or null if this size fails without noise or cannot be played.</summary>
    private static Sampled? NoisyError(QcstProgram sized, Target target, VerifyOptions options)
    {
        try
        {
            var stages = Pipeline.Stages(sized, target);
            var comparison = Comparison.For(sized, stages[0].Circuit);
            var pulses = new PulseReplay(
                Pipeline.Pulses(sized, target, stages[^1]),
                target,
                GateCircuits.Slots(sized),
                stages[^1].Places);
            int shots = (options.Shots ?? comparison.DefaultShots(stages[^1].QubitsUsed, target)) / 2;
            return comparison.ErrorOf(pulses) <= sized.Tolerance
                ? comparison.WithNoise(pulses, NoiseSources.All, Math.Max(2, shots), options.Seed).Total
                : null;
        }
        catch (QcstException)
        {
            return null;
        }
    }

    private static string Note(List<(QcstProgram Program, Sampled Error)> tried)
    {
        static string Bits(QcstProgram sized) =>
            sized.WeakAxis is { } weak ? $"{weak.Measurements} + {sized.Bits}" : $"{sized.Bits}";
        var results = tried.Select(size =>
            FormattableString.Invariant($"{Bits(size.Program)} bits give {size.Error.Value:G2} ± {size.Error.Uncertainty:G1}"));
        return $"Sized for noise, among the sizes that meet the tolerance: {string.Join(", ", results)}.";
    }
}
