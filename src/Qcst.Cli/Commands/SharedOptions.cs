using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;

namespace Qcst.Cli;

/// <summary>Options that mean the same in several commands.</summary>
internal static class SharedOptions
{
    public static Option<bool> Json() => new("--json") { Description = "Print one JSON object and nothing else." };

    public static Option<string> Target(string description, bool required = false) =>
        new("--target") { Description = description, HelpName = "NAME|FILE", Required = required };

    public static Option<string> Device() => new("--device")
    {
        Description =
            "The true device, if not the target. The electronics stay as compiled, so a frequency that differs is a detuning.",
        HelpName = "NAME|FILE",
    };

    /// <summary>Reads a target and warns at once of figures that look wrong, since they may be why the work then fails.</summary>
    public static Target LoadTarget(Terminal terminal, string nameOrPath)
    {
        var target = TargetFile.Load(nameOrPath);
        TargetWarnings.For(target).ToList().ForEach(terminal.Warn);
        return target;
    }

    public static Option<bool> Noise(string description) => new("--noise") { Description = description };

    public static Option<string[]> Emit(string description = "Also export to control stacks.") =>
        new("--emit") { Description = description, HelpName = "openpulse,qua,qblox" };

    /// <summary>The stacks that --emit names. It may be repeated, and each value may be a list.</summary>
    public static ImmutableArray<string> Stacks(ParseResult parsed, Option<string[]> emit) =>
    [
        .. (parsed.GetValue(emit) ?? []).SelectMany(list =>
            list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)),
    ];

    public static Option<long> Seed() =>
        new("--seed") { Description = "Fixes the random numbers.", DefaultValueFactory = _ => 1 };

    public static Option<long?> Shots(string description) =>
        new("--shots") { Description = description, HelpName = "M", CustomParser = WholeNumber };

    public static Option<string> Plot(string description) => new("--plot") { Description = description, HelpName = "FILE.svg" };

    /// <summary>
    /// The option's path, if its ending suits what will be written. That also keeps a picture from replacing a schedule or shots.
    /// </summary>
    public static string? PicturePath(ParseResult parsed, Option<string> option, params string[] endings) =>
        parsed.GetValue(option) is not { } path ? null
        : endings.Any(ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase)) ? path
        : throw new QcstException(
            $"{option.Name} is {Quoted.Text(path)}", $"Give a name that ends in {string.Join(" or ", endings)}.");

    /// <summary>Refuses to write over a file that the command reads.</summary>
    public static void RequireApart(string? output, params IEnumerable<string?> inputs) =>
        AtomicFile.RequireApart([output], inputs, "Choose another name for --out.");

    /// <summary>The value of --shots, once it is known to be in range.</summary>
    public static long? ShotCount(ParseResult parsed, Option<long?> shots, long most) => parsed.GetValue(shots) switch
    {
        { } count when count < 1 || count > most => throw new QcstException($"--shots is {count}", $"Give from 1 to {most}."),
        var count => count,
    };

    /// <summary>Takes 1e6 as well as 1000000.</summary>
    private static long? WholeNumber(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        if (long.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out long count))
        {
            return count;
        }

        result.AddError($"--shots is {Quoted.Text(text)}, and needs a whole number such as 1000 or 1e6");
        return null;
    }
}
