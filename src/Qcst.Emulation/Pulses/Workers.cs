using System.Runtime.ExceptionServices;

namespace Qcst.Emulation;

/// <summary>Spreads independent pieces of work over the cores.</summary>
internal static class Workers
{
    /// <summary>The result for each index, in order. An exception comes through as itself.</summary>
    public static T[] Map<T>(int count, bool worthThreads, Func<int, T> work)
    {
        var results = new T[count];
        if (!worthThreads || count < 2)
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
