using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>Multiplies each row by e^{i c x^power}, where c depends on the row.</summary>
internal readonly unsafe struct PhaseKernel(Planes data, Grid grid, bool momentum, int power, Func<int, double> coefficient)
    : IRangeKernel
{
    public static void Apply(Amplitudes data, Grid grid, bool momentum, int power, Func<int, double> coefficient) =>
        Chunks.Run(
            new PhaseKernel(data.Planes, grid, momentum, power, coefficient),
            data.Length / grid.Points,
            grid.Points,
            grid.Points);

    [MethodImpl(Simd.Kernel)]
    public void Run<T>(int start, int end, ref Overhang overhang)
        where T : struct, ILanes<T>
    {
        double* coordinates = grid.Coordinates(momentum);
        int points = grid.Points;
        for (int item = start; item < end; item++)
        {
            var row = data + (item * points);
            T factor = T.All(coefficient(item) / Math.PI);
            for (nint k = 0; k < points; k += T.Count)
            {
                T x = T.Load(coordinates + k), angle = factor;
                for (int times = 0; times < power; times++)
                {
                    angle *= x;
                }

                row.Store(k, row.Load<T>(k) * ComplexLanes<T>.HalfTurns(angle));
            }
        }
    }
}
