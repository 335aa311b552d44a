namespace Qcst.Emulation;

/// <summary>
/// Lets fewer columns stand for those of a branch. The Fock levels of a POVM, times the vectors of a pool, span far fewer
/// dimensions than they number, because all lie in one patch of phase space.
/// </summary>
internal sealed class ColumnBasis : IDisposable
{
    private readonly int columns, rank, padded;
    private readonly Amplitudes coefficients;

    /// <summary>Replaces the columns of a branch of one part by a basis of them.</summary>
    public ColumnBasis(Branch branch)
    {
        var rows = RowBlock.Of(branch.Data, branch.Data.Length / branch.Columns);
        using var span = new LinearSpan(rows.Length);
        for (int column = 0; column < rows.Count; column++)
        {
            span.Add(rows.Row(column));
        }

        var (vectors, shares) = span.Reduce();
        (columns, rank, padded) = (rows.Count, shares.Count, Simd.Padded(shares.Count));
        coefficients = Amplitudes.Of(
            [.. Enumerable.Range(0, columns * padded).Select(at => at % padded < rank ? shares[at % padded][at / padded] : 0)]);
        branch.Replace(vectors);
        branch.Columns = rank;
    }

    /// <summary>The overlaps of the original columns, from those of the basis.</summary>
    public Amplitudes Restore(Amplitudes gram)
    {
        using var transposed = Amplitudes.Zeros(rank * padded);
        for (int at = 0; at < gram.Length; at++)
        {
            transposed[(at % rank * padded) + (at / rank)] = gram[at];
        }

        var rows = new RowBlock(coefficients.Planes, columns, padded);
        using var halfway = RowAlgebra.Combinations(rows, RowBlock.Of(transposed, padded));
        return RowAlgebra.Products(rows, RowBlock.Of(halfway, padded), hermitian: true);
    }

    public void Dispose() => coefficients.Dispose();
}
