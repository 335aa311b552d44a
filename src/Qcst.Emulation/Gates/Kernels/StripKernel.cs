using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>Weighs the points where |slope·x + constant| reaches a limit. Both numbers depend on the row.</summary>
internal readonly unsafe struct StripKernel(
    Planes data, Grid grid, bool momentum, double limit, Func<int, (double Slope, double Constant)> line) : IRangeKernel
{
    [MethodImpl(Simd.Kernel)]
    public void Run<T>(int start, int end, ref Overhang overhang)
        where T : struct, ILanes<T>
    {
        double* coordinates = grid.Coordinates(momentum);
        int points = grid.Points;
        for (int item = start; item < end; item++)
        {
            var row = data + (item * points);
            var (slope, constant) = line(item);
            T rate = T.All(slope), low = T.All(-limit - constant), high = T.All(limit - constant);
            T total = default, lost = default;
            for (nint k = 0; k < points; k += T.Count)
            {
                T weight = row.Load<T>(k).Norm();
                total += weight;
                lost += weight - weight.Where(low, rate * T.Load(coordinates + k), high);
            }

            overhang.Add(new Overhang(lost.Sum(), total.Sum()));
        }
    }
}
