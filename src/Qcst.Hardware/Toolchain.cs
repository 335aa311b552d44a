using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Compiles programs and verifies what was compiled. To run one, see <see cref="Emulator"/>.</summary>
public static class Toolchain
{
    /// <summary>
    /// Makes the program's open choices, compiles it to Q# and pulses, and verifies them. Check the report's verdict.
    /// </summary>
    /// <param name="program">What to compile.</param>
    /// <param name="target">The device.</param>
    /// <param name="options">With noise, the size is the one that does best under the target's noise.</param>
    /// <exception cref="QcstException">The program is not valid, or the target cannot run it within its tolerance.</exception>
    public static Compilation Compile(QcstProgram program, Target target, VerifyOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(program);
        ArgumentNullException.ThrowIfNull(target);
        options ??= new VerifyOptions();
        return Blame.On(program, () =>
        {
            var choice = Choose(program, target, options);
            var first = new Compilation(choice.Program, target, options, choice.Notes);
            return first.Report.FailedStage == Report.ScheduleStage && choice.Ladder is not null
                ? Resized(first, choice, target, options)
                : first;
        });
    }

    /// <summary>Verifies a folder's files as they now stand on disk.</summary>
    /// <exception cref="QcstException">The program, target or schedule is missing or malformed.</exception>
    public static Report Verify(string folder, VerifyOptions? options = null) => CompiledFolder.Load(folder).Verify(options);

    internal static SizeChoice Choose(QcstProgram program, Target? target, VerifyOptions options)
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
