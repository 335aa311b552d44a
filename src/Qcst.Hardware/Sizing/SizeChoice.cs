using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The size that was picked, with its place on its ladder if there was a choice.</summary>
internal sealed record SizeChoice(Candidate Best, ImmutableArray<string> Notes)
{
    public SizeLadder? Ladder { get; init; }

    public int Height { get; init; }

    /// <summary>The length of a shot in samples, which is the cost that constructions are compared by.</summary>
    public long Duration { get; init; }

    /// <summary>The other sizes on one side, nearest first.</summary>
    public IEnumerable<QcstProgram> Neighbours(bool smaller) =>
        (smaller ? Enumerable.Range(0, Height).Reverse() : Enumerable.InfiniteSequence(Height + 1, 1))
            .Select(height => Ladder?.At(height)?.Program)
            .TakeWhile(sized => sized is not null)
            .Select(sized => sized!);
}
