using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>Makes a program's open choices: the construction, and the cheapest size of it that meets the tolerance.</summary>
internal static class Sizer
{
    // Echoed pulses on a dispersive device have errors of their own, so half of the tolerance is left to them.
    private const double ShareWithEchoedPulses = 0.5;
    private const double ShareWithExactPulses = 0.98;

    /// <exception cref="QcstException">The target has too few qubits or modes, or no size meets the tolerance.</exception>
    public static SizeChoice Choose(QcstProgram program, Target? target)
    {
        if (program.Protocol == Protocol.Circuit && !ProgramLowering.NeedsRegisters(program.Circuit!))
        {
            return new SizeChoice(new Candidate(program, double.NaN), []);
        }

        if (program.Protocol != Protocol.Circuit && program.Modes > target?.Modes.Length)
        {
            throw new QcstException(
                $"the input has {program.Modes} modes, and target {Quoted.Text(target.Name)} has {target.Modes.Length}",
                "Use a target with more modes.") { Place = "input" };
        }

        var requests = Constructions.Open(program, target).ToList();
        if (program.Bits is null)
        {
            return Search(program, requests, target, []);
        }

        // With bits given, the circuit is the paper's if the target has the qubits, or else an exact rewrite of it.
        var asked = requests.Where(request => program.Construction is not null || !program.SamplesHusimi || request.Construction == Construction.Registers);
        if (asked.FirstOrDefault(request => Constructions.Fits(request, target)) is { } fitting)
        {
            bool hasOpenSize = fitting.Spacing is null || (fitting is { SamplesHusimi: true, WeakAxis: null } && fitting.Construction != Construction.Registers);
            var ladder = hasOpenSize ? LadderFor(fitting, QcstProgram.MostBits, target, DiscretisationErrors.For(program)) : null;
            var best = ladder?.At(ladder.Climb(Budget(program, target))) ?? new Candidate(fitting, double.NaN);
            return new SizeChoice(best, WindowNote(program, fitting));
        }

        return program is { SamplesHusimi: true, Construction: null }
            ? Search(program, [.. requests.Skip(1).Select(request => request with { Bits = null })], target, [FewerQubitsNote(requests[0], target!)])
            : throw TooFewQubits(requests[0], target!, "Use fewer bits, or a target with more qubits.");
    }

    /// <summary>A program from a compiled folder, whose choices must all be there for its circuit to be the one compiled.</summary>
    public static QcstProgram RequireChosen(QcstProgram program)
    {
        bool needsWeakAxis = program.SamplesHusimi && program.Construction is not (null or Construction.Registers);
        bool isSized = program is { Bits: not null, Spacing: not null, Window: not null } && (program.WeakAxis is not null || !needsWeakAxis);
        return isSized || (program.Circuit is { } circuit && !ProgramLowering.NeedsRegisters(circuit))
            ? program
            : throw new QcstException("the compiler's choices of bits, spacing and window are missing", "Compile the program again.");
    }

    private static SizeChoice Search(QcstProgram program, List<QcstProgram> requests, Target? target, ImmutableArray<string> notes)
    {
        double budget = Budget(program, target);
        var errorOf = DiscretisationErrors.For(program);
        var found = new List<SizeChoice>();
        foreach (var request in requests)
        {
            // Reading the axes in turn adds readouts and a far wider second axis, and adaptive rounds add more of both.
            bool superseded = program.SamplesHusimi && found.Any(choice => choice.Best.Error <= budget && choice.Duration < long.MaxValue
                && (choice.Best.Program.Construction == Construction.Registers || request.Construction == Construction.Adaptive));
            if (!superseded && Constructions.MostBits(request, target) is > 0 and int mostBits)
            {
                found.Add(Cheapest(LadderFor(request, mostBits, target, errorOf), budget, target, choosesBudget: program.OptimisationBudget is null) with { Notes = [.. notes, .. WindowNote(program, request)] });
            }
        }

        var within = found.Where(choice => choice.Best.Error <= budget).ToList();
        var best = within.Count > 1 ? within.MinBy(choice => choice.Duration) : found.MinBy(choice => choice.Best.Error);
        return best?.Best.Error <= program.Tolerance ? best : throw Unreachable(requests[0], target, best?.Best, errorOf);
    }

