using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>scale · e^{i(slope·x + phase)} on a grid, as products of two short tables, which spares most of the sines.</summary>
internal sealed unsafe class PlaneWave(Grid grid) : IDisposable
{
    private const int Width = Simd.MostLanes;

    private readonly Amplitudes store = new(grid.SummandCount);

    public Planes Tables => store.Planes;

    /// <summary>The wave at a vector of points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes<T> At<T>(Planes tables, nint point)
        where T : struct, ILanes<T> =>
            tables.Load<T>(point & (Width - 1)) * ComplexLanes<T>.All(tables[Width + (nint)((nuint)point / Width)]);

    [MethodImpl(Simd.Kernel)]
    public void Set<T>(bool momentum, double slope, double phase, double scale)
        where T : struct, ILanes<T>
    {
        double* summands = grid.Summands(momentum);
        var tables = Tables;
        T rate = T.All(slope * (1 / Math.PI)), constant = T.All(phase * (1 / Math.PI));
        for (nint k = 0; k < Width; k += T.Count)
        {
            tables.Store(k, ComplexLanes<T>.HalfTurns(T.MultiplyAdd(T.Load(summands + k), rate, constant)) * T.All(scale));
        }

        for (nint k = Width, count = store.Length; k < count; k += T.Count)
        {
            tables.Store(k, ComplexLanes<T>.HalfTurns(T.Load(summands + k) * rate));
        }
    }

    public void Dispose() => store.Dispose();
}
