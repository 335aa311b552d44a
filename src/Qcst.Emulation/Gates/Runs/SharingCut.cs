namespace Qcst.Emulation;

/// <summary>
/// The step at which an exact run pools its branches. Those that agree on every bit that is still to be read go through the same
/// linear maps afterwards, so the rest of the circuit is run once, on a basis of their span.
/// </summary>
/// <param name="Index">The first step after the cut, or 0 if pooling would not pay.</param>
/// <param name="Live">The earlier bits that later steps read.</param>
internal sealed record SharingCut(int Index, int[] Live)
{
    private const double TypicalRank = 16;
    private const double LeastGain = 3;

    public static SharingCut Choose(IReadOnlyList<GateStep> steps)
    {
        var lastRead = new Dictionary<int, int>();
        for (int index = 0; index < steps.Count; index++)
        {
            foreach (int variable in steps[index].Reads)
            {
                lastRead[variable] = index;
            }
        }

        int width = steps.OfType<ForkStep>().Sum(step => step.Width), before = 0;
        var (best, least) = (new SharingCut(0, []), Math.Pow(2, width) / LeastGain);
        var live = new List<int>();

        // Readings of quadratures at the end cost less than pooling for them would.
        int end = steps.Count - steps.Reverse().TakeWhile(step => step is ReadQuadrature).Count();
        for (int index = 1; index < end; index++)
        {
            if (steps[index - 1] is ForkStep fork)
            {
                before += fork.Width;
                live.AddRange(fork.Writes);
            }

            live.RemoveAll(variable => lastRead.GetValueOrDefault(variable) < index);
            double cost = Math.Pow(2, before) + (TypicalRank * Math.Pow(2, live.Count + width - before));
            if (steps[index - 1] is ForkStep or RetireMode && steps[index] is not RetireMode && cost < least)
            {
                (best, least) = (new SharingCut(index, [.. live]), cost);
            }
        }

        return best;
    }
}
