using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Hardware;

/// <summary>
/// Shots that miss the Q function are still a known measurement, and a fit that uses it has no bias. So a Husimi program that
/// meets no tolerance is told how well it would serve tomography.
/// </summary>
internal static class TomographyNote
{
    private const int Shots = 20_000, Experiments = 9, Trajectories = 2000;

    // Beyond these, a POVM with noise, and then any, would take longer than the compilation did.
    private const int MostNoisyLevels = 12, MostLevels = 40;

    /// <summary>The compilation, with the note if it samples the Q function of one mode and has failed for its errors.</summary>
    public static Compilation AddTo(Compilation compiled, VerifyOptions options)
    {
        var (report, program) = (compiled.Report, compiled.Report.Program);
        if (!PulseSearch.FailsForItsSize(report) || program is not { SamplesHusimi: true, Calibration: null, Modes: 1 }
            || !options.ForecastsTomography || !(report.TotalError < 1))
        {
            return compiled;
        }

        return compiled.WithNote(
            "These pulses do not sample Q within the tolerance, but the folder still serves tomography: "
            + "'qcst estimate state --program' fits with its own POVM, which is what the pulses really measure. "
            + Forecast(compiled.Folder, options.Seed));
    }

    private static string Forecast(CompiledFolder folder, long seed)
    {
        var (program, target) = (folder.Program, folder.Target);
        var state = program.Input ?? MeasurementProbes.Lopsided(program.MaxFock!.Value);
        int levels = Math.Max(Math.Max(2, FockLevels.Holding(state, 1e-3)), program.MaxFock + 1 ?? 0);
        if (levels > MostLevels)
        {
            return $"The state fills {levels} levels, too many for a forecast here: fit shots from 'qcst run' to see.";
        }

        bool isNoisy = target.HasNoise && levels <= MostNoisyLevels;
        var povm = new SingleProgram(folder).Povm(target, isNoisy, levels, Trajectories, seed);
        double Fidelity(bool isPure) =>
            1 - new RehearsedFits(state, new() { Povm = povm, Levels = levels, Pure = isPure })
                .Spread(Shots, Experiments, seed).Median;
        string which = program.Input is null ? "an even sum of the levels" : "the input";
        return Invariant($"From {Shots:N0} shots of {which} {(isNoisy ? "with" : "without")} noise, expect a fidelity of ")
            + Invariant($"{Fidelity(isPure: false):F3} on {levels} levels, or {Fidelity(isPure: true):F3} with '--pure'.");
    }
}
