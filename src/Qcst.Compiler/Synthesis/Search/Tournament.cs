using System.Collections.Concurrent;

namespace Qcst.Compiler;

/// <summary>Minimises one cost from many starts on all cores. The result is the same for any number of threads.</summary>
/// <param name="objective">Makes the cost, once for each thread.</param>
internal sealed class Tournament(Func<ILaneObjective> objective)
{
    private readonly ConcurrentBag<Bfgs> idle = [];

    /// <summary>Gives each start at most so many steps.</summary>
    /// <returns>Where they end, best first. Pass the best on to a longer round.</returns>
    public Trial[] Round(IEnumerable<float[]> starts, int steps)
    {
        float[][][] batches = [.. starts.Chunk(Bfgs.Width)];
        var results = new Trial[batches.Length][];
        var callers = new ParallelOptions
        {
            TaskScheduler = TaskScheduler.Current,
            MaxDegreeOfParallelism = Environment.ProcessorCount,
        };
        Parallel.For(0, batches.Length, callers, batch =>
        {
            var search = idle.TryTake(out var spare) ? spare : new Bfgs(objective());
            results[batch] = search.Minimise(batches[batch], steps);
            idle.Add(search);
        });
        return [.. results.SelectMany(batch => batch).OrderBy(trial => trial.Cost)];
    }
}
