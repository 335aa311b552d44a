using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Makes a program's open choices: the construction, and the cheapest size of it that meets the tolerance.</summary>
internal sealed class Sizer
{
    private readonly QcstProgram program;
    private readonly Target? target;
    private readonly SizeBudget budget;
    private readonly Lazy<SizeModel> model;

    private Sizer(QcstProgram program, Target? target) =>
        (this.program, this.target, budget, model) = (program, target, new(program, target), new(() => SizeModel.For(program)));

    /// <exception cref="QcstException">The target has too few qubits or modes, or no size meets the tolerance.</exception>
    public static SizeChoice Choose(QcstProgram program, Target? target)
    {
        if (!program.NeedsRegisters)
        {
            return new SizeChoice(program);
        }

        if (program.Circuit is null && program.Modes > target?.Modes.Length)
        {
            throw SizingMessages.TooFewModes(program, target);
        }

        var asked = program.Multiples.IsEmpty ? program : program with { Bits = Ladders.Bits(program.Multiples) };
        if (asked.Bits is null)
        {
            return new Sizer(StateCentres.Centred(asked, target), target).Search();
        }

        // The circuit is the paper's if the target has the qubits, or else an exact rewrite of it if there is one.
        var requests = Constructions.Open(asked, target).ToList();
        bool othersAreInexact = asked is { SamplesHusimi: true, Construction: null };
        var exact = requests.Take(othersAreInexact ? 1 : requests.Count);
        if (exact.FirstOrDefault(sized => Constructions.Fits(sized, target)) is { } fitting)
        {
            var open = fitting.Spacing is null ? StateCentres.Centred(fitting, target) : fitting;
            return new SizeChoice(new Sizer(open, target).Completed()) { Notes = SizingMessages.WindowNote(asked, fitting) };
        }

        return othersAreInexact
            ? new Sizer(StateCentres.Centred(asked with { Bits = null }, target), target).Search(inTurnOnly: true) with
            {
                Notes = [SizingMessages.FewerQubitsNote(requests[0], target!)],
            }
            : throw SizingMessages.TooFewQubitsForBits(requests[0], target!);
    }

    /// <summary>A program that gives its bits, with the spacings and the weak axis that it leaves open.</summary>
    private QcstProgram Completed() =>
        program.IsSized ? program : Ladder(program, QcstProgram.MostBits).Climb(budget.ForGates).Program;

    private SizeChoice Search(bool inTurnOnly = false)
    {
        var requests = Constructions.Open(program, target).Where(request => !inTurnOnly || request.Build.ReadsInTurn).ToList();
        var ladders = requests.Select(request => (Request: request, MostBits: Constructions.MostBits(request, target)))
            .Where(open => open.MostBits > 0)
            .Select(open => Ladder(open.Request, open.MostBits))
            .ToList();
        var found = new List<SizeChoice>();
        foreach (var ladder in ladders.Where(ladder => !found.Any(choice => Supersedes(choice, ladder.Steps.Request))))
        {
            found.Add(Cheapest(ladder));
        }

        var within = found.Where(choice => choice.Rung!.Error.Sound <= budget.ForGates)
            .OrderBy(choice => choice.Duration ?? long.MaxValue)
            .ToList();
        var best = within.Count > 0 ? Steadiest(within) : WithinTolerance(found, requests[0]);
        return best with
        {
            Notes = [.. SizingMessages.WindowNote(program, best.Program), .. best.Notes],
            Rivals = ladders.Where(ladder => ladder != best.Ladder),
        };
    }

    /// <summary>
    /// Whether a choice makes a later construction not worth trying. Reading the axes in turn adds readouts and a far wider
    /// second axis, and adaptive rounds add more of both, but on a device that is not known exactly they may still do better.
    /// Where each size must be emulated, the first construction that meets the budget is kept.
    /// </summary>
    private bool Supersedes(SizeChoice choice, QcstProgram request) =>
        (program.SamplesHusimi || model.Value.IsDear)
        && choice.Rung!.Error.Sound <= budget.ForGates && choice.Duration is not null
        && (target is null || !UncertainDevices.AreGiven(target))
        && (!choice.Program.Build.ReadsInTurn || request.Build.HasRounds);

