using System.CommandLine;
using Qcst.Circuits;
using Qcst.Files;
using Qcst.Hardware;

namespace Qcst.Cli;

internal static class VerifyCommand
{
    private const int MostShots = 10_000_000;

    public static Command Create(Terminal terminal)
    {
        var folders = new Argument<string[]>("DIR")
        {
            Description = "Folders that compile wrote.",
            Arity = ArgumentArity.OneOrMore,
        };
        var target = SharedOptions.Target(
            "Replay on this device with the electronics retuned to it, as after a recalibration.");
        var device = SharedOptions.Device();
        var noise = SharedOptions.Noise("Also print the error budget under the target's noise.");
        var sensitivity = new Option<bool>("--sensitivity")
        {
            Description = "Work out how well each figure of the device must be known, even where that takes long.",
        };
        var verdictOnly = new Option<bool>("--no-sensitivity") { Description = "Leave that out, even where it is quick." };
        var junit = new Option<string>("--junit") { Description = "Also write the verdicts as JUnit XML.", HelpName = "FILE" };
        var (shots, seed, json) = (BudgetShots(), SharedOptions.Seed(), SharedOptions.Json());
        var command = new Command("verify", "Verify compiled files as they now stand on disk.")
        {
            folders,
            target,
            device,
            noise,
            sensitivity,
            verdictOnly,
            shots,
            seed,
            junit,
            json,
        };
        command.SetAction(parsed =>
        {
            var (retuned, truth) = (parsed.GetValue(target), parsed.GetValue(device));
            if (retuned is not null && truth is not null)
            {
                throw new QcstException("the electronics are either retuned or left alone", "Give one of --target and --device.");
            }

            var options = OptionsFrom(parsed, noise, shots, seed) with
            {
                Device = (truth ?? retuned) is { } name ? SharedOptions.LoadTarget(terminal, name) : null,
                HoldsCarriers = truth is not null,
                Sensitivity = parsed.GetValue(sensitivity) ? Effort.Always
                    : parsed.GetValue(verdictOnly) || truth is not null ? Effort.Never
                    : Effort.IfQuick,
            };
            var verdicts = parsed.GetRequiredValue(folders)
                .SelectMany(root => CompiledFolder.GroupsIn(root))
                .Select(folder => Verify(folder, options))
                .ToList();
            if (parsed.GetValue(junit) is { } path)
            {
                AtomicFile.Write(path, JUnit.Write(verdicts));
            }

            return Verdicts.Print(terminal, verdicts, parsed.GetValue(json));
        });
        return command;
    }

    public static Option<long?> BudgetShots() =>
        SharedOptions.Shots("With --noise, how many noisy shots to emulate for the error budget.");

    public static VerifyOptions OptionsFrom(ParseResult parsed, Option<bool> noise, Option<long?> shots, Option<long> seed) =>
        new()
        {
            Noise = parsed.GetValue(noise),
            Shots = (int?)SharedOptions.ShotCount(parsed, shots, MostShots),
            Seed = parsed.GetValue(seed),
        };

    /// <summary>One bad folder must not hide the verdicts on the others.</summary>
    private static Verdict Verify(string folder, VerifyOptions options)
    {
        try
        {
            return new Verdict(folder, Toolchain.Verify(folder, options), Problem: null);
        }
        catch (QcstException problem)
        {
            return new Verdict(folder, Report: null, problem);
        }
    }
}
