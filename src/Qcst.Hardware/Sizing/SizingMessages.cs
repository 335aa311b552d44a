using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>What the user is told when a program cannot be sized as asked.</summary>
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

    public static QcstException TooFewQubits(QcstProgram sized, Target target, string remedy, string? place = "bits")
    {
        int needed = Constructions.QubitsNeeded(
            sized.Circuit is null ? sized : sized with { Construction = Construction.Registers });
        string cause = $"this {ProgramFile.NameOf(sized.Protocol)} program needs {needed} qubits at once for {sized.Bits} bits "
            + $"a register, and target {Quoted.Text(target.Name)} has {target.Qubits.Length}";
        return new QcstException(cause, remedy) { Place = place };
    }

    public static QcstException OutOfReach(Candidate best) => new(
        FormattableString.Invariant($"nothing meets the tolerance of {best.Program.Tolerance}: {Reaches(best)}"),
        "Raise the tolerance, or use a target with more qubits.")
    {
        Place = "tolerance",
    };

    public static string FewerQubitsNote(QcstProgram paper, Target target) =>
        $"The paper's circuit at {paper.Bits} bits needs {Constructions.QubitsNeeded(paper)} qubits and the target has "
        + $"{target.Qubits.Length}, so the axes are read in turn, with bits and window chosen for the tolerance.";

    public static ImmutableArray<string> WindowNote(QcstProgram asked, QcstProgram chosen) =>
        asked.Window is { } window && window != chosen.Window && !asked.SamplesHusimi
            ? [$"The {window.Name()} window needs a second qubit, so the uniform one is used."]
            : [];

    private static string Reaches(Candidate best)
    {
        var (sized, construction) = (best.Program, ProgramFile.NameOf(best.Program.Construction!.Value));
        return FormattableString.Invariant(
            $"the best choice, {sized.Bits} bits at spacing {sized.Spacing} ({construction}), reaches {best.Error:G3}");
    }
}
