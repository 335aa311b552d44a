using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// G points in q and as many in p, with the same step, and the Fourier transform between them. Positions are stored from 0
/// upwards and then from the lowest up to 0; momenta in that order with the bits of the index reversed, which saves sorting them.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Grids are shared, and last as long as the process.")]
internal sealed unsafe class Grid
{
    public const int FewestPoints = 32;
    public const int MostPoints = 1 << 20;

    // The stages that pair lanes of one vector: distances 1, 2 and 4.
    private const int LaneStages = 3;

    private static readonly ConcurrentDictionary<int, Grid> Known = new();

    // Positions in the real plane and momenta in the imaginary one.
    private readonly Amplitudes coordinates;

    // The first vector of those, then the start of every vector.
    private readonly Amplitudes summands;

    // e^{-iπj/h} at h + j; then each lane stage's twiddles; then each lane stage's signs.
    private readonly Amplitudes twiddles;

    private Grid(int points)
    {
        (Points, Step) = (points, Math.Sqrt(2 * Math.PI / points));
        coordinates = new Amplitudes(points);
        twiddles = new Amplitudes(points + (2 * LaneStages * Simd.MostLanes));
        for (int index = 0, reversed = 0; index < points; index++)
        {
            coordinates[index] = Step * new Complex(Signed(index), Signed(reversed));
            int half = 1 << BitOperations.Log2((uint)index);
            var (sin, cos) = double.SinCosPi((half - index) / (double)half);
            twiddles[index] = new Complex(cos, sin);
            for (int bit = points / 2; bit > 0 && ((reversed ^= bit) & bit) == 0;)
            {
                bit /= 2;
            }
        }

        summands = Amplitudes.Zeros(Simd.Padded(Simd.MostLanes + (points / Simd.MostLanes)));
        for (int index = 0; index < Simd.MostLanes + (points / Simd.MostLanes); index++)
        {
            summands[index] = coordinates[index < Simd.MostLanes ? index : (index - Simd.MostLanes) * Simd.MostLanes];
        }

        for (int index = 0; index < LaneStages * Simd.MostLanes; index++)
        {
            int half = 1 << (index / Simd.MostLanes);
            bool upper = (index & half) != 0;
            twiddles[points + index] = upper ? twiddles[half + (index % half)] : 1;
            twiddles[points + (LaneStages * Simd.MostLanes) + index] = upper ? -1 : 1;
        }

        int Signed(int index) => index < points / 2 ? index : index - points;
    }

    public int Points { get; }

    public double Step { get; }

    /// <summary>The grid covers q and p from minus this to plus this.</summary>
    public double HalfWidth => Points * Step / 2;

    /// <summary>The length of <see cref="Summands"/>, in whole vectors.</summary>
    public int SummandCount => summands.Length;

    /// <summary>The grid of a power of two.</summary>
    public static Grid Of(int points) => Known.GetOrAdd(points, static size => new Grid(size));

    /// <summary>How many points give a half-width, before rounding up to a power of two.</summary>
    public static double PointsFor(double halfWidth) => 2 * halfWidth * halfWidth / Math.PI;

    public double* Coordinates(bool momentum) => momentum ? coordinates.Planes.Im : coordinates.Planes.Re;

    /// <summary>
    /// In either order a coordinate is linear in the bits of its index, so number 8b + l is the sum of these numbers l and 8 + b.
    /// </summary>
    public double* Summands(bool momentum) => momentum ? summands.Planes.Im : summands.Planes.Re;

    /// <summary>The wavefunctions in q of the lowest Fock states, one after another, each with unit norm as a vector.</summary>
    public Amplitudes FockStates(int levels)
    {
        var table = Amplitudes.Zeros((long)levels * Points);
        double[] values = new double[levels];
        for (int point = 0; point < Points; point++)
        {
            Fock.Hermite(Coordinates(momentum: false)[point], values);
            for (int level = 0; level < levels; level++)
            {
                table[(level * Points) + point] = values[level] * Math.Sqrt(Step);
            }
        }

        return table;
    }

