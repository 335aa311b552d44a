using System.CommandLine;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>A program argument, with the options that stand in for keys that an OpenQASM file cannot carry.</summary>
internal sealed class ProgramOptions
{
    private readonly Argument<string> path;
    private readonly Option<int?> bits = new("--bits") { Description = "Overrides the program's bits.", HelpName = "N" };
    private readonly Option<double?> spacing = new("--spacing")
    {
        Description = "Overrides the program's spacing.",
        HelpName = "LAMBDA",
    };
    private readonly Option<double?> tolerance = new("--tolerance")
    {
        Description = "Overrides the program's tolerance.",
        HelpName = "ERROR",
    };
    private readonly Option<bool> asWritten = new("-O0") { Description = "Keep the paper's circuit as written." };
    private readonly Option<int?> group = new("--group")
    {
        Description = "Take only this readout group of an OpenQASM file, counting from 1.",
        HelpName = "K",
    };
    private readonly Option<bool> oldSqueezeAngle = new("--old-squeeze-angle")
    {
        Description = "The OpenQASM file is from hybridlane 0.7 or older.",
    };

    public ProgramOptions(Command command, string description = "A program file, or a circuit in hybridlane's OpenQASM.")
    {
        command.Add(path = new Argument<string>("PROGRAM") { Description = description });
        foreach (var option in new Option[] { bits, spacing, tolerance, asWritten, group, oldSqueezeAngle })
        {
            command.Add(option);
        }
    }

    public string PathIn(ParseResult parsed) => parsed.GetRequiredValue(path);

    /// <summary>The program, or the readout groups of an OpenQASM file.</summary>
    public ImmutableArray<QcstProgram> Load(ParseResult parsed, Target? target, string? text = null)
    {
        string file = PathIn(parsed);
        var programs = text is null
            ? ProgramSource.Load(file, target, parsed.GetValue(oldSqueezeAngle))
            : ProgramSource.Read(text, file, target, parsed.GetValue(oldSqueezeAngle));
        if (parsed.GetValue(group) is { } chosen)
        {
            programs =
                chosen >= 1 && chosen <= programs.Length
                    ? [programs[chosen - 1]]
                    : throw new QcstException($"there is no readout group {chosen}", $"Give one from 1 to {programs.Length}.")
                    {
                        File = file,
                    };
        }

        return [.. programs.Select(program => program with
        {
            Bits = parsed.GetValue(bits) ?? program.Bits,
            Spacing = parsed.GetValue(spacing) ?? program.Spacing,
            Tolerance = parsed.GetValue(tolerance) ?? program.Tolerance,
            Optimise = program.Optimise && !parsed.GetValue(asWritten),
        })];
    }

    public QcstProgram LoadOne(ParseResult parsed, Target? target) => Load(parsed, target) is [var only]
        ? only
        : throw new QcstException("the file has several readout groups", "Choose one with --group.") { File = PathIn(parsed) };
}
