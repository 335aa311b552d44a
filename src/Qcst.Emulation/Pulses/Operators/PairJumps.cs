using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>
/// The Lindblad terms of one qubit and one mode, on operators whose index is the qubit's level · levels + n. Each jump moves an
/// index by a fixed step, with a real element.
/// </summary>
internal sealed class PairJumps
{
    private readonly (int Step, double[] Elements)[] jumps;
    private readonly double[] rates, ones;

    public PairJumps(QubitRates qubit, JumpRates mode, int levels)
    {
        int size = qubit.Levels * levels;
        (int, double[]) Jump(int step, double rate, Func<int, int, double> square) =>
            (step, [.. Enumerable.Range(0, size).Select(index => Math.Sqrt(rate * square(index / levels, index % levels)))]);
        (int Step, double[] Elements)[] all =
        [
            Jump(-levels, qubit.Noise.Down, (k, _) => k),
            Jump(levels, qubit.Noise.Up, (k, _) => k == 0 ? 1 : 0),
            Jump(0, qubit.Noise.Dephasing, (k, _) => k * k),
            Jump(-1, mode.Down, (_, n) => n),
            Jump(1, mode.Up, (_, n) => (n + 1) % levels),
            Jump(0, mode.Dephasing, (_, n) => n * n),
        ];
        jumps = Array.FindAll(all, jump => jump.Elements.Max() > 0);
        rates = [.. Enumerable.Range(0, size).Select(index => jumps.Sum(jump => jump.Elements[index] * jump.Elements[index]))];
        ones = [.. rates.Select(_ => 1.0)];
    }

    /// <summary>The largest rate at which any level jumps.</summary>
    public double Fastest => rates.Max();

    /// <summary>Writes the operator after a short time, to first order. Backwards, it is an effect and not a state.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Apply(Slab from, double time, bool backwards, Slab to)
    {
        int size = rates.Length;
        Array.Clear(to.Data);
        for (int row = 0; row < size; row++)
        {
            Add(to, row, 0, 1 - (time * rates[row] / 2), ones, from, row, 0);
            Add(to, row, 0, -time / 2, rates, from, row, 0);
            foreach (var (step, elements) in jumps)
            {
                if (elements[row] != 0)
                {
                    int first = Math.Max(0, -step);
                    var (source, target) = backwards ? (step, 0) : (0, step);
                    var along = elements.AsSpan(first, size - Math.Abs(step));
                    Add(to, row + target, first + target, time * elements[row], along, from, row + source, first + source);
                }
            }
        }
    }

    /// <summary>Adds part of a row, each element times a weight, to a place in another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(
        Slab to, int toRow, int toColumn, double factor, ReadOnlySpan<double> weights, Slab from, int row, int column)
    {
        for (int part = 0; part < 2; part++)
        {
            var target = to.Data.AsSpan((((2 * toRow) + part) * to.Stride) + toColumn, weights.Length);
            var source = from.Data.AsSpan((((2 * row) + part) * from.Stride) + column, weights.Length);
            int k = 0;
            for (; k <= weights.Length - Vector<double>.Count; k += Vector<double>.Count)
            {
                var term = new Vector<double>(weights[k..]) * new Vector<double>(source[k..]) * factor;
                (new Vector<double>(target[k..]) + term).CopyTo(target[k..]);
            }

            for (; k < weights.Length; k++)
            {
                target[k] += factor * weights[k] * source[k];
            }
        }
    }
}
