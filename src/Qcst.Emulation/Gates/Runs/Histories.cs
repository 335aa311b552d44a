using System.Runtime.CompilerServices;
using Qcst.Circuits;

namespace Qcst.Emulation;

/// <summary>
/// The paths that lead to a cut, merged by what they add to the outputs. Each is a density matrix over the basis that is run on
/// from there, so one Gram matrix of the basis at a leaf gives that leaf's result after every history.
/// </summary>
internal sealed class Histories : IDisposable
{
    private readonly int rank, levels, padded;
    private readonly Amplitudes densities;
    private readonly ColumnBasis? columns;

    /// <param name="paths">Each path's half of the outputs, and c_k c*_l at k · rank + l for its coefficients c.</param>
    /// <param name="rank">The number of basis vectors.</param>
    /// <param name="levels">The columns of each basis vector: one for each input level of a POVM, or else 1.</param>
    /// <param name="columns">What stands for those columns in the leaves, if anything does.</param>
    public Histories(OutcomeTally<Complex[]> paths, int rank, int levels, ColumnBasis? columns)
    {
        this.columns = columns;
        var entries = paths.Entries.ToList();
        (this.rank, this.levels, padded) = (rank, levels, Simd.Padded(rank * rank));
        Halves = [.. entries.Select(entry => entry.Values)];
        densities = Amplitudes.Zeros((long)entries.Count * padded);
        foreach (var (history, entry) in entries.Index())
        {
            for (int k = 0; k < entry.Total.Length; k++)
            {
                densities[(history * padded) + k] = entry.Total[k];
            }
        }
    }

    public ImmutableArray<double>[] Halves { get; }

    public bool IsOneVector => rank * levels == 1;

    /// <summary>Adds the second list to the first.</summary>
    public static Complex[] Sum(Complex[] total, Complex[] more)
    {
        for (int k = 0; k < total.Length; k++)
        {
            total[k] += more[k];
        }

        return total;
    }

    /// <summary>The probability after each history of a leaf with this weight, when the basis is one vector.</summary>
    public Complex[][] Results(double weight)
    {
        var results = new Complex[Halves.Length];
        for (int history = 0; history < results.Length; history++)
        {
            results[history] = weight * densities[history * padded];
        }

        return [results];
    }

    /// <summary>One history's share of some results.</summary>
    public ArraySegment<Complex> ShareOf(Complex[][] results, int history) =>
        levels == 1 ? new ArraySegment<Complex>(results[0], history, 1) : results[history];

    /// <summary>
    /// After each history, the levels × levels overlaps of a leaf's columns. Single numbers are in one array, and each matrix has
    /// its own, which a POVM can keep.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    public Complex[][] Results(Branch leaf)
    {
        int side = rank * levels;
        using var ofLeaf = Gram(leaf);
        using var restored = columns?.Restore(ofLeaf);
        var gram = restored ?? ofLeaf;
        using var byLevels = Amplitudes.Zeros(levels * levels * padded);
        for (int row = 0; row < side; row++)
        {
            var (k, m) = Math.DivRem(row, levels);
            for (int l = 0; l < rank; l++)
            {
                for (int n = 0; n < levels; n++)
                {
                    byLevels[(((m * levels) + n) * padded) + (k * rank) + l] = gram[(row * side) + (l * levels) + n];
                }
            }
        }

        using var results = RowAlgebra.Products(RowBlock.Of(densities, padded), RowBlock.Of(byLevels, padded));
        int length = levels == 1 ? results.Length : levels * levels;
        return [.. Enumerable.Range(0, results.Length / length).Select(piece => results.ToArray(piece * length, length))];
    }

    public void Dispose() => densities.Dispose();

    private static Amplitudes Gram(Branch leaf)
    {
        int side = leaf.Columns, length = leaf.Data.Length / leaf.Parts / side;
        var gram = Amplitudes.Zeros(side * side);
        for (int part = 0; part < leaf.Parts; part++)
        {
            var rows = new RowBlock(leaf.Data.Planes + (part * side * length), side, length);
            RowAlgebra.AddProducts(rows, rows, gram.Planes, hermitian: true);
        }

        return gram;
    }
}
