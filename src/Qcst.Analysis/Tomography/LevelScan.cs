namespace Qcst.Analysis;

/// <summary>
/// Finds how many Fock levels the data calls for. Each level has a price in log likelihood, and the cut-off with the best score
/// wins. The score has several peaks, since a cat gains nothing from every other level, so the search passes over a cut-off only
/// when it is proved to lose.
/// </summary>
internal sealed class LevelScan
{
    // By chance an empty level gains about half a unit of log likelihood, and as much again for each eigenvector of the fit.
    private const double LeastPrice = 3;

    // A top level that gains less than this many prices is the start of a tail, not the edge of the state.
    private const double SharpEdge = 10;

    // In a tail a level needs only this share of its price, which is about what chance gives.
    private const double StillHelping = 1.0 / 3;

    // How far the search may go beyond its first guess. Data that no state fits would lead it on and on.
    private const double MostGrowth = 2.5;

    private readonly Measurement measurement;
    private readonly SortedList<int, StateFit> fits = [];
    private readonly double price;

    /// <param name="measurement">The data.</param>
    /// <param name="guess">A fit to start from.</param>
    public LevelScan(Measurement measurement, StateFit? guess)
    {
        this.measurement = measurement;
        int first = FirstGuess(measurement), most = (int)Math.Min(MostGrowth * first, measurement.MostLevels);
        int top = Math.Max(first, Basis.LevelsOf(guess?.Levels ?? 0));
        fits[top] = MixedFit.Rough(measurement.OnEach(top), guess);
        price = Math.Max(LeastPrice, 1 + fits[top].Rank(measurement.Shots));
        for (Search(0, top); Filled + Spare > top && top < most;)
        {
            int wider = Math.Min(most, top + Math.Max(Spare, top / (2 * Basis.Modes)));
            At(wider);
            Search(top, wider);
            top = wider;
        }

        var (levels, determined) = (WithTail(Filled, top), measurement.DeterminedLevels);

        // With more parameters than numbers, many states fit alike. It takes proof that fewer levels will not do.
        Suggested = At(levels <= determined || (Filled > determined && IsTooFew(At(determined))) ? levels : determined);
    }

    /// <summary>The cut-off with the best score: the levels of each mode that the data clearly fills.</summary>
    public int Filled => fits.MaxBy(fit => Score(fit.Value)).Key;

    /// <summary>The fit on those levels, and on a few more if the state trails off.</summary>
    public StateFit Suggested { get; }

    /// <summary>The fit on more levels than the data needs.</summary>
    public StateFit Ample => fits.Values[^1];

    private FockBasis Basis => measurement.Basis;

    private int Spare => Basis.SpareLevels;

    public static int FirstGuess(Measurement measurement) => (int)Math.Min(measurement.AmpleLevels, measurement.MostLevels);

    /// <summary>Whether a mixed fit has too few levels beyond doubt.</summary>
    public bool Rejects(StateFit fit) => fit.Levels < Suggested.Levels && IsTooFew(fit);

    /// <summary>
    /// A tail that is cut off does not just go missing. The fit bends the state to imitate it: a cat changes its parity. So a
    /// state that trails off is given spare levels, and then any more that still help.
    /// </summary>
    private int WithTail(int filled, int most)
    {
        if (filled == 1 || PricesEarned(filled) >= SharpEdge)
        {
            return filled;
        }

        int levels = Math.Min(most, filled + Spare);
        while (levels < most && PricesEarned(levels + 1) > StillHelping)
        {
            levels++;
        }

        return levels;
    }

    /// <summary>What the top level of a cut-off adds to the log likelihood, as a multiple of its price.</summary>
    private double PricesEarned(int levels) =>
        (At(levels).LogLikelihood - At(levels - 1).LogLikelihood) / (Cost(levels) - Cost(levels - 1));

    private bool IsTooFew(StateFit fit) => Score(fit) < Score(fits[Filled]) - 8;

    /// <summary>Tries the cut-offs strictly between two. None has a higher likelihood than the upper one.</summary>
    private void Search(int low, int high)
    {
        if (high - low > 1 && fits[high].LogLikelihood - Cost(low + 1) > Score(fits[Filled]))
        {
            int middle = Math.Max(high * 2 / 3, (low + high) / 2);
            At(middle);
            Search(low, middle);
            Search(middle, high);
        }
    }

    /// <summary>Each fit starts from the next larger one, or else from the largest.</summary>
    private StateFit At(int levels) => fits.TryGetValue(levels, out var known)
        ? known
        : fits[levels] = MixedFit.Rough(measurement.OnEach(levels), fits.FirstOrDefault(fit => fit.Key > levels).Value ?? Ample);

    private double Score(StateFit fit) => fit.LogLikelihood - Cost(Basis.LevelsOf(fit.Levels));

    /// <summary>Most of the states that one more level adds to two modes are hardly measured, so they cost half.</summary>
    private double Cost(int levels) => price * Basis.Size(levels) / Basis.Modes;
}
