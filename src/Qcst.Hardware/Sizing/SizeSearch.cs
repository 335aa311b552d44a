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
        ProgramRules.Require(program);
        var requests = PolarSizer.Requests(program, target);
        bool MayGain(Compilation failed) => PulseSearch.FailsForItsSize(failed.Report);
        return Fallbacks.Best(requests, request => CompileAs(request, program, target, options, completed), MayGain);
    }

    /// <summary>The choices with which a program would first be compiled.</summary>
    public static SizeChoice Choose(QcstProgram program, Target? target, VerifyOptions options)
    {
        ProgramRules.Require(program);
        return Fallbacks.First(PolarSizer.Requests(program, target), request => ChooseFor(request, target, options));
    }

    /// <summary>Compiles a request, which is the program that was asked for or that as a polar one.</summary>
    private static Compilation CompileAs(
        QcstProgram request, QcstProgram asked, Target target, VerifyOptions options, Func<QcstProgram, QcstProgram>? completed)
    {
        var choice = ChooseFor(request, target, options);
        VerificationLimits.Require(choice.Program);
        string[] notes = [.. choice.Notes, .. SizingMessages.PolarNotes(asked, choice.Program)];
        Compilation Compiled(QcstProgram sized) => new(completed?.Invoke(sized) ?? sized, target, options, notes);
        var best = choice.Ladder is not null ? new PulseSearch(choice, Compiled).Run()
            : !request.Build.IsPolar ? Compiled(choice.Program)
            : WithBetterPulses(choice.Program, Compiled);
        bool wasSearched = choice.Ladder is not null || request is { Build.IsPolar: true, IsSized: false };
        return PulseSearch.FailsForItsSize(best.Report) && asked.NeedsRegisters
            ? best.WithNote(SizingMessages.FailureNote(asked, best.Report, wasSearched))
            : best;
    }

    /// <summary>The first polar compilation whose pulses are good enough, or else the best.</summary>
    private static Compilation WithBetterPulses(QcstProgram sized, Func<QcstProgram, Compilation> compile)
    {
        var first = compile(sized);
        static bool BlamesPulses(Compilation compiled) => compiled.Report.FailedStage == Report.ScheduleStage;
        Compilation Again(QcstProgram better) => better.PulseAim == sized.PulseAim ? first : compile(better);
        return BlamesPulses(first) ? Fallbacks.Best(PolarSizer.WithBetterPulses(sized), Again, BlamesPulses) : first;
    }

    private static SizeChoice ChooseFor(QcstProgram request, Target? target, VerifyOptions options)
    {
        var constrained = target?.For(request);
        if (constrained is not null && request.Scan.IsEmpty)
        {
            // An input that is too bright for the target is refused before any size is blamed.
            _ = ModeStart.Of(request, constrained);
        }

        if (request.Build.IsPolar)
        {
            return PolarSizer.Choose(request, constrained);
        }

        var choice = Sizer.Choose(request, constrained);
        return options.Noise && constrained is { HasNoise: true } ? NoisySizing.Refine(choice, constrained, options) : choice;
    }
}
