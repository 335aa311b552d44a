using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Synthesises what a program needs, sizes and compiles it, and tries deeper layers if it fails.</summary>
internal static class DepthSearch
{
    /// <summary>The first compilation that verifies, or else the one that misses least.</summary>
    public static Compilation Compile(QcstProgram program, Target target, VerifyOptions options) => Fallbacks.Best(
        Synthesiser.Methods(program, target),
        method => Deepening(Synthesiser.Attempts(program, target, options, method), target, options),
        failed => failed.Report.Program.Synthesis is null);

    /// <summary>The choices with which a program would first be compiled.</summary>
    public static SizeChoice Choose(QcstProgram program, Target? target, VerifyOptions options)
    {
        var attempt = Fallbacks.First(
            Synthesiser.Methods(program, target), method => Synthesiser.Attempts(program, target, options, method).First());
        var choice = SizeSearch.Choose(attempt.ForSizing, target, options);
        return choice with { Program = attempt.Restored(choice.Program), Notes = [.. attempt.Notes, .. choice.Notes] };
    }

    /// <summary>The first attempt that verifies, or else the last that was better than the one before.</summary>
    private static Compilation Deepening(IEnumerable<SynthesisAttempt> attempts, Target target, VerifyOptions options)
    {
        Compilation? best = null;
        foreach (var attempt in attempts)
        {
            var next = best is null ? Compile(attempt, target, options) : TryCompile(attempt, target, options);
            if (next is null || (!next.Report.Verified && next.Report.TotalError >= best?.Report.TotalError))
            {
                break;
            }

            best = next;
            if (best.Report.Verified)
            {
                break;
            }
        }

        return best!;
    }

    private static Compilation Compile(SynthesisAttempt attempt, Target target, VerifyOptions options) => attempt.Notes.Aggregate(
        SizeSearch.Compile(attempt.ForSizing, target, options, attempt.Restored),
        (compilation, note) => compilation.WithNote(note));

    /// <summary>A later attempt leaves the registers less of the tolerance, and there may be no size for that.</summary>
    private static Compilation? TryCompile(SynthesisAttempt attempt, Target target, VerifyOptions options)
    {
        try
        {
            return Compile(attempt, target, options);
        }
        catch (QcstException)
        {
            return null;
        }
    }
}
