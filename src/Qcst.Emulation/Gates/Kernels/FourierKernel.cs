using System.Runtime.CompilerServices;

namespace Qcst.Emulation;

/// <summary>Takes one axis from q to p or back, and weighs what then lies beyond a limit.</summary>
internal readonly unsafe struct FourierKernel(Planes data, Grid grid, int stride, bool toMomentum, double limit) : IRangeKernel
{
    // A strided axis is gathered this many columns at a time, in tiles of one vector's width. Every grid has this many points.
    private const int Columns = Grid.FewestPoints, TileColumns = Simd.MostLanes;

    public static Overhang Apply(Amplitudes data, Grid grid, int stride, bool toMomentum, double limit = double.PositiveInfinity)
    {
        int size = grid.Points * (stride == 1 ? 1 : Columns);
        return Chunks.Run(new FourierKernel(data.Planes, grid, stride, toMomentum, limit), data.Length / size, size, size);
    }

    public void Run<T>(int start, int end, ref Overhang overhang)
        where T : struct, ILanes<T> => overhang.Add(stride == 1 ? Rows<T>(start, end) : Tiles<T>(start, end));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint InTile(nint point, nint column, int points) =>
        ((column & -TileColumns) * points) + (point * TileColumns) + (column & (TileColumns - 1));

    [MethodImpl(Simd.Kernel)]
    private Overhang Rows<T>(int start, int end)
        where T : struct, ILanes<T>
    {
        double* x = grid.Coordinates(toMomentum);
        int points = grid.Points;
        T scale = T.All(1 / Math.Sqrt(points)), low = T.All(-limit), high = T.All(limit), total = default, lost = default;
        for (int item = start; item < end; item++)
        {
            var row = data + (item * points);
            grid.Transform<T>(row, toMomentum);
            for (nint k = 0; k < points; k += T.Count)
            {
                var value = row.Load<T>(k) * scale;
                T weight = value.Norm();
                total += weight;
                lost += weight - weight.Where(low, T.Load(x + k), high);
                row.Store(k, value);
            }
        }

        return new Overhang(lost.Sum(), total.Sum());
    }

    [MethodImpl(Simd.Kernel)]
    private Overhang Tiles<T>(int start, int end)
        where T : struct, ILanes<T>
    {
        double* x = grid.Coordinates(toMomentum);
        int points = grid.Points;
        using var scratch = new Amplitudes(points * Columns);
        var tile = scratch.Planes;
        T scale = T.All(1 / Math.Sqrt(points)), total = default, lost = default;
        for (int item = start; item < end; item++)
        {
            var (block, column) = Math.DivRem(item * Columns, stride);
            var first = data + ((block * points * stride) + column);
            for (nint point = 0; point < points; point++)
            {
                for (nint k = 0; k < Columns; k += T.Count)
                {
                    tile.Store(InTile(point, k, points), first.Load<T>((point * stride) + k));
                }
            }

            for (nint k = 0; k < Columns; k += TileColumns)
            {
                grid.TransformColumns<T>(tile + InTile(0, k, points), toMomentum);
            }

            for (nint point = 0; point < points; point++)
            {
                T weight = default;
                for (nint k = 0; k < Columns; k += T.Count)
                {
                    var value = tile.Load<T>(InTile(point, k, points)) * scale;
                    weight += value.Norm();
                    first.Store((point * stride) + k, value);
                }

                total += weight;
                lost += Math.Abs(x[point]) < limit ? default : weight;
            }
        }

        return new Overhang(lost.Sum(), total.Sum());
    }
}
