using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Makes a program's open choices: the construction, and the cheapest size of it that meets the tolerance.</summary>
internal sealed class Sizer(QcstProgram program, Target? target)
{
    // Echoed pulses on a dispersive device have errors of their own, so half of the tolerance is left to them.
    private const double ShareWithEchoedPulses = 0.5;
    private const double ShareWithExactPulses = 0.98;

    // A measurement's worst state up to max_fock may do several percent worse than any of the probes.
    private const double ShareOnProbes = 0.9;

    private readonly Lazy<Func<QcstProgram, double>> errorOf = new(() => DiscretisationErrors.For(program));

    private double Budget => program.Tolerance * (
        target is { Dispersive.IsEmpty: false } ? ShareWithEchoedPulses
        : program is { MaxFock: not null, IsTransfer: false } ? ShareOnProbes
        : ShareWithExactPulses);

    /// <exception cref="QcstException">The target has too few qubits or modes, or no size meets the tolerance.</exception>
    public SizeChoice Choose()
    {
        if (!program.NeedsRegisters)
        {
            return new SizeChoice(program);
        }

        if (program.Circuit is null && program.Modes > target?.Modes.Length)
        {
            throw SizingMessages.TooFewModes(program, target);
        }

        var requests = Constructions.Open(program, target).ToList();
        return program.Bits is null ? Search(requests) : WithGivenBits(requests);
    }

    /// <summary>
    /// The circuit is the paper's if the target has the qubits, or else an exact rewrite of it if there is one.
    /// </summary>
    private SizeChoice WithGivenBits(List<QcstProgram> requests)
    {
        bool othersAreInexact = program is { SamplesHusimi: true, Construction: null };
        if (requests.Take(othersAreInexact ? 1 : requests.Count).FirstOrDefault(sized => Constructions.Fits(sized, target)) is
            { } fitting)
        {
            var ladder = fitting.IsSized ? null : Ladder(fitting, QcstProgram.MostBits);
            var sized = ladder?.At(ladder.Climb(Budget))!.Program ?? fitting;
            return new SizeChoice(sized) { Notes = SizingMessages.WindowNote(program, fitting) };
        }

        if (!othersAreInexact)
        {
            throw SizingMessages.TooFewQubits(requests[0], target!, "Use fewer bits, or a target with more qubits.");
        }

        var resized = Search([.. requests.Skip(1).Select(request => request with { Bits = null })]);
        return resized with { Notes = [SizingMessages.FewerQubitsNote(requests[0], target!)] };
    }

    private SizeChoice Search(List<QcstProgram> requests)
    {
        var found = new List<SizeChoice>();
        foreach (var request in requests.Where(request => !found.Any(choice => Supersedes(choice, request))))
        {
            if (Constructions.MostBits(request, target) is > 0 and int mostBits)
            {
                found.Add(Cheapest(Ladder(request, mostBits)) with { Notes = SizingMessages.WindowNote(program, request) });
            }
        }

        var best = found.Where(choice => choice.Rung!.Error <= Budget).MinBy(choice => choice.Duration ?? long.MaxValue)
            ?? found.MinBy(choice => choice.Rung!.Error);
        return best?.Rung!.Error <= program.Tolerance ? best : throw Unreachable(requests[0], best?.Rung);
    }

    /// <summary>
    /// Reading the axes in turn adds readouts and a far wider second axis, and adaptive rounds add more of both.
    /// </summary>
    private bool Supersedes(SizeChoice choice, QcstProgram request) =>
        program.SamplesHusimi && choice.Rung!.Error <= Budget && choice.Duration is not null
        && (!choice.Program.Build.ReadsInTurn || request.Build.HasRounds);

    /// <summary>The lowest rung within the budget. If the target cannot play it, the nearest below that will do.</summary>
    private SizeChoice Cheapest(SizeLadder ladder)
    {
        SizeChoice At(int height)
        {
            var sized = WithOptimisationBudget(ladder.At(height)!);
            return new SizeChoice(sized) { Ladder = ladder, Height = height, Duration = Duration(sized) };
        }

        var wanted = At(ladder.Climb(Budget));
        var smaller = Enumerable.Range(0, wanted.Height)
            .Reverse()
            .TakeWhile(height => ladder.At(height)!.Error <= program.Tolerance);
        return smaller.Select(At).Prepend(wanted).FirstOrDefault(choice => choice.Duration is not null) ?? wanted;
    }

    private SizeLadder Ladder(QcstProgram request, int mostBits) =>
        new(request, mostBits, target?.Timing.MaxLookupBits ?? int.MaxValue, errorOf.Value);

    /// <summary>
    /// Half of what the rung leaves of the budget, as a trace distance. An infidelity goes as the square of one.
    /// </summary>
    private QcstProgram WithOptimisationBudget(Candidate rung)
    {
        double spare = program.IsTransfer ? Math.Sqrt(Budget) - Math.Sqrt(rung.Error) : Budget - rung.Error;
        bool open = program is { OptimisationBudget: null, Optimise: true, Definition.SpendsSpareError: true };
        return open && spare > 0 ? rung.Program with { OptimisationBudget = SpacingSearch.Rounded(spare / 2) } : rung.Program;
    }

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
            var unbounded = Ladder(request, Constructions.MostBits(request, target: null));
            if (unbounded.At(unbounded.Climb(request.Tolerance)) is { } enough
                && (best is null || enough.Error <= request.Tolerance))
            {
                return SizingMessages.TooFewQubits(enough.Program, target, best);
            }
        }

        return best is null
            ? SizingMessages.TooFewQubits(request with { Bits = 1 }, target!, best)
            : SizingMessages.OutOfReach(best);
    }
}