    /// <summary>The lowest rung within the budget. If the target cannot play it, the nearest below that will do.</summary>
    private SizeChoice Cheapest(SizeLadder ladder)
    {
        var wanted = Choice(ladder, ladder.Climb(budget.ForGates));
        var smaller = ladder.Rungs.TakeWhile(rung => !ReferenceEquals(rung, wanted.Rung))
            .Reverse()
            .TakeWhile(rung => rung.Error.Sound <= program.Tolerance)
            .Select(rung => Choice(ladder, rung));
        return smaller.Prepend(wanted).FirstOrDefault(choice => choice.Duration is not null) ?? wanted;
    }

    /// <summary>The shortest, or the one that minds the target's uncertainties least, a gentler ladder among them.</summary>
    private SizeChoice Steadiest(List<SizeChoice> shortestFirst)
    {
        if (target is null || !UncertainDevices.AreGiven(target))
        {
            return shortestFirst[0];
        }

        var gentler =
            from choice in shortestFirst
            where choice.Ladder!.Steps.ChoosesLadder
            let rung = choice.Ladder!.WithBits(choice.Program.Bits!.Value - 1)?.Climb(budget.ForGates)
            where rung?.Error.Sound <= budget.ForGates
            select Choice(choice.Ladder!, rung!);
        return UncertainSizing.Steadiest([.. shortestFirst, .. gentler], target);
    }

    /// <summary>Where no size leaves the pulses their share: the best one, if it meets the tolerance at all.</summary>
    private SizeChoice WithinTolerance(List<SizeChoice> found, QcstProgram request)
    {
        if (found.MinBy(choice => choice.Rung!.Error.Sound) is { } sound && sound.Rung!.Error.Sound <= program.Tolerance)
        {
            return sound;
        }

        var (ladder, closest) = found.Select(choice => (choice.Ladder, Rung: (Candidate?)choice.Ladder!.Closest()))
            .DefaultIfEmpty()
            .MinBy(entry => entry.Rung?.Error.Reported);
        return closest?.Error.Reported <= program.Tolerance
            ? Choice(ladder!, closest) with { Notes = closest.Error.IsCoarse ? [SizingMessages.LuckyNote(closest)] : [] }
            : throw Unreachable(request, closest);
    }

    private SizeChoice Choice(SizeLadder ladder, Candidate rung)
    {
        VerificationLimits.Require(rung.Program);
        var sized = budget.WithOptimisationBudget(rung);
        return new SizeChoice(sized) { Ladder = ladder, Rung = rung, Duration = Duration(sized) };
    }

    private SizeLadder Ladder(QcstProgram request, int mostBits) => new(new SizeSteps(request, target, mostBits), model.Value);

    private long? Duration(QcstProgram sized)
    {
        try
        {
            return target is null ? 0 : Pipeline.Run(sized, target).Schedule.Duration;
        }
        catch (QcstException)
        {
            return null;
        }
    }

    /// <summary>Where qubits cannot be reused, the most useful answer is how many would be enough.</summary>
    private QcstException Unreachable(QcstProgram request, Candidate? best)
    {
        if (target is not null && !request.SamplesHusimi && request.Definition.Yields != Yield.QuadratureSamples)
        {
            // Emulating a register costs double for each qubit, so this looks only a little past the target.
            int mostBits = Constructions.MostBits(request, target: null);
            int tried = request.IsTransfer ? mostBits : Math.Min(mostBits, (best?.Program.Bits ?? 4) + 2);
            var enough = Ladder(request, tried).Climb(request.Tolerance);
            if ((best is null || enough.Error.Sound <= request.Tolerance) && !Constructions.Fits(enough.Program, target))
            {
                return SizingMessages.TooFewQubits(enough.Program, target, best);
            }
        }

        return best is null
            ? SizingMessages.TooFewQubits(request with { Bits = 1 }, target!, best)
            : SizingMessages.OutOfReach(program, best, target);
    }
}
