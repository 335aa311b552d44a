using System.CommandLine;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>The arguments that decide a sweep's rows, and its folder.</summary>
internal sealed class SweepGridOptions
{
    private readonly Argument<string> program = new("PROGRAM") { Description = "A program file." };
    private readonly Option<string> target = SharedOptions.Target("The device to compile for.", required: true);
    private readonly Option<bool> noise = SharedOptions.Noise("Also give the total error with the device's noise.");
    private readonly Option<long> seed = SharedOptions.Seed();

    private readonly Option<long?> shots =
        SharedOptions.Shots("Also draw this many shots, and give their histogram's distance from the ideal.");

    private readonly Option<string[]> vary = new("--vary")
    {
        Description = "A field of the program, target or device, and a list or first:last:count.",
        HelpName = "FIELD=VALUES",
    };

    private readonly Option<string[]> emit =
        SharedOptions.Emit("Study the schedule that compile makes for these control stacks.");

    private readonly Option<int> seeds = new("--seeds")
    {
        Description = "Repeat each point with this many seeds, counting up from --seed.",
        HelpName = "K",
        DefaultValueFactory = _ => 1,
    };

    private readonly Option<string> output = new("--out")
    {
        Description = "The sweep's folder. The same command resumes it.",
        HelpName = "DIR",
        Required = true,
    };

    public SweepGridOptions(Command command)
    {
        command.Add(program);
        List<Option> options = [target, vary, emit, seeds, seed, shots, noise, output];
        options.ForEach(command.Add);
    }

    public Sweep Start(ParseResult parsed)
    {
        var options = new SweepOptions
        {
            Vary = [.. parsed.GetValue(vary) ?? []],
            Emit = SharedOptions.Stacks(parsed, emit),
            Seed = parsed.GetValue(seed),
            Seeds = parsed.GetValue(seeds),
            Shots = (int?)SharedOptions.ShotCount(parsed, shots, SweepOptions.MostShots),
            Noise = parsed.GetValue(noise),
        };
        string folder = parsed.GetRequiredValue(output);
        return Sweep.Start(folder, parsed.GetRequiredValue(program), parsed.GetRequiredValue(target), options);
    }
}
