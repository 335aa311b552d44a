namespace Qcst.Emulation;

/// <summary>
/// Where a chain is cut. The first part's branches are gathered by what the rest can tell of them, and the second part becomes
/// one effect for each of its records. So the work is the sum of the parts' and not their product.
/// </summary>
/// <param name="Joint">The links before the cut. With all of them there is no second part.</param>
/// <param name="Branches">The inverse of the weight below which branches are sampled. It is infinite if none is.</param>
/// <param name="Work">Complex multiplications.</param>
internal sealed record ChainCut(int Joint, double Branches, double Work)
{
    private const double MostElementsHeld = 4e7, MostEffects = 2048;

    // The bookkeeping of a branch in a link, and of a product of two effects, costs as much as this many multiplications.
    private const double Overhead = 3000, EffectOverhead = 30_000;

    /// <summary>The cheapest cut.</summary>
    /// <param name="chain">The links.</param>
    /// <param name="width">The rows of each branch.</param>
    /// <param name="branches">See <see cref="Branches"/>.</param>
    public static ChainCut Best(Chain chain, int width, double branches)
    {
        bool isNoisy = chain.IsNoisy;
        double[] each = [.. chain.Links.Select(Typical)];
        double[] records = [.. Enumerable.Range(0, each.Length + 1).Select(joint => Count(chain.Written(joint)))];

        // Faults multiply the branches, and about a quarter of the weight has one.
        double starts = chain.Start.Rows / width;
        double Crowd(int joint) => Math.Min(starts * records[joint], branches)
            + (isNoisy ? Math.Min(starts * records[joint] * (Math.Pow(6, joint) - 1), branches / 4) : 0);
        ChainCut At(int joint)
        {
            double first = Enumerable.Range(0, joint).Sum(k => Crowd(k + 1) * (Overhead + (width * each[k])));
            double size = chain.SectorsAt(joint).Average(sector => sector.Size), square = Math.Pow(width * size, 2);
            if (joint == each.Length)
            {
                return new(joint, branches, first + (Crowd(joint) * ((3 * Overhead) + (width * width * size))));
            }

            // A typical first part has about as many distinct outputs as the root of its records, times a few.
            double effects = Count(BackwardPass.BitsAt(chain, joint));
            double keys = Math.Min(Crowd(joint), 2 * Math.Sqrt(records[joint]));
            double second = isNoisy
                ? Enumerable.Range(joint, each.Length - joint).Sum(k => Backward(chain, k))
                : Enumerable.Range(joint, each.Length - joint)
                    .Sum(k => Count(chain.Live(joint)) * records[k + 1] / records[joint] * (Overhead + (size * each[k])));
            double held = (effects * size * size) + Math.Min(Crowd(joint) * width * size, 2 * keys * square);
            return new(
                joint,
                branches,
                held > MostElementsHeld
                    ? double.PositiveInfinity
                    : first + second + (square * Crowd(joint)) + (keys * effects * (Overhead + (square / 4))));
        }

        // Under noise a second part also takes away the sampling error of its faults, which is worth much work.
        var cuts = Enumerable.Range(0, each.Length + 1).Select(At).ToList();
        return cuts.MinBy(cut => cut.Work * (isNoisy ? Math.Pow(8, (double)cut.Joint / each.Length) : 1))!;
    }

    private static double Count(ulong bits) => Math.Pow(2, BitOperations.PopCount(bits));

    /// <summary>The elements of the operator that an average branch meets.</summary>
    private static double Typical(Link link) =>
        link.Transfers.Values.Select(set => set.Sum(transfer => transfer.Chance * transfer.Elements)).DefaultIfEmpty().Average();

    /// <summary>About a third of the effects are carried through the pulses.</summary>
    private static double Backward(Chain chain, int index)
    {
        var link = chain.Links[index];
        double effects = Count(BackwardPass.BitsAt(chain, index)), size = link.To.Max(sector => sector.Size);
        double elements = link.Transfers.Values.SelectMany(set => set).Sum(transfer => transfer.Elements) / Count(link.Variants);
        return effects * link.To.Sum(sector => Math.Pow(sector.Size, 2)) > MostElementsHeld / 2 || effects > MostEffects
            ? double.PositiveInfinity
            : (effects / 3 * elements * size) + (Math.Min(effects, 64) * effects * (EffectOverhead + (size * size)));
    }
}
