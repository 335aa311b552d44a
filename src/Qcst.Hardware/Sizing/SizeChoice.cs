using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>A program with every choice made, and where the search found it, if there was one.</summary>
internal sealed record SizeChoice(QcstProgram Program)
{
    public ImmutableArray<string> Notes { get; init; } = [];

    public SizeLadder? Ladder { get; init; }

    public Candidate? Rung { get; init; }

    /// <summary>The ladders of the other constructions that fit the target.</summary>
    public IEnumerable<SizeLadder> Rivals { get; init; } = [];

    /// <summary>The samples in a shot, which constructions are compared by, or null if the target cannot play it.</summary>
    public long? Duration { get; init; }
}
