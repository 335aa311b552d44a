using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>A program with every choice made, and its discretisation error.</summary>
internal sealed record Candidate(QcstProgram Program, SizeError Error);

/// <summary>
/// The sizes of one construction from the cheapest up, each with its best spacings. They do not depend on the tolerance. A rung
/// is worked out when first asked for.
/// </summary>
internal sealed class SizeLadder(SizeSteps steps, SizeModel model)
{
    private readonly SpacingTuner tuner = new(steps, model);
    private readonly List<Candidate> rungs = [];
    private readonly Dictionary<int, SizeLadder> columns = [];
    private bool ended;

    public SizeSteps Steps => steps;

    /// <summary>From the lowest up, lazily.</summary>
    public IEnumerable<Candidate> Rungs => Enumerable.InfiniteSequence(0, 1).Select(At).TakeWhile(rung => rung is not null)!;

    /// <summary>The lowest rung whose error is within a budget, or else the best.</summary>
    public Candidate Climb(double budget) =>
        Rungs.FirstOrDefault(rung => rung.Error.Sound <= budget) ?? Rungs.MinBy(rung => rung.Error.Sound)!;

    /// <summary>The sizes with just so many bits, which share their largest displacement. Null if the ladder has none.</summary>
    public SizeLadder? WithBits(int bits)
    {
        if (!columns.ContainsKey(bits)
            && Rungs.FirstOrDefault(rung => rung.Program.Bits >= bits) is { } first && first.Program.Bits == bits)
        {
            columns[bits] = new SizeLadder(steps with { MostBits = bits }, model);
            columns[bits].rungs.Add(first);
        }

        return columns.GetValueOrDefault(bits);
    }

    /// <summary>
    /// The least error that verification would report for any size, by luck or not. It is for when no rung is good enough.
    /// </summary>
    public Candidate Closest()
    {
        var best = Rungs.MinBy(rung => rung.Error.Reported)!;
        if (model.IsDear)
        {
            return best;
        }

        var shapes = (model.HasManyValleys ? Rungs : [best]).SelectMany(rung => WithEitherLadder(rung.Program));
        return shapes.Select(tuner.AsReported).Append(best).MinBy(candidate => candidate.Error.Reported)!;
    }

    /// <summary>A rung and the sizes like it, with the main spacing that makes some figure least.</summary>
    public IEnumerable<Candidate> Variants(Candidate rung, Func<QcstProgram, SizeError, double> figure) =>
        model.IsDear ? [rung] : WithEitherLadder(rung.Program).Select(sized => tuner.Retuned(sized, figure)).Prepend(rung);

    /// <summary>The QFT's own ladder is a little sharper than the one with half its displacement.</summary>
    private IEnumerable<QcstProgram> WithEitherLadder(QcstProgram sized) =>
        steps.ChoosesLadder && sized.Multiples.Length == sized.Bits ? [sized, sized with { Multiples = [] }] : [sized];

    private Candidate? At(int height)
    {
        while (rungs.Count <= height && !ended)
        {
            var next = rungs.Count == 0 ? First() : Above(rungs[^1]);
            ended = next is null || HasMetFloor(next);
            rungs.AddRange(ended ? [] : [next!]);
        }

        return rungs.ElementAtOrDefault(height);
    }

    private Candidate First()
    {
        var smallest = steps.Smallest(model.Reach(steps.Request));
        return tuner.Judged(tuner.WithWeakSpacing(tuner.WithMainSpacing(smallest).Sized).Sized);
    }

    /// <summary>Of the next sizes, the one that gains most for what it costs.</summary>
    private Candidate? Above(Candidate below)
    {
        var sharper = steps.WithMoreBits(below.Program).Where(VerificationLimits.Allow)
            .Select(sized => Task.Run(() => tuner.WithMainSpacing(sized)));
        var weaker = steps.WithMoreWeakMeasurements(below.Program).Where(VerificationLimits.Allow)
            .Select(sized => Task.Run(() => tuner.WithWeakSpacing(sized)));
        var tried = Task.WhenAll(sharper.Concat(weaker)).GetAwaiter().GetResult();
        if (tried.Length == 0)
        {
            return null;
        }

        double Gain((QcstProgram Sized, double Error) next) =>
            (below.Error.Smooth - next.Error) / Math.Max(1, steps.Cost(next.Sized) - steps.Cost(below.Program));
        var chosen = tried.MaxBy(Gain).Sized;

        // The other axis's best spacing moves a little too.
        return tuner.Judged(
            chosen.WeakAxis is null ? chosen
            : chosen.WeakAxis == below.Program.WeakAxis ? tuner.WithWeakSpacing(chosen).Sized
            : tuner.WithMainSpacing(chosen).Sized);
    }

    /// <summary>
    /// Whether two more steps have barely lowered the error. A large error is no floor: the lattice may have yet to reach the
    /// state, or to resolve its fringes. Where sizes are cheap to try, only a negligible one is.
    /// </summary>
    private bool HasMetFloor(Candidate next) =>
        rungs.Count > 2 && next.Error.Smooth > 0.95 * rungs[^2].Error.Smooth && next.Error.Smooth < (model.IsDear ? 0.1 : 1e-3);
}
