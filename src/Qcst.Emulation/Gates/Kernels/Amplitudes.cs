using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Pinned, aligned storage for complex numbers, uninitialised at first. Disposing offers it for reuse; forgetting to is no leak.
/// </summary>
internal sealed unsafe class Amplitudes : IDisposable
{
    /// <summary>Both planes must fit one array.</summary>
    public const int MostLength = 1_000_000_000;

    public const string Remedy = "Use fewer qubits or modes, smaller displacements or less squeezing.";

    private const int LargestPooledBits = 21;
    private const int MostPooledLength = 1 << 23;

    // Keeps the two planes out of each other's cache sets.
    private const int Gap = 136;

    // Arrays too large to keep in a pool, for as long as the collector leaves them.
    private static readonly List<WeakReference<double[]>> Large = [];

    [ThreadStatic]
    private static Pool? pool;

    private double[]? store;

    public Amplitudes(long length)
    {
        int bits = BitOperations.Log2((ulong)Math.Max(length - 1, Simd.MostLanes)) + 1;
        if (bits > LargestPooledBits)
        {
            Require(length);
        }

        Length = (int)length;
        int capacity = bits > LargestPooledBits ? Simd.Padded(Length) : 1 << bits;
        int doubles = (2 * capacity) + Gap + Simd.MostLanes;
        store = (bits > LargestPooledBits ? TakeLarge(doubles) : pool?.Take(bits)) ?? Allocate(doubles);
        double* start = (double*)(((nuint)Unsafe.AsPointer(ref store[0]) + 63) & ~(nuint)63);
        Planes = new Planes(start, start + capacity + Gap);
    }

    public int Length { get; }

    public Planes Planes { get; }

    public Complex this[int index]
    {
        get => Planes[index];
        set => (Planes.Re[index], Planes.Im[index]) = (value.Real, value.Imaginary);
    }

    /// <summary>Refuses a number of amplitudes that cannot be held, along with the working copies that go with them.</summary>
    public static void Require(double length, double copies = 1)
    {
        MemoryBudget.Require(16 * length * copies, "emulating this circuit", Remedy);
        if (length > MostLength)
        {
            throw new QcstException(
                FormattableString.Invariant($"one state would need {16e-9 * length:G3} GB of memory, and the limit is 16 GB"),
                    Remedy);
        }
    }

    public static Amplitudes Zeros(long length)
    {
        var zeros = new Amplitudes(length);
        zeros.Planes.Clear(zeros.Length);
        return zeros;
    }

    public static Amplitudes Of(ReadOnlySpan<Complex> values)
    {
        var copy = new Amplitudes(values.Length);
        for (int k = 0; k < values.Length; k++)
        {
            copy[k] = values[k];
        }

        return copy;
    }

    public Amplitudes Copy()
    {
        var copy = new Amplitudes(Length);
        Planes.CopyTo(copy.Planes, Length);
        GC.KeepAlive(this);
        return copy;
    }

    public Complex[] ToArray() => ToArray(0, Length);

    public Complex[] ToArray(int start, int count)
    {
        var values = GC.AllocateUninitializedArray<Complex>(count);
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = Planes[start + k];
        }

        GC.KeepAlive(this);
        return values;
    }

    /// <summary>Offers the memory for reuse, which spares the next state its page faults.</summary>
    public void Dispose()
    {
        if (store is not null && Length <= 1 << LargestPooledBits)
        {
            (pool ??= new Pool()).Give(store);
        }
        else if (store is not null)
        {
            lock (Large)
            {
                Large.RemoveAll(spare => !spare.TryGetTarget(out _));
                Large.Add(new(store));
            }
        }

        store = null;
    }

    private static double[]? TakeLarge(int length)
    {
        lock (Large)
        {
            foreach (var spare in Large)
            {
                if (spare.TryGetTarget(out double[]? found) && found.Length >= length && found.Length / 4 <= length)
                {
                    Large.Remove(spare);
                    return found;
                }
            }

            return null;
        }
    }

    private static double[] Allocate(int length)
    {
        double[] fresh = GC.AllocateUninitializedArray<double>(length, pinned: true);
        HugePages.Request(Unsafe.AsPointer(ref fresh[0]), (nuint)length * sizeof(double));
        return fresh;
    }

    private sealed class Pool
    {
        private readonly Stack<double[]>?[] stacks = new Stack<double[]>?[LargestPooledBits + 1];
        private int held;

        public double[]? Take(int bits)
        {
            if (stacks[bits] is not { Count: > 0 } stack)
            {
                return null;
            }

            held -= 1 << bits;
            return stack.Pop();
        }

        public void Give(double[] store)
        {
            int bits = BitOperations.Log2((uint)(store.Length - Gap - Simd.MostLanes) / 2);
            if (held + (1 << bits) <= MostPooledLength)
            {
                held += 1 << bits;
                (stacks[bits] ??= new Stack<double[]>()).Push(store);
            }
        }
    }
}
