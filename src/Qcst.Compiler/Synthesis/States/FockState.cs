using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Compiler;

/// <summary>
/// Some states of qubits and modes, as the columns of one array, in double precision. A column's squared norm is its weight.
/// </summary>
/// <param name="Qubits">How many qubits there are.</param>
/// <param name="Shape">
/// The columns, then each qubit's levels (1 until it is used), then each mode's. The last axis varies fastest.
/// </param>
/// <param name="Amplitudes">Never changed.</param>
internal sealed record FockState(int Qubits, ImmutableArray<int> Shape, Complex[] Amplitudes)
{
    private const int MostAmplitudes = 1 << 21, MostLevels = 1024;

    /// <summary>The weight that may be dropped from the top of a mode after a gate.</summary>
    public const double Negligible = 1e-13;

    public int Columns => Shape[0];

    public ImmutableArray<int> ModeLevels => Shape[(1 + Qubits)..];

    public double Weight => Amplitudes.Sum(amplitude => amplitude.Norm());

    public static int AxisOf(Qubit qubit) => 1 + qubit.Index;

    public int AxisOf(Mode mode) => 1 + Qubits + mode.Index;

    public int Stride(int axis) => Shape.Skip(axis + 1).Aggregate(1, (stride, count) => stride * count);

    /// <summary>Gives the level of an axis at each place in the array.</summary>
    public Func<int, int> LevelOn(int axis)
    {
        int stride = Stride(axis), count = Shape[axis];
        return place => place / stride % count;
    }

    /// <summary>Each amplitude times a number that depends on its place.</summary>
    public FockState Scaled(Func<int, Complex> factor) =>
        this with { Amplitudes = [.. Amplitudes.Select((amplitude, place) => amplitude == 0 ? 0 : amplitude * factor(place))] };

    /// <summary>The weight at each level of an axis.</summary>
    public double[] Populations(int axis)
    {
        double[] weights = new double[Shape[axis]];
        var level = LevelOn(axis);
        for (int place = 0; place < Amplitudes.Length; place++)
        {
            weights[level(place)] += Amplitudes[place].Norm();
        }

        return weights;
    }

    /// <summary>The fewest levels of an axis that leave out at most this weight.</summary>
    public int LevelsFor(int axis, double tail)
    {
        double[] weights = Populations(axis);
        int kept = weights.Length;
        while (kept > 1 && (tail -= weights[kept - 1]) >= 0)
        {
            kept--;
        }

        return kept;
    }

    /// <summary>The state with an axis cut short, or padded with zeros.</summary>
    /// <exception cref="OutOfRoomException">It would be too large.</exception>
    public FockState Resized(int axis, int count)
    {
        if (count == Shape[axis])
        {
            return this;
        }

        var result = Blank(axis, count);
        int stride = Stride(axis), from = Shape[axis] * stride, to = count * stride;
        for (int block = 0; block < Amplitudes.Length / from; block++)
        {
            Array.Copy(Amplitudes, block * from, result.Amplitudes, block * to, Math.Min(from, to));
        }

        return result;
    }

    public FockState Trimmed(int axis) => Resized(axis, LevelsFor(axis, Negligible));

    /// <summary>Applies a matrix, held row by row, to an axis. Its rows are the axis's new levels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FockState Transformed(int axis, Complex[] matrix)
    {
        int from = Shape[axis], to = matrix.Length / from, stride = Stride(axis);
        var result = Blank(axis, to);
        for (int place = 0; place < Amplitudes.Length; place++)
        {
            var amplitude = Amplitudes[place];
            int level = place / stride % from, start = (place / stride / from * to * stride) + (place % stride);
            for (int row = 0; row < to && amplitude != 0; row++)
            {
                result.Amplitudes[start + (row * stride)] += matrix[(row * from) + level] * amplitude;
            }
        }

        return result;
    }

    public FockState Displaced(int axis, Complex alpha)
    {
        int levels = Fock.LevelsAfter(alpha.Magnitude, Shape[axis]);
        return alpha == 0 ? this
            : levels > MostLevels ? throw new OutOfRoomException()
            : Transformed(axis, Fock.Displacement(alpha, levels, Shape[axis])).Trimmed(axis);
    }

    public FockState Plus(FockState other)
    {
        var (left, right) = OnCommonLevels(this, other);
        return left with { Amplitudes = [.. left.Amplitudes.Zip(right.Amplitudes, Complex.Add)] };
    }

    /// <summary>⟨this|other⟩, summed over the columns.</summary>
    public Complex Overlap(FockState other)
    {
        var (left, right) = OnCommonLevels(this, other);
        return left.Amplitudes.Zip(right.Amplitudes, (a, b) => Complex.Conjugate(a) * b).Aggregate(Complex.Add);
    }

    /// <summary>⟨a⟩ of the mode on an axis.</summary>
    public Complex MeanAmplitude(int axis)
    {
        var (level, stride) = (LevelOn(axis), Stride(axis));
        Complex sum = 0;
        for (int place = stride; place < Amplitudes.Length; place++)
        {
            sum += Math.Sqrt(level(place)) * Complex.Conjugate(Amplitudes[place - stride]) * Amplitudes[place];
        }

        return sum / Weight;
    }

    private static (FockState, FockState) OnCommonLevels(FockState first, FockState second)
    {
        for (int axis = 0; axis < first.Shape.Length; axis++)
        {
            int count = Math.Max(first.Shape[axis], second.Shape[axis]);
            (first, second) = (first.Resized(axis, count), second.Resized(axis, count));
        }

        return (first, second);
    }

    private FockState Blank(int axis, int count)
    {
        long size = (long)Amplitudes.Length / Shape[axis] * count;
        return size <= MostAmplitudes && (count <= MostLevels || count <= Shape[axis] || axis == 0)
            ? new FockState(Qubits, Shape.SetItem(axis, count), new Complex[size])
            : throw new OutOfRoomException();
    }
}

/// <summary>The states are too large to follow. Whoever knows the gate turns this into a refusal.</summary>
internal sealed class OutOfRoomException : Exception;
