using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// A gate as a tile sees it. It acts where the row's index matches in the bits outside the tile and in those inside.
/// </summary>
/// <param name="Outer">The mask and the wanted value, as bits of the whole index.</param>
/// <param name="Inner">The mask and the wanted value, as bits of the index within the tile.</param>
/// <param name="Target">The target's bit within the tile, or 0 to multiply the matching rows by M11.</param>
/// <param name="Matrix">The gate.</param>
internal readonly record struct TileGate(
    (int Mask, int Value) Outer, (int Mask, int Value) Inner, int Target, QubitMatrix Matrix);

/// <summary>Applies many qubit gates in one pass over memory, a tile that fits the first-level cache at a time.</summary>
internal readonly struct QubitKernel(Planes data, int rowLength, int width, int[] tileRows, TileGate[] gates) : IRangeKernel
{
    /// <summary>The most qubits that one pass can mix.</summary>
    public const int MostTargets = 6;

    private const int TileLength = 2048;

    /// <param name="data">The state.</param>
    /// <param name="rowLength">The number of amplitudes for each value of the qubits.</param>
    /// <param name="tileRows">Every pattern of the target qubits, in ascending order.</param>
    /// <param name="gates">The gates in time order.</param>
    public static void Apply(Amplitudes data, int rowLength, int[] tileRows, TileGate[] gates)
    {
        int width = Math.Min(TileLength / tileRows.Length, rowLength & -rowLength), size = width * tileRows.Length;
        var kernel = new QubitKernel(data.Planes, rowLength, width, tileRows, gates);
        Chunks.Run(kernel, data.Length / size, size * (1L + (gates.Length / 8)), width);
    }

    [MethodImpl(Simd.Kernel)]
    public void Run<T>(int start, int end, ref Overhang overhang)
        where T : struct, ILanes<T>
    {
        using var scratch = new Amplitudes(width * tileRows.Length);
        var tile = scratch.Planes;
        for (int item = start; item < end; item++)
        {
            var (others, strip) = Math.DivRem(item, rowLength / width);
            int firstRow = Bits.Deposit(others, ~tileRows[^1]);
            var first = data + ((firstRow * rowLength) + (strip * width));
            for (int row = 0; row < tileRows.Length; row++)
            {
                (first + (tileRows[row] * rowLength)).CopyTo<T>(tile + (row * width), width);
            }

            foreach (ref readonly var gate in gates.AsSpan())
            {
                if ((firstRow & gate.Outer.Mask) != gate.Outer.Value)
                {
                    continue;
                }

                if (gate.Target == 0)
                {
                    Scale<T>(tile, gate);
                }
                else
                {
                    Mix<T>(tile, gate);
                }
            }

            for (int row = 0; row < tileRows.Length; row++)
            {
                (tile + (row * width)).CopyTo<T>(first + (tileRows[row] * rowLength), width);
            }
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void Scale<T>(Planes tile, in TileGate gate)
        where T : struct, ILanes<T>
    {
        var factor = ComplexLanes<T>.All(gate.Matrix.M11);
        int free = (tileRows.Length - 1) & ~gate.Inner.Mask, pattern = 0;
        nint length = width;
        do
        {
            var row = tile + ((pattern | gate.Inner.Value) * length);
            for (nint k = 0; k < length; k += T.Count)
            {
                row.Store(k, row.Load<T>(k) * factor);
            }
        }
        while ((pattern = (pattern - free) & free) != 0);
    }

    [MethodImpl(Simd.Kernel)]
    private void Mix<T>(Planes tile, in TileGate gate)
        where T : struct, ILanes<T>
    {
        ComplexLanes<T> m00 = ComplexLanes<T>.All(gate.Matrix.M00), m01 = ComplexLanes<T>.All(gate.Matrix.M01);
        ComplexLanes<T> m10 = ComplexLanes<T>.All(gate.Matrix.M10), m11 = ComplexLanes<T>.All(gate.Matrix.M11);
        int free = (tileRows.Length - 1) & ~(gate.Inner.Mask | gate.Target), pattern = 0;
        nint length = width;
        do
        {
            Planes low = tile + ((pattern | gate.Inner.Value) * length), high = low + (gate.Target * length);
            for (nint k = 0; k < length; k += T.Count)
            {
                ComplexLanes<T> a = low.Load<T>(k), b = high.Load<T>(k);
                low.Store(k, (m00 * a).PlusProduct(m01, b));
                high.Store(k, (m10 * a).PlusProduct(m11, b));
            }
        }
        while ((pattern = (pattern - free) & free) != 0);
    }
}
