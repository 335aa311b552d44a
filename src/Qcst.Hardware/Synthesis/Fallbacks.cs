using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Tries ways of doing one thing in turn.</summary>
internal static class Fallbacks
{
    /// <summary>
    /// The first compilation that verifies, or else the one that misses least. With a noise budget, where the device is between
    /// the regimes and the longer way may or may not pay, it is the one that verifies with the least noisy error.
    /// </summary>
    /// <param name="ways">The likeliest first.</param>
    /// <param name="compile">Compiles in one way.</param>
    /// <param name="mayGain">Whether another way could do better than a compilation that has failed.</param>
    /// <exception cref="QcstException">Every way is refused. The refusal is the first one's.</exception>
    public static Compilation Best<T>(IEnumerable<T> ways, Func<T, Compilation> compile, Predicate<Compilation> mayGain)
    {
        var (best, firstRefusal) = ((Compilation?)null, (QcstException?)null);
        foreach (var way in ways)
        {
            try
            {
                var next = compile(way);
                best = new[] { best ?? next, next }.MinBy(Rank);
            }
            catch (QcstException refusal)
            {
                firstRefusal ??= refusal;
            }

            if (best is not null && (best.Report.Verified ? !IsCloseCall(best) : !mayGain(best)))
            {
                break;
            }
        }

        return best is null ? throw firstRefusal!
            : best.Report.Verified || firstRefusal is null ? best
            : best.WithNote($"Another way to compile this was refused: {firstRefusal.Cause}. {firstRefusal.Remedy}");
    }

    /// <summary>The first result that is not refused.</summary>
    public static TResult First<T, TResult>(IEnumerable<T> ways, Func<T, TResult> work)
    {
        QcstException? firstRefusal = null;
        foreach (var way in ways)
        {
            try
            {
                return work(way);
            }
            catch (QcstException refusal)
            {
                firstRefusal ??= refusal;
            }
        }

        throw firstRefusal!;
    }

    private static (bool Fails, double Error) Rank(Compilation compiled) =>
        compiled.Report is { Verified: true, Noise: { } noise }
        ? (false, noise.Total.Value)
        : (!compiled.Report.Verified, compiled.Report.TotalError);

    private static bool IsCloseCall(Compilation compiled) =>
        compiled.Report.Noise is not null && Regimes.Of(compiled.Folder.Target) == Regime.Intermediate;
}
