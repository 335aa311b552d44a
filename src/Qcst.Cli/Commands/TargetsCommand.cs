using System.CommandLine;
using Newtonsoft.Json.Linq;
using Qcst.Devices;
using Qcst.Formats;
using Qcst.Hardware;

namespace Qcst.Cli;

internal static class TargetsCommand
{
    public static Command Create(Terminal terminal)
    {
        var json = SharedOptions.Json();
        json.Recursive = true;
        var name = new Argument<string>("TARGET") { Description = "A shipped target or a target file." };
        var list = new Command("list", "List the shipped targets, the regime of each, and what it can run.");
        var show = new Command("show", "Show a target's figures and their sources. With --json, print its file.") { name };
        var check = new Command("check", "Check a target, warn of figures that look wrong, and say what it can run.") { name };
        var command = new Command("targets", "List, show and check targets.") { json, list, show, check };
        command.SetAction(parsed => List(terminal, parsed.GetValue(json)));
        list.SetAction(parsed => List(terminal, parsed.GetValue(json)));
        show.SetAction(parsed =>
            Show(terminal, SharedOptions.LoadTarget(terminal, parsed.GetRequiredValue(name)), parsed.GetValue(json)));
        check.SetAction(parsed => Check(terminal, LabSection.Check(parsed.GetRequiredValue(name)), parsed.GetValue(json)));
        return command;
    }

    private static void List(Terminal terminal, bool asJson)
    {
        var targets = TargetFile.Shipped.Select(TargetFile.Load).ToList();
        if (asJson)
        {
            terminal.Json(new JObject
            {
                ["targets"] = new JArray(targets.Select(target => new JObject
                {
                    ["name"] = target.Name,
                    ["modes"] = target.Modes.Length,
                    ["qubits"] = target.Qubits.Length,
                    ["description"] = target.Description,
                    ["regime"] = TargetText.RegimeOf(target),
                    ["runs"] = Runs(target),
                })),
            });
            return;
        }

        terminal.Table(
            targets.Select(target => new[] { target.Name, Size(target), target.Description?.Split(". ")[0].TrimEnd('.') ?? "" }));
        terminal.Line("");
        terminal.Table(targets
            .Select(string[] (target) => [target.Name, TargetText.RegimeOf(target), .. TargetUse.Of(target).Select(Verdict)])
            .Prepend(["", "χ regime", .. TargetUse.Of(targets[0]).Select(use => use.Protocol)]));
    }

    private static string Verdict(TargetUse use) => use.IsAccurate ? "yes" : use.How is null ? "-" : "poorly";

    private static JArray Runs(Target target) =>
        new(TargetUse.Of(target).Where(use => use.IsAccurate).Select(use => use.Protocol));

    private static void Show(Terminal terminal, Target target, bool asJson)
    {
        if (asJson)
        {
            terminal.Out.Write(TargetFile.Write(target));
        }
        else
        {
            TargetText.Print(terminal, target);
            TargetText.PrintUses(terminal, target);
        }
    }

    private static void Check(Terminal terminal, Target target, bool asJson)
    {
        var warnings = TargetWarnings.For(target).Concat(TargetWarnings.Limits(target)).ToList();
        warnings.ForEach(terminal.Warn);
        if (asJson)
        {
            terminal.Json(new JObject
            {
                ["name"] = target.Name,
                ["valid"] = true,
                ["warnings"] = new JArray(warnings),
                ["regime"] = TargetText.RegimeOf(target),
                ["runs"] = Runs(target),
            });
        }
        else
        {
            terminal.Line($"{target.Name} is valid: {Size(target)}, {Figures.Count(warnings.Count, "warning")}.");
            TargetText.PrintUses(terminal, target);
        }
    }

    private static string Size(Target target) =>
        $"{Figures.Count(target.Modes.Length, "mode")}, {Figures.Count(target.Qubits.Length, "qubit")}";
}
