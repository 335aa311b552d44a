using System.CommandLine;
using Qcst.Circuits;
using Qcst.Files;
using Qcst.Hardware;

namespace Qcst.Cli;

internal static class ReportCommand
{
    public static Command Create(Terminal terminal)
    {
        var folder = new Argument<string>("DIR") { Description = "A folder that compile wrote." };
        var output = new Option<string>("--out")
        {
            Description = "The page, by default DIR/report.html. A name that ends in .svg gets one overview picture instead.",
            HelpName = "FILE",
        };
        var noise = SharedOptions.Noise("Add the error budget under the target's noise.");
        var (shots, seed) = (VerifyCommand.BudgetShots(), SharedOptions.Seed());
        var command = new Command("report", "Verify a folder, and draw it as one HTML page that works offline.")
        {
            folder,
            output,
            noise,
            shots,
            seed,
        };
        command.SetAction(parsed =>
        {
            var options = VerifyCommand.OptionsFrom(parsed, noise, shots, seed);
            string? file = SharedOptions.PicturePath(parsed, output, ".html", ".htm", ".svg");
            var folders = CompiledFolder.GroupsIn(parsed.GetRequiredValue(folder)).ToList();
            if (file is not null && folders.Count > 1)
            {
                throw new QcstException(
                    "each readout group gets a page of its own",
                    $"Leave --out out, or give one group, such as {Quoted.Text(folders[0])}.");
            }

            return folders.Max(one => Write(terminal, one, file ?? Path.Combine(one, "report.html"), options));
        });
        return command;
    }

    private static int Write(Terminal terminal, string folder, string file, VerifyOptions options)
    {
        bool isPicture = file.EndsWith(".svg", StringComparison.OrdinalIgnoreCase);
        var (report, text) = ScanFolder.IsAt(folder)
            ? Draw(ScanFolder.Load(folder), options, isPicture)
            : Draw(CompiledFolder.Load(folder), options, isPicture);
        AtomicFile.Write(file, text);
        terminal.Line($"Wrote {file}");
        terminal.Line(report.Verdict);
        return report.Verified ? ExitStatus.Done : ExitStatus.NotVerified;
    }

    private static (Report Report, string Text) Draw(CompiledFolder folder, VerifyOptions options, bool isPicture)
    {
        var report = folder.Verify(options);
        return (report, isPicture ? Drawings.Overview(folder) : Drawings.ReportPage(folder, report));
    }

    private static (Report Report, string Text) Draw(ScanFolder scan, VerifyOptions options, bool isPicture)
    {
        var report = scan.Verify(options);
        return (report, isPicture ? Drawings.Overview(scan, report) : Drawings.ReportPage(scan, report));
    }
}
