using System.CommandLine;
using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>A fitted state with what the command knows about it.</summary>
/// <param name="Fit">The fit.</param>
/// <param name="Model">What was fitted.</param>
/// <param name="Measurement">"ideal", "compiled" or "noisy".</param>
/// <param name="Fidelity">The fidelity to the intended state, if there is one.</param>
internal sealed record FittedState(StateEstimate Fit, TomographyOptions Model, string Measurement, double? Fidelity) : Findings;

/// <summary>The options and the work of <c>estimate state</c>.</summary>
internal sealed class EstimateState
{
    // The POVM has spare levels so that a fit can show that it needs more. Its cost limits how far it grows unasked.
    private const int SpareLevels = 2, MostLevelsUnasked = 24;
    private const int DefaultTrajectories = 20_000, MostTrajectories = 10_000_000;

    private readonly Option<int?> levels = new("--levels")
    {
        Description = "The number of Fock levels. The default is the number that the data suggests.",
        HelpName = "L",
    };

    private readonly Option<double?> efficiency = new("--efficiency")
    {
        Description = "The fraction of photons that reach the detector. The fit is of the state before that loss.",
    };

    private readonly Option<double?> angle = new("--angle") { Description = "In radians, for quadrature samples with only x." };
    private readonly Option<bool> pure = new("--pure") { Description = "Fit a pure state." };
    private readonly Option<bool> mixed = new("--mixed") { Description = "Fit a mixed state, which is the default." };
    private readonly Option<bool> noise =
        SharedOptions.Noise("Use the measurement that the program makes under its target's noise.");
    private readonly Option<long> seed = SharedOptions.Seed();

    private readonly Option<int?> trajectories = new("--trajectories")
    {
        Description = $"With --noise, how many that measurement is averaged over. The default is {DefaultTrajectories}.",
    };

    private readonly Option<string> input = new("--input")
    {
        Description = "A file with a state to give the fidelity to. The default is the program's input.",
        HelpName = "STATE",
    };

    public Option[] Options => [levels, pure, mixed, efficiency, angle, input, noise, trajectories, seed];

    public FittedState Fit(EstimateSource source)
    {
        var parsed = source.Parsed;
        Check(source);
        var intended = parsed.GetValue(input) is { } file ? StateFile.Load(file) : source.Program?.Input;
        var model = new TomographyOptions
        {
            Levels = parsed.GetValue(levels),
            Pure = parsed.GetValue(pure),
            Efficiency = parsed.GetValue(efficiency) ?? 1,
            Angle = source.Program?.Angle ?? parsed.GetValue(angle),
        };
        var fit = source.Folder is null ? Tomography.Fit(source.Shots, model) : WithPovm(source, model, intended);
        string measurement = source.Folder is null ? "ideal" : parsed.GetValue(noise) ? "noisy" : "compiled";
        return new(fit, model, measurement, intended is null ? null : fit.State.Fidelity(intended))
        {
            Shots = fit.Shots,
            Warnings = fit.Warnings,
        };
    }

    /// <summary>The levels that hold all but a thousandth of a state.</summary>
    private static int LevelsOf(InputState state)
    {
        var rho = DensityMatrix.Of(state);
        var (count, held) = (0, 0.0);
        for (; count < rho.Levels && held < 0.999; count++)
        {
            held += rho[count, count].Real;
        }

        return count;
    }

    private void Check(EstimateSource source)
    {
        var parsed = source.Parsed;
        source.Require(Protocol.Husimi, Protocol.Quadrature, Protocol.Circuit);
        if (source.Program is { Modes: > 1 })
        {
            throw source.Unsuited("tomography is of one mode, and the program has several", "Use 'estimate gaussian'.");
        }

        (bool Wrong, string Cause, string Remedy)[] rules =
        [
            (parsed.GetValue(pure) && parsed.GetValue(mixed), "a fit is either pure or mixed", "Give one of --pure and --mixed."),
            (parsed.GetValue(noise) && source.Folder is null, "--noise needs the program and its target", "Give --program."),
            (
                parsed.GetValue(angle) is not null && source.Folder is not null,
                "the program has its own angle",
                "Leave --angle out."),
            (
                parsed.GetValue(trajectories) is not null && !parsed.GetValue(noise),
                "--trajectories is for noise",
                "Give --noise."),
            (
                parsed.GetValue(trajectories) is < 100 or > MostTrajectories,
                "--trajectories is out of range",
                $"Give from 100 to {MostTrajectories}."),
        ];
        if (rules.FirstOrDefault(rule => rule.Wrong) is (true, var cause, var remedy))
        {
            throw new QcstException(cause, remedy);
        }
    }

    private StateEstimate WithPovm(
        EstimateSource source, TomographyOptions model, InputState? intended)
    {
        // The POVM can take a minute, so faults in the data or the options are found first.
        TomographyData.Check(new CheckedShots(source.Shots), model);
        var parsed = source.Parsed;
        var emulator = Emulator.ForFolder(source.Folder!, Level.Pulse, parsed.GetValue(noise));
        int needed = model.Levels ?? Math.Max((source.Program!.MaxFock ?? 0) + 1, intended is null ? 4 : LevelsOf(intended));
        for (int size = Math.Min(needed + SpareLevels, Tomography.MostLevels); ; size = Math.Min(2 * size, MostLevelsUnasked))
        {
            var povm = emulator.Povm(size, parsed.GetValue(trajectories) ?? DefaultTrajectories, parsed.GetValue(seed));
            var fit = Tomography.Fit(source.Shots, model with { Povm = povm });
            if (model.Levels is not null || fit.SuggestedLevels < size || size >= MostLevelsUnasked)
            {
                return fit;
            }
        }
    }
}
