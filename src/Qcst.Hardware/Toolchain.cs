using Qcst.Circuits;
using Qcst.Devices;

namespace Qcst.Hardware;

/// <summary>Compiles programs and verifies what was compiled. To run one, see <see cref="Emulator"/>.</summary>
public static class Toolchain
{
    /// <summary>Makes the program's open choices, compiles it to Q# and pulses, and verifies them. Check the report's verdict.</summary>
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
            var first = new Compilation(choice.Best.Program, target, options, choice.Notes);

            // Sizing leaves a share of the tolerance to the pulses without knowing their error. A neighbouring size may yet fit.
            return first.Report.FailedStage != Report.ScheduleStage ? first : choice.Neighbours
                .Select(other => TryCompile(other.Program, target, options, choice.Notes))
                .FirstOrDefault(other => other is { Report.Verified: true }) ?? first;
        });
    }

    /// <summary>Verifies a folder's files as they now stand on disk.</summary>
    /// <exception cref="QcstException">The program, target or schedule is missing or malformed.</exception>
    public static Report Verify(string folder, VerifyOptions? options = null) => Verify(CompiledFolder.Load(folder), options);

    /// <summary>Verifies files that are already read, such as those of a <see cref="Compilation"/> on another device.</summary>
    public static Report Verify(CompiledFolder folder, VerifyOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(folder);
        return Blame.On(folder.Program, () => Verifier.Run(folder, options ?? new VerifyOptions(), ownWork: false));
    }

    internal static SizeChoice Choose(QcstProgram program, Target? target, VerifyOptions options)
    {
        ProgramRules.Require(program);
        var constrained = target is null ? null : GateCircuits.Constrained(program, target);
        var choice = Sizer.Choose(program, constrained);
        return options.Noise && constrained is { HasNoise: true } ? NoisySizing.Refine(choice, constrained, options) : choice;
    }

    private static Compilation? TryCompile(QcstProgram program, Target target, VerifyOptions options, ImmutableArray<string> notes)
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
