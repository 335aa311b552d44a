using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>The states that shots can have at a joint of a <see cref="Chain"/>: a basis for each level of the qubit.</summary>
internal sealed record Sector(LevelBasis?[] Bases)
{
    public int Size => Start(Chain.Levels);

    public double Weight => Bases.Sum(basis => basis?.Columns.Weight ?? 0);

    /// <summary>The size of each vector in the average state, over the levels in turn.</summary>
    public double[] Scales => [.. Bases.SelectMany(basis => basis?.Scales ?? [])];

    public int SizeOf(int level) => Bases[level]?.Scales.Length ?? 0;

    /// <summary>Where a level's vectors start among those of all the levels.</summary>
    public int Start(int level) => Enumerable.Range(0, level).Sum(SizeOf);
}

/// <summary>An orthonormal basis of the modes, for one level of the qubit.</summary>
/// <param name="Columns">The vectors as one row of a state, each scaled to its size in the average state.</param>
/// <param name="Scales">Those sizes.</param>
internal sealed record LevelBasis(RowState Columns, double[] Scales)
{
    // Beyond this many amplitudes in a column, dense matrices cost more than integrating the pulses again.
    private const int LongestVector = 2048;

    /// <summary>
    /// The smallest basis that holds a mixture of some rows but for a given weight, with the coefficients of each row's columns.
    /// It is null if they are all that faint.
    /// </summary>
    /// <exception cref="ChainTooLargeException">The vectors are too long.</exception>
    public static (LevelBasis Basis, Slab[] Coefficients)? Of(IReadOnlyList<(RowState State, double Share)> parts, double loss)
    {
        double weight = parts.Sum(part => part.Share * part.State.Weight);
        if (weight <= loss)
        {
            return null;
        }

        var states = InOneFrame(parts, weight);
        int[] levels = Needed(states, parts, loss / 8);
        int length = FockBlock.SizeOf(levels);
        if (length > LongestVector)
        {
            throw new ChainTooLargeException();
        }

        var vectors = Workers.Map(states.Length, true, k =>
            Slab.Of(states[k].Rows[0].Block.In(levels), length, states[k].Rows[0].Factor));
        var span = SpanBasis.Of(Factor(Covariance(vectors, parts), loss / 8), length, 0.75 * loss / weight);
        double[] scales = [.. span.Coefficients.Select(along => Math.Sqrt(ComplexSpans.Norm(along)))];
        Complex[] plain = [.. span.Basis.SelectMany(vector => vector)], scaled = new Complex[plain.Length];
        for (int k = 0; k < scales.Length; k++)
        {
            ComplexSpans.Add(scaled.AsSpan(k * length, length), scales[k], span.Basis[k]);
        }

        var projector = Slab.Of(plain, length, 1).Adjoint();
        var columns = states[0].Map(row => row with { Factor = 1, Block = new FockBlock(levels, scaled) });
        return (new LevelBasis(columns, scales), Workers.Map(vectors.Length, true, k => vectors[k] * projector));
    }

    private static RowState[] InOneFrame(IReadOnlyList<(RowState State, double Share)> parts, double weight)
    {
        var frame = parts[0].State.Centres.Select((_, mode) => parts.Aggregate(
                Complex.Zero, (sum, part) => sum + (part.Share * part.State.Weight / weight * part.State.NearMean(mode))))
            .Select(mean => mean.Norm() > 9 ? mean : 0).ToArray();
        return Workers.Map(
            parts.Count, true, k => frame.Index().Aggregate(parts[k].State, (state, at) => state.Aligned(at.Index, at.Item)));
    }

    private static int[] Needed(RowState[] states, IReadOnlyList<(RowState State, double Share)> parts, double loss)
    {
        int[] levels = FockBlock.Covering([.. states.Select(state => state.Rows[0])]);
        for (int mode = 0; mode < levels.Length; mode++)
        {
            double[] populations = new double[levels[mode]];
            foreach (var (state, (_, share)) in states.Zip(parts))
            {
                state.Rows[0].Block.AddPopulations(mode, share * state.Rows[0].Factor.Norm(), populations);
            }

            for (double tail = 0; levels[mode] > 1 && (tail += populations[levels[mode] - 1]) < loss;)
            {
                levels[mode]--;
            }
        }

        return levels;
    }

    private static Slab Covariance(Slab[] vectors, IReadOnlyList<(RowState State, double Share)> parts)
    {
        // A fixed number of partial sums, so that rounding does not depend on the threads.
        int sums = Math.Min(4, vectors.Length);
        var partial = Workers.Map(sums, true, first =>
        {
            var sum = new Slab(vectors[0].Columns, vectors[0].Columns);
            for (int k = first; k < vectors.Length; k += sums)
            {
                var adjoint = vectors[k].Adjoint();
                adjoint.Scale(0, adjoint.Rows, parts[k].Share);
                SlabProduct.Add(adjoint, vectors[k], sum);
            }

            return sum;
        });
        Array.ForEach(partial[1..], sum => partial[0].Add(1, sum));
        return partial[0];
    }

    /// <summary>Vectors with nearly the same covariance, by Cholesky's method with the largest remainder first.</summary>
    private static Complex[] Factor(Slab covariance, double loss)
    {
        int length = covariance.Rows, rank = 0;
        double[] left = [.. Enumerable.Range(0, length).Select(k => covariance[k, k].Real)];
        var vectors = new Complex[length * length];
        var terms = new (int Start, Complex Scale)[length];
        for (; rank < length && (rank == 0 || left.Sum() > loss); rank++)
        {
            int pivot = Array.IndexOf(left, left.Max());
            for (int k = 0; k < rank; k++)
            {
                terms[k] = (k * length, Complex.Conjugate(vectors[(k * length) + pivot]));
            }

            var vector = vectors.AsSpan(rank * length, length);
            ComplexSpans.Combine(vector, vectors, terms.AsSpan(0, rank));
            double scale = 1 / Math.Sqrt(left[pivot]);
            for (int k = 0; k < length; k++)
            {
                vector[k] = scale * ((LeanComplex)covariance[pivot, k] - (LeanComplex)vector[k]);
                left[k] = k == pivot ? 0 : Math.Max(0, left[k] - LeanComplex.Norm(vector[k]));
            }
        }

        return vectors[..(rank * length)];
    }
}

/// <summary>A schedule turns out to need more than a <see cref="Chain"/> does well, so another method must take it.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1032", Justification = "It carries nothing.")]
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1064", Justification = "It never leaves the builder.")]
internal sealed class ChainTooLargeException : Exception;