    /// <summary>Transforms one wavefunction, leaving it √G too large.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Transform<T>(Planes row, bool toMomentum)
        where T : struct, ILanes<T>
    {
        var table = twiddles.Planes;
        nint points = Points;
        if (toMomentum)
        {
            for (nint half = points / 2; half >= T.Count; half /= 2)
            {
                for (nint low = 0; low < points; low = (low + T.Count + half) & ~half)
                {
                    Forward(row + low, row + (low + half), table.Load<T>(half + (low & (half - 1))));
                }
            }

            ForwardLanes<T>(row, table + points);
            return;
        }

        BackwardLanes<T>(row, table + points);
        for (nint half = T.Count; half < points; half *= 2)
        {
            for (nint low = 0; low < points; low = (low + T.Count + half) & ~half)
            {
                Backward(row + low, row + (low + half), table.Load<T>(half + (low & (half - 1))));
            }
        }
    }

    /// <summary>
    /// Transforms <see cref="Simd.MostLanes"/> wavefunctions that are stored point by point, leaving them √G too large.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    public void TransformColumns<T>(Planes tile, bool toMomentum)
        where T : struct, ILanes<T>
    {
        var table = twiddles.Planes;
        nint length = Points * Simd.MostLanes;
        for (nint stage = 1; stage < Points; stage *= 2)
        {
            nint half = toMomentum ? Points / (2 * stage) : stage, apart = half * Simd.MostLanes;
            for (nint low = 0; low < length; low = (low + T.Count + apart) & ~apart)
            {
                var twiddle = ComplexLanes<T>.All(table[half + ((low & (apart - 1)) >> LaneStages)]);
                if (toMomentum)
                {
                    Forward(tile + low, tile + (low + apart), twiddle);
                }
                else
                {
                    Backward(tile + low, tile + (low + apart), twiddle);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Forward<T>(Planes low, Planes high, ComplexLanes<T> twiddle)
        where T : struct, ILanes<T>
    {
        ComplexLanes<T> a = low.Load<T>(0), b = high.Load<T>(0);
        low.Store(0, a + b);
        high.Store(0, (a - b) * twiddle);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Backward<T>(Planes low, Planes high, ComplexLanes<T> twiddle)
        where T : struct, ILanes<T>
    {
        ComplexLanes<T> a = low.Load<T>(0), b = high.Load<T>(0).TimesConjugate(twiddle);
        low.Store(0, a + b);
        high.Store(0, a - b);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexLanes<T> Pair<T>(ComplexLanes<T> x, Planes table, int stage)
        where T : struct, ILanes<T>
    {
        var sign = T.Load(table.Re + ((LaneStages + stage) * Simd.MostLanes));
        return new(T.MultiplyAdd(x.Re, sign, x.Re.Exchange(1 << stage)), T.MultiplyAdd(x.Im, sign, x.Im.Exchange(1 << stage)));
    }

    [MethodImpl(Simd.Kernel)]
    private void ForwardLanes<T>(Planes row, Planes table)
        where T : struct, ILanes<T>
    {
        for (nint k = 0, points = Points; k < points && T.Count > 1; k += T.Count)
        {
            var x = row.Load<T>(k);
            x = T.Count > 4 ? Pair(x, table, 2) * table.Load<T>(2 * Simd.MostLanes) : x;
            x = T.Count > 2 ? Pair(x, table, 1) * table.Load<T>(Simd.MostLanes) : x;
            row.Store(k, Pair(x, table, 0));
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void BackwardLanes<T>(Planes row, Planes table)
        where T : struct, ILanes<T>
    {
        for (nint k = 0, points = Points; k < points && T.Count > 1; k += T.Count)
        {
            var x = Pair(row.Load<T>(k), table, 0);
            x = T.Count > 2 ? Pair(x.TimesConjugate(table.Load<T>(Simd.MostLanes)), table, 1) : x;
            x = T.Count > 4 ? Pair(x.TimesConjugate(table.Load<T>(2 * Simd.MostLanes)), table, 2) : x;
            row.Store(k, x);
        }
    }
}
