using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Tries ways of doing one thing in turn.</summary>
internal static class Fallbacks
{
    /// <summary>The first compilation that verifies, or else the one that misses least.</summary>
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
                best = best is null || next.Report.Verified || next.Report.TotalError < best.Report.TotalError ? next : best;
            }
            catch (QcstException refusal)
            {
                firstRefusal ??= refusal;
            }

            if (best is not null && (best.Report.Verified || !mayGain(best)))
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
}
