namespace Qcst.Emulation;

/// <summary>Finds a few vectors of which many others are combinations.</summary>
internal sealed class LinearSpan(int length) : IDisposable
{
    // A remainder below this share of the heaviest vector's weight is dropped: 1e-10 in amplitude.
    private const double Negligible = 1e-20;

    private const int ShortestGathered = 32;

    private readonly List<Complex[]> members = [];
    private Amplitudes basis = new(length);
    private double heaviest;

    public int Rank { get; private set; }

    /// <summary>
    /// Traces out the middle index of [outer][size][inner], and leaves the fewest parts that give the same mixture: its Schmidt
    /// rank.
    /// </summary>
    /// <param name="branch">The state.</param>
    /// <param name="size">The length of the index.</param>
    /// <param name="inner">Its stride.</param>
    /// <param name="mostRank">Past this rank the search stops, and each value of the index becomes a part.</param>
    public static void TraceOut(Branch branch, int size, int inner, int mostRank = int.MaxValue)
    {
        // Long rows are gathered where they lie, which spares a large state its copy.
        int outer = branch.Data.Length / (size * inner);
        if (branch.Parts > 1 || inner < ShortestGathered)
        {
            branch.Transpose(outer, size, inner);
            (size, outer) = (size * branch.Parts, 1);
            inner = branch.Data.Length / size;
        }

        double[] weights = new double[size];
        foreach (var (row, weight) in RowAlgebra.Weights(RowBlock.Of(branch.Data, inner)).Index())
        {
            weights[row % size] += weight;
        }

        using var span = new LinearSpan(outer * inner);
        using var gathered = new Amplitudes(outer * inner);
        foreach (int part in Enumerable.Range(0, size).OrderByDescending(part => weights[part]))
        {
            RowAlgebra.Gather(branch.Data.Planes, RowBlock.Of(gathered, inner), row => ((row * size) + part, 1));
            span.Add(gathered.Planes);
            if (span.Rank > mostRank)
            {
                branch.Transpose(outer, size, inner);
                branch.Parts = size;
                return;
            }
        }

        branch.Replace(span.Reduce().Vectors);
        branch.Parts = branch.Data.Length / gathered.Length;
    }

    public void Add(Planes vector)
    {
        if (basis.Length == Rank * length)
        {
            using var full = basis;
            basis = new Amplitudes(2L * full.Length);
            full.Planes.CopyTo(basis.Planes, full.Length);
        }

        RowBlock known = new(basis.Planes, Rank, length), rest = new(known.Row(Rank), 1, length);
        vector.CopyTo(rest.Start, length);
        double weight = RowAlgebra.Weight(rest.Start, length);
        heaviest = Math.Max(heaviest, weight);
        var coefficients = new Complex[Rank + 1];

        // A remainder that is kept is projected twice, because one projection leaves a small one far from orthogonal.
        for (int pass = 0; pass < 2 && Rank > 0 && weight > Negligible * heaviest; pass++)
        {
            using var overlaps = RowAlgebra.Products(known, rest);
            RowAlgebra.AddCombinations(RowBlock.Of(overlaps, Rank), known, rest.Start, -1);
            weight = RowAlgebra.Weight(rest.Start, length);
            for (int k = 0; k < Rank; k++)
            {
                coefficients[k] += overlaps[k];
            }
        }

        if (weight > Negligible * heaviest)
        {
            RowAlgebra.Gather(rest.Start, rest, _ => (0, 1 / Math.Sqrt(weight)));
            coefficients[Rank++] = Math.Sqrt(weight);
        }

        members.Add(coefficients);
    }

    /// <summary>
    /// Vectors w with member t = Σ_k Coefficients[k][t] · w_k. The coefficients' columns are orthonormal, so the vectors weigh
    /// what the members do and give the same mixture. This is a QR decomposition with pivoting of the members' coordinates.
    /// </summary>
    public (Amplitudes Vectors, List<Complex[]> Coefficients) Reduce()
    {
        var columns = Enumerable.Range(0, Rank).Select(k => members.Select(member => k < member.Length ? member[k] : 0).ToArray())
            .ToArray();
        var (orthonormal, triangle) = (new List<Complex[]>(), new List<Complex>());
        while (orthonormal.Count < Rank)
        {
            var pivot = columns.MaxBy(column => ComplexSpans.Norm(column))!;
            double weight = ComplexSpans.Norm(pivot);
            if (weight <= Negligible * heaviest)
            {
                break;
            }

            Complex[] unit = [.. pivot.Select(value => value / Math.Sqrt(weight))];
            orthonormal.Add(unit);
            foreach (var column in columns)
            {
                var share = ComplexSpans.Dot(unit, column);
                triangle.Add(share);
                ComplexSpans.Add(column, -share, unit);
            }
        }

        if (orthonormal.Count == 0)
        {
            return (Amplitudes.Zeros(length), [new Complex[members.Count]]);
        }

        using var mixing = Amplitudes.Of([.. triangle]);
        return (RowAlgebra.Combinations(RowBlock.Of(mixing, Rank), new RowBlock(basis.Planes, Rank, length)), orthonormal);
    }

    public void Dispose() => basis.Dispose();
}
