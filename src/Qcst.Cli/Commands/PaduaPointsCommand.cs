using System.CommandLine;
using Qcst.Analysis;
using Qcst.Circuits;
using Qcst.Files;
using Qcst.Formats;

namespace Qcst.Cli;

/// <summary>Lists the points at which to measure Q one at a time.</summary>
internal static class PaduaPointsCommand
{
    public static Command Create(Terminal terminal)
    {
        var degree = new Option<int>("--degree")
        {
            Description = "Of the polynomial that the points determine. There are (n + 1)(n + 2)/2 points.",
            DefaultValueFactory = _ => 32,
        };
        var halfWidth = new Option<double>("--half-width")
        {
            Description = "The points fill the square from minus this to this. Take about √n + 2 for up to n photons.",
            DefaultValueFactory = _ => 4,
        };
        var output = new Option<string>("--out")
        {
            Description = "The CSV file. The default is standard output.",
            HelpName = "FILE",
        };
        var command = new Command("padua-points", "List the Padua points, at which to measure Q point by point.")
        {
            degree, halfWidth, output,
        };
        command.SetAction(parsed =>
        {
            var points = new PaduaGrid(parsed.GetValue(degree), parsed.GetValue(halfWidth)).Points;
            void Write(TextWriter writer) =>
                ShotFile.WriteCsv(writer, ["re", "im"], points.Select(alpha => new Shot([alpha.Real, alpha.Imaginary], [])));
            if (parsed.GetValue(output) is { } path)
            {
                AtomicFile.Write(path, Write);
            }
            else
            {
                Write(terminal.Out);
            }

            return ExitStatus.Done;
        });
        return command;
    }
}
