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

    /// <summary>The result for each index, in order. An exception comes through as itself.</summary>
    public static T[] Map<T>(int count, bool worthThreads, Func<int, T> work)
    {
        var results = new T[count];
        if (!worthThreads || count < 2 || coresAreBusy)
        {
            for (int index = 0; index < count; index++)
            {
                results[index] = work(index);
            }

            return results;
        }

        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
            Parallel.For(0, count, options, index => results[index] = work(index));
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }

        return results;
    }
}
