using MathNet.Numerics.LinearAlgebra;

namespace Qcst.Emulation;

/// <summary>Turns the matrices of a link's paths, from one sector, into the fewest Kraus operators that keep the trace.</summary>
internal static class KrausSets
{
    /// <param name="paths">Each path's matrix over all the levels, its sector at the end, and whether it has a fault.</param>
    /// <param name="from">The sector at the start.</param>
    /// <param name="to">The sectors at the end.</param>
    /// <param name="faintest">The chance below which an operator, or a block of one, is left out.</param>
    public static Transfer[] Of(List<(Slab Matrix, int To, bool IsFault)> paths, Sector from, Sector[] to, double faintest)
    {
        double[] scales = from.Scales;
        double size = Math.Sqrt(scales.Sum(scale => scale * scale));
        scales = Array.ConvertAll(scales, scale => scale / size);
        var spared = paths.Exists(path => path.IsFault) ? Correction(paths, from.Size) : null;
        return
        [
            .. from sector in paths.GroupBy(path => path.To)
               let matrices = sector.Select(path => path.IsFault || spared is null ? path.Matrix : spared * path.Matrix).ToArray()
               from matrix in matrices.Length == 1 ? matrices : Orthogonal(matrices, scales, faintest)
               let transfer = InBlocks(matrix, @from, sector.Key, to[sector.Key], scales, faintest)
               where transfer.Blocks.Length > 0
               select transfer,
        ];
    }

    /// <summary>
    /// The factor that leaves the paths without a fault just the chance that the faults leave over, by iteration. It differs from
    /// 1 at second order.
    /// </summary>
    private static Slab Correction(List<(Slab Matrix, int To, bool IsFault)> paths, int size)
    {
        Slab faulty = new(size, size), spared = new(size, size), factor = Slab.Identity(size);
        paths.ForEach(path => SlabProduct.Add(path.Matrix, path.Matrix.Adjoint(), path.IsFault ? faulty : spared));
        for (int round = 0; round < 4; round++)
        {
            var step = Slab.Identity(size, 1.5);
            step.Add(-0.5, faulty);
            step.Add(-0.5, factor * spared * factor.Adjoint());
            factor = step * factor;
        }

        return factor;
    }

    /// <summary>
    /// Mixing Kraus operators by a unitary leaves their channel as it is. This mixture gathers the weight in the fewest, and
    /// moves whatever part of a fault does no harm into the first.
    /// </summary>
    private static IEnumerable<Slab> Orthogonal(Slab[] matrices, double[] scales, double faintest)
    {
        int rows = matrices[0].Rows, columns = matrices[0].Columns;
        Slab Flat(bool weighted)
        {
            var flat = new Slab(matrices.Length, rows * columns);
            foreach (var (k, matrix) in matrices.Index())
            {
                var source = weighted ? Weighted(matrix, scales) : matrix;
                for (int row = 0; row < rows; row++)
                {
                    source.CopyRun(row, 0, columns, flat, k, row * columns);
                }
            }

            return flat;
        }

        var weighted = Flat(true);
        var gram = weighted * weighted.Adjoint();
        var evd = Matrix<Complex>.Build.Dense(gram.Rows, gram.Rows, (i, j) => (gram[i, j] + Complex.Conjugate(gram[j, i])) / 2)
            .Evd(Symmetricity.Hermitian);
        int[] kept = [.. Enumerable.Range(0, gram.Rows).Where(k => evd.EigenValues[k].Real > faintest).Reverse()];
        var mixed = Slab.Of([.. kept.SelectMany(k => evd.EigenVectors.Column(k).Conjugate())], gram.Rows, 1) * Flat(false);
        return kept.Select((_, k) =>
        {
            var matrix = new Slab(rows, columns);
            for (int row = 0; row < rows; row++)
            {
                mixed.CopyRun(k, row * columns, columns, matrix, row, 0);
            }

            return matrix;
        });
    }

    private static Slab Weighted(Slab matrix, double[] scales)
    {
        var weighted = matrix.Part(0, matrix.Rows, 0, matrix.Columns);
        for (int row = 0; row < matrix.Rows; row++)
        {
            weighted.Scale(row, 1, scales[row]);
        }

        return weighted;
    }

    private static Transfer InBlocks(Slab matrix, Sector from, int sector, Sector to, double[] scales, double faintest)
    {
        List<(TransferBlock Block, double Chance)> blocks = [];
        for (int index = 0; index < Chain.Levels * Chain.Levels; index++)
        {
            var (before, after) = Math.DivRem(index, Chain.Levels);
            int first = from.Start(before);
            var part = matrix.Part(first, from.SizeOf(before), to.Start(after), to.SizeOf(after));
            double chance = Enumerable.Range(0, part.Rows).Sum(row => Math.Pow(scales[first + row], 2) * part.Norm(row, 1));
            blocks.Add((new TransferBlock(before, after, part), chance));
        }

        // A block interferes with the rest of its operator, so it may be left out the sooner, the fainter that is.
        double total = blocks.Sum(block => block.Chance);
        blocks.RemoveAll(block => block.Chance < faintest && block.Chance * total < faintest / 100);
        return new Transfer(sector, [.. blocks.Select(block => block.Block)], total);
    }
}