    /// <summary>The lowest rung within the budget. If the target cannot play it, the highest below that it can and that meets the tolerance.</summary>
    private static SizeChoice Cheapest(SizeLadder ladder, double budget, Target? target, bool choosesBudget)
    {
        SizeChoice At(int height)
        {
            var rung = choosesBudget ? WithOptimisationBudget(ladder.At(height)!, budget) : ladder.At(height)!;
            return new SizeChoice(rung, []) { Ladder = ladder, Height = height, Duration = target is null ? 0 : Duration(rung.Program, target) };
        }

        var wanted = At(ladder.Climb(budget));
        double tolerance = wanted.Best.Program.Tolerance;
        return wanted.Duration < long.MaxValue ? wanted : Enumerable.Range(0, wanted.Height).Reverse()
            .TakeWhile(height => ladder.At(height)!.Error <= tolerance)
            .Select(At)
            .FirstOrDefault(choice => choice.Duration < long.MaxValue) ?? wanted;
    }

    private static SizeLadder LadderFor(QcstProgram request, int mostBits, Target? target, Func<QcstProgram, double> errorOf) =>
        new(request, mostBits, target?.Timing.MaxLookupBits ?? int.MaxValue, errorOf);

    private static double Budget(QcstProgram program, Target? target) =>
        program.Tolerance * (target is { Dispersive.IsEmpty: false } ? ShareWithEchoedPulses : ShareWithExactPulses);

    /// <summary>Half of what the budget leaves, as a trace distance. An infidelity goes as the square of one.</summary>
    private static Candidate WithOptimisationBudget(Candidate candidate, double budget)
    {
        var program = candidate.Program;
        double spare = program.IsTransfer ? Math.Sqrt(budget) - Math.Sqrt(candidate.Error) : budget - candidate.Error;
        bool maySpend = program is { Optimise: true, Protocol: not (Protocol.RoundTrip or Protocol.Circuit) } && spare > 0;
        return candidate with { Program = program with { OptimisationBudget = maySpend ? SpacingSearch.Rounded(spare / 2) : 0 } };
    }

    /// <summary>How long a shot takes, or the largest number if the target cannot play it.</summary>
    private static long Duration(QcstProgram program, Target target)
    {
        try
        {
            return GateCircuits.Pulses(program, target, GateCircuits.Stages(program, target)[^1]).Duration;
        }
        catch (QcstException)
        {
            return long.MaxValue;
        }
    }

    private static QcstException Unreachable(QcstProgram request, Target? target, Candidate? best, Func<QcstProgram, double> errorOf)
    {
        string reaches = best is null ? "" : FormattableString.Invariant(
            $"the best choice, {best.Program.Bits} bits at spacing {best.Program.Spacing} ({ProgramFile.NameOf(best.Program.Construction!.Value)}), reaches {best.Error:G3}");
        if (target is not null && !request.SamplesHusimi && request.Protocol != Protocol.Quadrature)
        {
            var unbounded = LadderFor(request, Constructions.MostBits(request, target: null), target: null, errorOf);
            if (unbounded.At(unbounded.Climb(request.Tolerance)) is { } enough && (best is null || enough.Error <= request.Tolerance))
            {
                return TooFewQubits(enough.Program, target, best is null ? "Use a target with more qubits." : $"Use a larger target or tolerance: here {reaches}.");
            }
        }

        return best is null
            ? TooFewQubits(request with { Bits = 1 }, target!, "Use a target with more qubits.")
            : new QcstException(FormattableString.Invariant($"nothing meets the tolerance of {request.Tolerance}: {reaches}"), "Raise the tolerance, or use a target with more qubits.") { Place = "tolerance" };
    }

    private static QcstException TooFewQubits(QcstProgram sized, Target target, string remedy) => new(
        $"this {ProgramFile.NameOf(sized.Protocol)} program needs {Constructions.QubitsNeeded(sized with { Construction = sized.Protocol == Protocol.Circuit ? Construction.Registers : sized.Construction })} "
            + $"qubits at once for {sized.Bits} bits a register, and target {Quoted.Text(target.Name)} has {target.Qubits.Length}",
        remedy) { Place = "bits" };

    private static string FewerQubitsNote(QcstProgram paper, Target target) =>
        $"The paper's circuit at {paper.Bits} bits needs {Constructions.QubitsNeeded(paper)} qubits and the target has {target.Qubits.Length}, "
        + "so the axes are read in turn, with bits and window chosen for the tolerance.";

    private static ImmutableArray<string> WindowNote(QcstProgram asked, QcstProgram chosen) =>
        asked.Window is { } window && window != chosen.Window && !asked.SamplesHusimi
            ? [$"The {window.Name()} window needs a second qubit, so the uniform one is used."]
            : [];
}
