using Qcst.Circuits;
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
        Compilation Compiled(QcstProgram sized) => new(completed?.Invoke(sized) ?? sized, target, options, choice.Notes);
        var first = Compiled(choice.Program);
        return first.Report.FailedStage == Report.ScheduleStage && choice.Ladder is not null
            ? Resized(first, choice, Compiled)
            : first;
    }

    public static SizeChoice Choose(QcstProgram program, Target? target, VerifyOptions options)
    {
        ProgramRules.Require(program);
        var constrained = target is null ? null : GateCircuits.Constrained(program, target);
        var choice = new Sizer(program, constrained).Choose();
        return options.Noise && constrained is { HasNoise: true } ? NoisySizing.Refine(choice, constrained, options) : choice;
    }

    /// <summary>
    /// Sizing leaves a share of the tolerance to the pulses without knowing their error. Where that was too little, this walks
    /// to smaller sizes if the pulses are the larger error and to larger ones if not, for as long as the total falls.
    /// </summary>
    private static Compilation Resized(Compilation best, SizeChoice choice, Func<QcstProgram, Compilation> compiled)
    {
        var first = best.Report;
        bool smaller = first.PulseError > Math.Min(first.DiscretisationError, first.Program.PulseTolerance);
        foreach (var sized in choice.Neighbours(smaller))
        {
            var next = TryCompile(sized, compiled);
            if (next is { Report.Verified: true })
            {
                return next;
            }

            if (!(next?.Report.TotalError < best.Report.TotalError))
            {
                break;
            }

            best = next;
        }

        return best.WithNote(FormattableString.Invariant(
            $"No size meets the tolerances as pulses. This is the best one, and reaches {best.Report.TotalError:G3}."));
    }

    private static Compilation? TryCompile(QcstProgram program, Func<QcstProgram, Compilation> compiled)
    {
        try
        {
            return compiled(program);
        }
        catch (QcstException)
        {
            return null;
        }
    }
}
