using Qcst.Circuits;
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
        foreach (var rung in ladder.Rungs.SkipWhile(rung => rung.Error.Sound > choice.Program.Tolerance))
        {
            if (NoisyError(rung.Program, target, options) is not { } error)
            {
                if (rung.Error.Sound < choice.Rung!.Error.Sound)
                {
                    break;
                }

                continue;
            }

            tried.Add((rung.Program, error));
            if (tried.Count > 1 && error.Value >= tried[^2].Error.Value)
            {
                break;
            }

            best = choice with { Program = rung.Program, Rung = rung };

            // No larger size can gain more than the discretisation error that is left.
            if (rung.Error.Sound < error.Uncertainty / 2)
            {
                break;
            }
        }

        return best is null ? choice : best with { Notes = [.. choice.Notes, Note(tried)] };
    }

    /// <summary>The total error with noise, or null if this size fails without noise or cannot be played.</summary>
    private static Sampled? NoisyError(QcstProgram sized, Target target, VerifyOptions options) =>
        PulseTrial.Of<Sampled>(sized, target, trial =>
        {
            var pulses = trial.On(target);
            int shots = (options.Shots ?? trial.Comparison.DefaultShots(trial.Qubits, target)) / 2;
            return trial.Comparison.ErrorOf(pulses) <= sized.Tolerance
                ? trial.Comparison.WithNoise(pulses, NoiseSources.All, Math.Max(2, shots), options.Seed).Total
                : null;
        });

    private static string Note(List<(QcstProgram Program, Sampled Error)> tried)
    {
        static string Bits(QcstProgram sized) =>
            sized.WeakAxis is { } weak ? $"{weak.Measurements} + {sized.Bits}" : $"{sized.Bits}";
        var results = tried.Select(size =>
            FormattableString.Invariant($"{Bits(size.Program)} bits give {size.Error.Value:G2} ± {size.Error.Uncertainty:G1}"));
        return $"Sized for noise, among the sizes that meet the tolerance: {string.Join(", ", results)}.";
    }
}
