using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Chooses a program's size, compiles it, and tries other sizes if its pulses fail.</summary>
internal static class SizeSearch
{
    public static Compilation Compile(QcstProgram program, Target target, VerifyOptions options)
    {
        var choice = Choose(program, target, options);
        var first = new Compilation(choice.Program, target, options, choice.Notes);
        return first.Report.FailedStage == Report.ScheduleStage && choice.Ladder is not null
            ? Resized(first, choice, target, options)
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
    private static Compilation Resized(Compilation best, SizeChoice choice, Target target, VerifyOptions options)
    {
        var first = best.Report;
        bool smaller = first.PulseError > Math.Min(first.DiscretisationError, first.Program.PulseTolerance);
        foreach (var sized in choice.Neighbours(smaller))
        {
            var next = TryCompile(sized, target, options, choice.Notes);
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

    private static Compilation? TryCompile(
        QcstProgram program, Target target, VerifyOptions options, ImmutableArray<string> notes)
    {
        try
        {
            return new Compilation(program, target, options, notes);
        }
        catch (QcstException)
        {
            return null;
        }
    }
}
