using System.Runtime.ExceptionServices;

namespace Qcst.Emulation;

/// <summary>Spreads independent pieces of work over the cores.</summary>
internal static class Workers
{
    [ThreadStatic]
    private static bool coresAreBusy;

    /// <summary>
    /// As <see cref="Map"/>, for pieces of like size. If they fill the cores, the loops inside them start no threads.
    /// </summary>
    public static T[] MapOutermost<T>(int count, Func<int, T> work) => Map(count, true, index =>
    {
        bool before = coresAreBusy;
        coresAreBusy |= count >= Environment.ProcessorCount;
        try
        {
            return work(index);
        }
        finally
        {
            coresAreBusy = before;
        }
    });

    /// <summary>The result for each index, in order. It fails as <see cref="ForEach"/> does.</summary>
    public static T[] Map<T>(int count, bool worthThreads, Func<int, T> work)
    {
        var results = new T[count];
        if (worthThreads && count > 1 && !coresAreBusy)
        {
            ForEach(count, index => results[index] = work(index));
            return results;
        }

        for (int index = 0; index < count; index++)
        {
            results[index] = work(index);
        }

        return results;
    }

    /// <summary>A parallel loop that fails as a serial one would: with the exception of its first failing index.</summary>
    public static void ForEach(int count, Action<int> body)
    {
        var faults = new ExceptionDispatchInfo?[count];
        var cores = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        var result = Parallel.For(0, count, cores, (index, loop) =>
        {
            try
            {
                body(index);
            }
            catch (Exception fault)
            {
                faults[index] = ExceptionDispatchInfo.Capture(fault);
                loop.Break();
            }
        });
        if (result.LowestBreakIteration is { } first)
        {
            faults[first]!.Throw();
        }
    }
}
