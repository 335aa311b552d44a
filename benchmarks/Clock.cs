using System.Diagnostics;

namespace Qcst.Benchmarks;

/// <summary>Wall times in seconds.</summary>
internal static class Clock
{
    private const int FewestRuns = 3;
    private const double LeastSeconds = 2;

    /// <summary>The best of several runs. They go on for long enough that the runtime has optimised the code.</summary>
    public static (double Seconds, T Result) Best<T>(Func<T> work)
    {
        var total = Stopwatch.StartNew();
        var (best, result) = Once(work);
        for (int runs = 1; runs < FewestRuns || total.Elapsed.TotalSeconds < LeastSeconds; runs++)
        {
            best = Math.Min(best, Once(work).Seconds);
        }

        return (best, result);
    }

    public static (double Seconds, T Result) Once<T>(Func<T> work)
    {
        long start = Stopwatch.GetTimestamp();
        var result = work();
        return (Stopwatch.GetElapsedTime(start).TotalSeconds, result);
    }
}
