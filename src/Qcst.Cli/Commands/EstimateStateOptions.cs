using System.CommandLine;
using Qcst.Circuits;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>The options of <c>estimate state</c>.</summary>
internal sealed class EstimateStateOptions
{
    private readonly Option<int?> levels = new("--levels")
    {
        Description = "The number of Fock levels of each mode. The default is the number that the data suggests.",
        HelpName = "L",
    };

    private readonly Option<double?> efficiency = new("--efficiency")
    {
        Description = "The fraction of photons that reach the detector. The fit is of the state before that loss.",
    };

    private readonly Option<double?> contrast = new("--contrast")
    {
        Description = "For data taken point by point, the factor by which readout shrinks every mean. By default it is fitted.",
        HelpName = "C",
    };

    private readonly Option<double?> angle = new("--angle") { Description = "In radians, for quadrature samples with only x." };
    private readonly Option<bool> pure = new("--pure") { Description = "Fit a pure state." };
    private readonly Option<bool> mixed = new("--mixed") { Description = "Fit a mixed state, which is the default." };
    private readonly Option<bool> noise =
        SharedOptions.Noise("Use the measurement that the program makes under its target's noise.");
    private readonly Option<long> seed = SharedOptions.Seed();

    private readonly Option<int?> trajectories = new("--trajectories")
    {
        Description = $"With --noise, how many to sample where it must. The default is {StateOptions.DefaultTrajectories}.",
    };

    private readonly Option<string> input = new("--input")
    {
        Description = "A file with a state to give the fidelity to. The default is the program's input.",
        HelpName = "STATE",
    };

    public Option[] Options => [levels, pure, mixed, efficiency, contrast, angle, input, noise, trajectories, seed];

    public StateOptions Read(ParseResult parsed)
    {
        if (parsed.GetValue(pure) && parsed.GetValue(mixed))
        {
            throw new QcstException("a fit is either pure or mixed", "Give one of --pure and --mixed.");
        }

        if (parsed.GetValue(trajectories) is not null && !parsed.GetValue(noise))
        {
            throw new QcstException("--trajectories is for noise", "Give --noise.");
        }

        return new()
        {
            Model = new()
            {
                Levels = parsed.GetValue(levels),
                Pure = parsed.GetValue(pure),
                Efficiency = parsed.GetValue(efficiency) ?? 1,
                Contrast = parsed.GetValue(contrast),
                Angle = parsed.GetValue(angle),
            },
            Wanted = parsed.GetValue(input) is { } file ? StateFile.Load(file) : null,
            Noise = parsed.GetValue(noise),
            Trajectories = parsed.GetValue(trajectories) ?? StateOptions.DefaultTrajectories,
            Seed = parsed.GetValue(seed),
        };
    }
}
