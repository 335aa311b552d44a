using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>A program with every choice made, and its place on its ladder if there was a search.</summary>
internal sealed record SizeChoice(QcstProgram Program)
{
    public ImmutableArray<string> Notes { get; init; } = [];

    public SizeLadder? Ladder { get; init; }

    public int Height { get; init; }

    public Candidate? Rung => Ladder?.At(Height);

    /// <summary>The samples in a shot, which constructions are compared by, or null if the target cannot play it.</summary>
    public long? Duration { get; init; }

    /// <summary>The other sizes on one side, nearest first.</summary>
    public IEnumerable<QcstProgram> Neighbours(bool smaller) =>
        (smaller ? Enumerable.Range(0, Height).Reverse() : Enumerable.InfiniteSequence(Height + 1, 1))
            .Select(height => Ladder?.At(height)?.Program)
            .TakeWhile(sized => sized is not null)
            .Select(sized => sized!);
}
