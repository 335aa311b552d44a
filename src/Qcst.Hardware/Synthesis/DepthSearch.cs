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
        using var remaining = attempts.GetEnumerator();
        Compilation? Next() => remaining.MoveNext() ? Compile(remaining.Current, target, options) : null;
        var best = Next()!;
        while (!best.Report.Verified && UnlessRefused(Next) is { Report: var report } next
            && (report.Verified || report.TotalError < best.Report.TotalError))
        {
            best = next;
        }

        return best;
    }

    private static Compilation Compile(SynthesisAttempt attempt, Target target, VerifyOptions options) => attempt.Notes.Aggregate(
        SizeSearch.Compile(attempt.ForSizing, target, options, attempt.Restored),
        (compilation, note) => compilation.WithNote(note));

    /// <summary>A later attempt may be beyond reach, or leave the registers too little of the tolerance for any size.</summary>
    private static Compilation? UnlessRefused(Func<Compilation?> compile)
    {
        try
        {
            return compile();
        }
        catch (QcstException)
        {
            return null;
        }
    }
}
