using System.CommandLine;
using Qcst.Circuits;
using Qcst.Hardware;

namespace Qcst.Cli;

internal static class FiguresCommand
{
    public static Command Create(Terminal terminal)
    {
        var output = new Option<string>("--out")
        {
            Description = "The folder for the pictures and their data.",
            HelpName = "DIR",
            Required = true,
        };
        var quick = new Option<bool>("--quick") { Description = "Use small sizes and few trials, to finish in seconds." };
        var command = new Command("figures", "Make the paper's numerical figures again, as SVG with their data as CSV.")
        {
            output,
            quick,
        };
        command.SetAction(parsed => Run(terminal, parsed.GetRequiredValue(output), parsed.GetValue(quick)));
        return command;
    }

    private static int Run(Terminal terminal, string folder, bool quick)
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
        {
            throw new QcstException($"--out is {Quoted.Text(folder)}", "Give the name of a folder.");
        }

        var finished = terminal.Progress.Counter("figures", already: 0, PaperFigure.Names.Length);
        var figures = new List<PaperFigure>();
        foreach (string name in PaperFigure.Names)
        {
            figures.Add(PaperFigure.Make(name, quick));
            figures[^1].WriteTo(folder);
            finished();
        }

        terminal.Table(
            figures.SelectMany(figure =>
                figure.Results.Select((result, index) => new[] { index == 0 ? figure.Name : "", result.Name, result.Value })));
        terminal.Line();
        terminal.Line($"Wrote {Figures.Count(figures.Count, "figure")} and their data to {folder}");
        return ExitStatus.Done;
    }
}
