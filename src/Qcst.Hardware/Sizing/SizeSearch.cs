using Qcst.Circuits;
using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Chooses a program's size, compiles it, and tries other sizes if its pulses fail.</summary>
internal static class SizeSearch
{
    /// <param name="program">What to size.</param>
    /// <param name="target">The device.</param>
    /// <param name="options">How each size is verified.</param>
    /// <param name="completed">Makes the program that is compiled from one that is sized.</param>
    public static Compilation Compile(
        QcstProgram program, Target target, VerifyOptions options, Func<QcstProgram, QcstProgram>? completed = null)
    {
        var choice = Choose(program, target, options);
        VerificationLimits.Require(choice.Program);
        Compilation Compiled(QcstProgram sized) => new(completed?.Invoke(sized) ?? sized, target, options, choice.Notes);
        var best = choice.Ladder is null ? Compiled(choice.Program) : new PulseSearch(choice, Compiled).Run();
        return PulseSearch.FailsForItsSize(best.Report) && program.NeedsRegisters
            ? best.WithNote(SizingMessages.FailureNote(program, best.Report, wasSearched: choice.Ladder is not null))
            : best;
    }

    public static SizeChoice Choose(QcstProgram program, Target? target, VerifyOptions options)
    {
        ProgramRules.Require(program);
        var constrained = target?.For(program);
        if (constrained is not null && program.Scan.IsEmpty)
        {
            // An input that is too bright for the target is refused before any size is blamed.
            _ = ModeStart.Of(program, constrained);
        }

        var choice = Sizer.Choose(program, constrained);
        return options.Noise && constrained is { HasNoise: true } ? NoisySizing.Refine(choice, constrained, options) : choice;
    }
}
