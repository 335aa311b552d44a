using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>
/// What the user is told when a program cannot be sized as asked. Each remedy names only what the user can change.
/// </summary>
internal static class SizingMessages
{
    public static QcstException TooFewModes(QcstProgram program, Target target) => new(
        $"the input has {program.Modes} modes, and target {Quoted.Text(target.Name)} has {target.Modes.Length}",
        "Use a target with more modes.")
    {
        Place = "input",
    };

    /// <param name="sized">The program at the size that it needs.</param>
    /// <param name="target">The device.</param>
    /// <param name="best">The best size that does fit, if any does.</param>
    public static QcstException TooFewQubits(QcstProgram sized, Target target, Candidate? best) =>
        TooFewQubits(
            sized,
            target,
            best is null ? "Use a target with more qubits." : $"Use a larger target or tolerance: here {Reaches(best)}.",
            place: best is null ? null : "tolerance");

    /// <summary>For a program that gives its bits. Fewer are suggested only if some number of them fits.</summary>
    public static QcstException TooFewQubitsForBits(QcstProgram sized, Target target)
    {
        int most = Constructions.MostBits(sized with { Multiples = [] }, target);
        string remedy = most > 0 ? $"Use at most {most} bits, or a target with more qubits."
            : sized.SamplesHusimi ? "Leave 'construction' out, or use a target with more qubits."
            : "Use a target with more qubits.";
        return TooFewQubits(sized, target, remedy, place: "bits");
    }

    public static QcstException OutOfReach(QcstProgram asked, Candidate best, Target? target)
    {
        // A second qubit is the memory for a better window. Past that, more qubits do not lower the error of a reading in turn.
        string[] given = [.. Given(asked)];
        string otherwise = given.Length > 0 ? $", or leave {string.Join(" and ", given)} out"
            : asked.MaxFock > 0 ? ", or lower 'max_fock'"
            : target?.Qubits.Length == 1 ? ", or use a target with a second qubit"
            : "";
        return new(
            FormattableString.Invariant($"nothing meets the tolerance of {asked.Tolerance}: {Reaches(best)} as gates"),
            FormattableString.Invariant($"Raise the tolerance above {RoundedUp(best.Error.Reported)}{otherwise}."))
        {
            Place = "tolerance",
        };
    }

    /// <summary>What would help a compilation whose errors are too large.</summary>
    public static string FailureNote(QcstProgram asked, Report report, bool wasSearched)
    {
        double total = Math.Max(report.TotalError, report.DiscretisationError);
        string[] raised =
        [
            .. total > asked.Tolerance
                ? [FormattableString.Invariant($"a 'tolerance' of {RoundedUp(total)}")]
                : Array.Empty<string>(),
            .. report.PulseError > asked.PulseTolerance
                ? [FormattableString.Invariant($"a 'pulse_tolerance' of {RoundedUp(report.PulseError)}")]
                : Array.Empty<string>(),
        ];
        string passes = raised.Length > 0 && total < 1 ? $" It passes with {string.Join(" and ", raised)}." : "";
        return wasSearched
            ? FormattableString.Invariant(
                $"No {(asked.Construction is null ? "construction or size" : "size")} meets the tolerances as pulses. ")
                + FormattableString.Invariant($"This is the best one, and reaches {report.TotalError:G3}.{passes}")
            : $"The program sets {string.Join(" and ", Given(asked))}. Left out, they are chosen for the tolerance.{passes}";
    }

    public static string FewerQubitsNote(QcstProgram paper, Target target) =>
        $"The paper's circuit at {paper.Bits} bits needs {Constructions.QubitsNeeded(paper)} qubits and the target has "
        + $"{target.Qubits.Length}, so the axes are read in turn, with bits and window chosen for the tolerance.";

    /// <summary>What a user must know of a polar program, and of the choices that it has set aside.</summary>
    public static IEnumerable<string> PolarNotes(QcstProgram asked, QcstProgram chosen)
    {
        (bool IsChanged, string Key)[] choices =
        [
            (!asked.Build.IsPolar && asked.Bits is not null, "'bits'"),
            (!asked.Build.IsPolar && asked.Spacing is not null, "'spacing'"),
            (asked.Window is not null, "'window'"),
            (asked.Dither is { } dither && dither != chosen.Dither, "'dither'"),
        ];
        string keys = string.Join(" and ", choices.Where(choice => choice.IsChanged).Select(choice => choice.Key));
        if (chosen.Build.IsPolar && keys != "")
        {
            yield return $"The polar construction has its own sizes, and takes no account of the program's {keys}.";
        }

        if (chosen.Build.IsPolar && chosen.MaxFock is null)
        {
            string about = chosen.Calibration is null && chosen.Centre.IsEmpty ? "" : " about the state's centre";
            yield return $"The polar construction reads the first {chosen.Levels} Fock levels{about}, and misreads higher ones. "
                + "To reach further, give \"construction\": \"polar\" and 'levels'.";
        }
    }

    public static string LuckyNote(Candidate rung) => FormattableString.Invariant(
        $"Only a coarse lattice meets the tolerance. Between its points the error is {rung.Error.Smooth:G2}.");

    public static ImmutableArray<string> WindowNote(QcstProgram asked, QcstProgram chosen) =>
        asked.Window is { } window && window != chosen.Window && !asked.SamplesHusimi
            ? [$"The {window.Name()} window needs a second qubit, so the uniform one is used."]
            : [];

    /// <summary>Such as "6 bits at spacing 0.3 (semiclassical)".</summary>
    public static string Size(QcstProgram sized)
    {
        string main = sized.Multiples.IsEmpty ? $"{sized.Bits} bits" : $"multiples {string.Join(' ', sized.Multiples)}";
        string weak = sized.WeakAxis is { } axis ? $" after {axis.Measurements} weak measurements" : "";
        string construction = ProgramFile.NameOf(sized.Construction!.Value);
        return FormattableString.Invariant($"{main} at spacing {sized.Spacing}{weak} ({construction})");
    }

    private static QcstException TooFewQubits(QcstProgram sized, Target target, string remedy, string? place)
    {
        int needed = Constructions.QubitsNeeded(
            sized.Circuit is null ? sized : sized with { Construction = Construction.Registers });
        string cause = $"this {ProgramFile.NameOf(sized.Protocol)} program needs {needed} qubits at once for {sized.Bits} bits "
            + $"a register, and target {Quoted.Text(target.Name)} has {target.Qubits.Length}";
        return new QcstException(cause, remedy) { Place = place };
    }

    /// <summary>The keys by which the program has narrowed the search.</summary>
    private static IEnumerable<string> Given(QcstProgram asked)
    {
        (bool IsGiven, string Key)[] keys =
        [
            (asked.Construction is not null, "construction"),
            (asked.Bits is not null, "bits"),
            (asked.Spacing is not null, "spacing"),
            (asked.Levels is not null, "levels"),
            (!asked.Multiples.IsEmpty, "multiples"),
            (asked.Window is not null, "window"),
            (asked.WeakAxis is not null, "weak_axis"),
        ];
        return keys.Where(key => key.IsGiven).Select(key => $"'{key.Key}'");
    }

    private static string Reaches(Candidate best) =>
        FormattableString.Invariant($"the best choice, {Size(best.Program)}, reaches {best.Error.Reported:G3}");

    /// <summary>To three digits, and never below the value.</summary>
    private static double RoundedUp(double value) =>
        Math.Min(1, SpacingSearch.Rounded(value + (0.51 * Math.Pow(10, Math.Floor(Math.Log10(value)) - 2))));
}
