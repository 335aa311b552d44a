namespace Qcst.Compiler;

/// <summary>
/// Phases that need no table. A running estimate of θ is linear in the bits, and each round's phase is its multiple m times that.
/// A round with a new lowest m asks which of two places θ is in, as in the semiclassical QFT. Any other is set a quarter turn
/// off, where it is most sensitive, and moves the estimate a small step up or down.
/// </summary>
internal sealed class LinearPhases
{
    private readonly ImmutableArray<int> multiples;
    private readonly bool[] refines;

    /// <param name="multiples">Each round's m. A new lowest is half of the one before, and the lowest of all is 1.</param>
    public LinearPhases(ImmutableArray<int> multiples)
    {
        this.multiples = multiples;
        refines = [.. multiples.Select((multiple, round) => multiples.Take(round).Any(earlier => earlier <= multiple))];
        Gains = [.. multiples.Select((multiple, round) => refines[round] ? 2 * Step(round) : Jump(multiple))];
    }

    /// <summary>What a 1 in each round adds to the estimate, compared with a 0.</summary>
    public ImmutableArray<double> Gains { get; }

    /// <summary>
    /// Whether the last estimate is Σ gain · bit, on the lattice and in [−π, π), so that it needs no table either.
    /// </summary>
    public bool EndsOnLattice => !refines.Skip(2).Contains(true);

    /// <summary>A round's phase after earlier bits that are all 0.</summary>
    public double Offset(int round)
    {
        // The estimate starts half a lattice step up if the second round is to move it by half a step.
        double start = refines.ElementAtOrDefault(1) ? Step(1) : 0;
        double estimate = start - Enumerable.Range(0, round).Where(earlier => refines[earlier]).Sum(Step);
        return (multiples[round] * estimate) - (refines[round] ? Math.PI / 2 : 0);
    }

    public double Phase(int round, int history) =>
        Offset(round) + (multiples[round] * Gains.Take(round).Where((_, earlier) => ((history >> earlier) & 1) == 1).Sum());

    /// <summary>The last jump goes down, which centres the estimates on 0.</summary>
    private static double Jump(int multiple) => multiple == 1 ? -Math.PI : Math.PI / multiple;

    /// <summary>It shrinks as the estimate's deviation does, with the root of the Fisher information Σ m² so far.</summary>
    private double Step(int round) => Math.PI / 4 / Math.Sqrt(multiples.Take(round).Sum(multiple => multiple * multiple));
}
