using System.CommandLine;
using System.Globalization;
using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Files;
using Qcst.Hardware;

namespace Qcst.Cli;

internal static class CharacteriseCommand
{
    public static Command Create(Terminal terminal) =>
        new("characterise", "Measure a device's figures: plan the experiments, then fit their shots.")
        {
            Aliases = { "characterize" },
            Subcommands = { Plan(terminal), Fit(terminal) },
        };

    private static Command Plan(Terminal terminal)
    {
        var target = SharedOptions.Target("The device as far as it is known: a shipped target or a target file.", required: true);
        var output = new Option<string>("--out") { Description = "The folder to write.", HelpName = "PLAN", Required = true };
        var shots = SharedOptions.Shots($"The total over the plan. The default is {CharacterisationPlan.DefaultShots}.");
        var (emit, json) = (SharedOptions.Emit(), SharedOptions.Json());
        var command = new Command("plan", "Write the experiments as one scan.") { target, output, shots, emit, json };
        command.SetAction(parsed =>
        {
            var stacks = SharedOptions.Stacks(parsed, emit);
            var device = SharedOptions.LoadTarget(terminal, parsed.GetRequiredValue(target));
            var plan = CharacterisationPlan.For(device, parsed.GetValue(shots) ?? CharacterisationPlan.DefaultShots, stacks);
            plan.WriteTo(parsed.GetRequiredValue(output));
            if (parsed.GetValue(json))
            {
                terminal.Out.Write(plan.ToJson());
            }
            else
            {
                Print(terminal, plan, parsed.GetRequiredValue(output));
            }

            return plan.Report.Verified ? ExitStatus.Done : ExitStatus.NotVerified;
        });
        return command;
    }

    private static Command Fit(Terminal terminal)
    {
        var folder = new Argument<string>("PLAN") { Description = "The folder that 'characterise plan' wrote." };
        var data = new Argument<string>("DATA") { Description = "Its shots, from the lab or from 'qcst run'." };
        var output = new Option<string>("--out") { Description = "The new target file.", HelpName = "NEW.json", Required = true };
        var page = new Option<string>("--page")
        {
            Description = "The page of data against model. The default is the new target's name with .html.",
            HelpName = "FILE",
        };
        var json = SharedOptions.Json();
        var command =
            new Command("fit", "Fit the shots, and write a new target with uncertainties.") { folder, data, output, page, json };
        command.SetAction(parsed =>
        {
            var (planPath, dataPath) = (parsed.GetRequiredValue(folder), parsed.GetRequiredValue(data));
            string targetPath = parsed.GetRequiredValue(output),
                pagePath = parsed.GetValue(page) ?? Path.ChangeExtension(targetPath, ".html");
            var plan = CharacterisationPlan.Load(planPath);
            AtomicFile.RequireApart(
                [targetPath, pagePath], [dataPath, .. Directory.EnumerateFiles(planPath)], "Choose another name.");
            RequireTwoFiles(targetPath, pagePath);
            var fit = plan.Fit(dataPath);
            (string Path, string Text)[] files =
                [.. fit.Target is null ? [] : new[] { (targetPath, TargetFile.Write(fit.Target)) }, (pagePath, fit.ToPage())];
            AtomicFile.WriteAll(files.Select(file => (file.Path, (Action<TextWriter>)(writer => writer.Write(file.Text)))));
            if (parsed.GetValue(json))
            {
                terminal.Out.Write(fit.ToJson());
            }
            else
            {
                Print(terminal, fit, files.Select(file => file.Path));
            }

            return fit is { Fits: true, Target: not null } ? ExitStatus.Done : ExitStatus.NotVerified;
        });
        return command;
    }

    /// <summary>By their names, since neither need exist yet. Windows and macOS do not tell cases apart.</summary>
    private static void RequireTwoFiles(string target, string page)
    {
        var names = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        if (!string.IsNullOrWhiteSpace(target) && !string.IsNullOrWhiteSpace(page)
            && names.Equals(Path.GetFullPath(target), Path.GetFullPath(page)))
        {
            throw new QcstException(
                "the page would replace the new target", "Give --out a name that ends in .json, or give --page another.")
            {
                File = target,
            };
        }
    }

    private static void Print(Terminal terminal, CharacterisationPlan plan, string folder)
    {
        var rows = plan.Experiments.Select(each => new[] { each.Name, $"{each.Settings}", $"{each.Shots}", each.Measures });
        terminal.Table([["Experiment", "Settings", "Shots", "For"], .. rows]);
        terminal.Line();
        terminal.Notes(plan.Report.Notes);
        if (!plan.Report.Verified)
        {
            terminal.Verdict(plan.Report.Verdict, good: false);
        }

        var scan = plan.Folder.Scan;
        terminal.Line($"Wrote {folder}: {plan.Shots} shots, in {scan.Rounds} rounds of {scan.Settings.Length} settings.");
        terminal.Line("Play it, in the lab or with 'qcst run', and give the shots to 'qcst characterise fit'.");
    }

    private static void Print(Terminal terminal, DeviceFit fit, IEnumerable<string> written)
    {
        var rows = fit.Figures.Select(figure =>
            new[] { figure.Path, figure.Before?.ToString("G12", CultureInfo.InvariantCulture) ?? "", figure.ToString() });
        terminal.Table([["Figure", "Planned", "Measured, with one standard deviation"], .. rows]);
        terminal.Line();
        terminal.Verdict(fit.Verdict, fit.Fits);
        terminal.Notes(fit.Notes);
        terminal.Line($"Wrote {string.Join(" and ", written)}.");
    }
}
