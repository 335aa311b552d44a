using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// Fock amplitudes of all the modes, for one or more columns: states that go through the same evolution side by side.
/// The column varies slowest and the last mode's level fastest. A block is never changed once it is made.
/// </summary>
internal sealed class FockBlock(int[] levels, Complex[] data)
{
    public int[] Levels => levels;

    public Complex[] Data => data;

    /// <summary>The amplitudes in a column.</summary>
    public int Size { get; } = SizeOf(levels);

    public int Columns => data.Length / Size;

    public double Norm { get; } = ComplexSpans.Norm(data);

    public static int SizeOf(ReadOnlySpan<int> levels)
    {
        int size = 1;
        foreach (int count in levels)
        {
            size *= count;
        }

        return size;
    }

    /// <summary>Zeroed amplitudes for a block, or a refusal if they would not fit.</summary>
    public static Complex[] Allocate(int columns, ReadOnlySpan<int> levels)
    {
        double count = columns;
        foreach (int level in levels)
        {
            count *= level;
        }

        if (count > 1 << 22)
        {
            // An array's length is an int, and the kernels count doubles.
            MemoryBudget.Require(count < 1 << 30 ? 4 * 16 * count : double.Max(4 * 16 * count, 2 * MemoryBudget.Bytes),
                "the modes' state", RowState.Remedy);
        }

        return new Complex[(int)count];
    }

    /// <summary>The fewest levels that hold each of some rows.</summary>
    public static int[] Covering(ReadOnlySpan<Row> rows)
    {
        int[] levels = [.. rows[0].Block.Levels];
        foreach (var row in rows)
        {
            for (int mode = 0; mode < levels.Length; mode++)
            {
                levels[mode] = Math.Max(levels[mode], row.Block.Levels[mode]);
            }
        }

        return levels;
    }

    /// <summary>The distance in <see cref="Data"/> from one level of a mode to the next.</summary>
    public int Stride(int mode) => SizeOf(levels.AsSpan(mode + 1));

    public int[] LevelsWith(int mode, int count)
    {
        int[] changed = [.. levels];
        changed[mode] = count;
        return changed;
    }

    /// <summary>
    /// The amplitudes with each mode padded or cut to other levels. The array may be <see cref="Data"/> itself.
    /// </summary>
    public Complex[] In(ReadOnlySpan<int> wanted) => Resized(data, levels, wanted);

    /// <inheritdoc cref="In"/>
    public static Complex[] Resized(Complex[] data, ReadOnlySpan<int> levels, ReadOnlySpan<int> wanted)
    {
        var result = data;
        for (int mode = levels.Length - 1, stride = 1; mode >= 0; stride *= wanted[mode--])
        {
            int from = levels[mode] * stride, to = wanted[mode] * stride;
            if (from != to)
            {
                var resized = Allocate(result.Length / from, [to]);
                for (int outer = 0; outer < result.Length / from; outer++)
                {
                    result.AsSpan(outer * from, Math.Min(from, to)).CopyTo(resized.AsSpan(outer * to));
                }

                result = resized;
            }
        }

        return result;
    }

    /// <summary>Applies exp(−i·phases − decay·n) to a mode.</summary>
    public FockBlock Precessed(int mode, Spectrum phases, double decay)
    {
        int stride = Stride(mode), count = levels[mode];
        var result = new Complex[data.Length];
        var factors = Precession.Factors(phases, decay, count);
        for (int start = 0; start < data.Length; start += stride == 1 ? count : stride)
        {
            if (stride == 1)
            {
                ComplexSpans.Add(result.AsSpan(start, count), 1, factors, data.AsSpan(start));
            }
            else
            {
                ComplexSpans.Add(result.AsSpan(start, stride), factors[start / stride % count], data.AsSpan(start));
            }
        }

        return new FockBlock(levels, result);
    }

    /// <summary>Applies exp(−i·angle·n₁n₂) to two modes.</summary>
    public FockBlock CrossTurned(int first, int second, double angle)
    {
        int firstStride = Stride(first), secondStride = Stride(second);
        var factors = Precession.Factors(new Spectrum(angle, 0), 0, levels[first] * levels[second]);
        var result = new Complex[data.Length];
        for (int index = 0; index < result.Length; index++)
        {
            int product = index / firstStride % levels[first] * (index / secondStride % levels[second]);
            result[index] = (LeanComplex)factors[product] * (LeanComplex)data[index];
        }

        return new FockBlock(levels, result);
    }

    /// <summary>The amplitudes at one level of a mode, which is left with a single level.</summary>
    public FockBlock Slice(int mode, int level)
    {
        int stride = Stride(mode), count = levels[mode];
        var result = new Complex[data.Length / count];
        for (int start = 0; start < result.Length; start += stride)
        {
            data.AsSpan((start * count) + (level * stride), stride).CopyTo(result.AsSpan(start));
        }

        return new FockBlock(LevelsWith(mode, 1), result);
    }

    /// <summary>Adds a multiple of the weight in each level of a mode.</summary>
    public void AddPopulations(int mode, double scale, Span<double> populations)
    {
        int stride = Stride(mode), count = levels[mode];
        for (int start = 0; start < data.Length; start += stride * count)
        {
            for (int level = 0, at = start; level < count; level++)
            {
                double weight = 0;
                for (int end = at + stride; at < end; at++)
                {
                    weight += LeanComplex.Norm(data[at]);
                }

                populations[level] += scale * weight;
            }
        }
    }

    /// <summary>⟨(n + 2)⁴⟩ of a mode, not normalised.</summary>
    [MethodImpl(Simd.Kernel)]
    public double FourthMoment(int mode)
    {
        int stride = Stride(mode), top = levels[mode] + 2, left = stride;
        double sum = 0, level = 2;
        foreach (var amplitude in data)
        {
            sum += level * level * (level * level) * LeanComplex.Norm(amplitude);
            if (--left == 0)
            {
                (left, level) = (stride, level + 1 < top ? level + 1 : 2);
            }
        }

        return sum;
    }

    /// <summary>⟨a⟩ of a mode, not normalised.</summary>
    public Complex MeanAmplitude(int mode)
    {
        int stride = Stride(mode), count = levels[mode];
        LeanComplex sum = default;
        for (int start = 0; start < data.Length; start += stride * count)
        {
            for (int level = 1, at = start; level < count; level++)
            {
                double root = Math.Sqrt(level);
                for (int end = at + stride; at < end; at++)
                {
                    sum += root * LeanComplex.Dot(data[at], data[at + stride]);
                }
            }
        }

        return sum;
    }
}
