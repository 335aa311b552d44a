namespace Qcst.Hardware;

/// <summary>The size that was picked, with its place on its ladder if there was a choice.</summary>
internal sealed record SizeChoice(Candidate Best, ImmutableArray<string> Notes)
{
    public SizeLadder? Ladder { get; init; }

    public int Height { get; init; }

    /// <summary>The length of a shot in samples, which is the cost that constructions are compared by.</summary>
    public long Duration { get; init; }

    /// <summary>The next size up and the next down, where they could meet the tolerance.</summary>
    public IEnumerable<Candidate> Neighbours => new[] { Height + 1, Height - 1 }
        .Where(height => height >= 0)
        .Select(height => Ladder?.At(height))
        .OfType<Candidate>()
        .Where(candidate => candidate.Error < candidate.Program.Tolerance)
        .Select(candidate => candidate with { Program = candidate.Program with { OptimisationBudget = candidate.Program.OptimisationBudget ?? 0 } });
}
