using System.Diagnostics;

namespace Qcst.Benchmarks;

/// <summary>How long some work took.</summary>
/// <param name="Seconds">By the clock on the wall.</param>
/// <param name="ProcessorSeconds">Summed over all threads. Other work on the machine changes this much less.</param>
internal record Timing(double Seconds, double ProcessorSeconds);

/// <summary>What some work gave, and how long it took.</summary>
internal sealed record Timed<T>(double Seconds, double ProcessorSeconds, T Result) : Timing(Seconds, ProcessorSeconds);

/// <summary>Times work in this process, by the same rules as peers/timing.py.</summary>
internal static class Clock
{
    private const int FewestRuns = 3;
    private const double LeastSeconds = 2;

    /// <summary>
    /// The best wall time of several runs, which go on for long enough that the runtime has optimised the code. Processor time
    /// is counted too coarsely for one short run, so it is the mean over the later half of them.
    /// </summary>
    public static Timed<T> Best<T>(Func<T> work)
    {
        var first = Once(work);
        List<Timing> runs = [first];
        for (double spent = first.ProcessorSeconds; runs.Count < FewestRuns || spent < LeastSeconds;)
        {
            var run = Once(work);
            runs.Add(new Timing(run.Seconds, run.ProcessorSeconds));
            spent += run.ProcessorSeconds;
        }

        return new(runs.Min(run => run.Seconds), runs.Skip(runs.Count / 2).Average(run => run.ProcessorSeconds), first.Result);
    }

    public static Timed<T> Once<T>(Func<T> work)
    {
        var processorStart = Environment.CpuUsage.TotalTime;
        long start = Stopwatch.GetTimestamp();
        var result = work();
        var elapsed = Stopwatch.GetElapsedTime(start);
        return new(elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - processorStart).TotalSeconds, result);
    }
}
