using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Draws circuits and compiled folders. Each picture or page is complete in itself, and needs no other file.</summary>
public static class Drawings
{
    /// <summary>A circuit as SVG.</summary>
    /// <param name="circuit">What to draw.</param>
    /// <param name="description">What a screen reader says for the picture.</param>
    public static string CircuitSvg(Circuit circuit, string description = "A circuit")
    {
        ArgumentNullException.ThrowIfNull(circuit);
        return SvgDrawing.Draw(circuit, description);
    }

    /// <summary>A circuit as lines of characters, wrapped at a width.</summary>
    public static IEnumerable<string> CircuitText(Circuit circuit, int width = 100)
    {
        ArgumentNullException.ThrowIfNull(circuit);
        return TextDrawing.Lines(circuit, width);
    }

    /// <summary>One HTML page with the verdict, error budget, results, pulses and circuits of a folder.</summary>
    /// <param name="folder">What was compiled.</param>
    /// <param name="report">The verdict on that folder.</param>
    public static string ReportPage(CompiledFolder folder, Report report)
    {
        ArgumentNullException.ThrowIfNull(folder);
        ArgumentNullException.ThrowIfNull(report);
        return Hardware.ReportPage.Write(folder, report);
    }

    /// <summary>The same for a scan: a table of its settings, and the pictures of the one with the largest error.</summary>
    /// <exception cref="QcstException">The scan is not of a program.</exception>
    public static string ReportPage(ScanFolder scan, Report report)
    {
        var (worst, folder) = WorstSetting(scan, report);
        return Hardware.ReportPage.Write(folder, report, shown: scan.Describe(worst));
    }

    /// <summary>The overview of the setting with the largest error.</summary>
    /// <exception cref="QcstException">The scan is not of a program, or that schedule cannot be played.</exception>
    public static string Overview(ScanFolder scan, Report report) => Overview(WorstSetting(scan, report).Folder);

    /// <summary>One wide SVG picture: the pulses, then what they do beside the ideal.</summary>
    /// <exception cref="QcstException">The schedule cannot be played.</exception>
    public static string Overview(CompiledFolder folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        return Hardware.Overview.Draw(folder);
    }

    private static (int Index, CompiledFolder Folder) WorstSetting(ScanFolder scan, Report report)
    {
        ArgumentNullException.ThrowIfNull(scan);
        ArgumentNullException.ThrowIfNull(report);
        if (scan.Settings.IsEmpty)
        {
            throw new QcstException(
                "a plan has no program to be drawn against", "Run it, and give its shots to 'qcst characterise fit'.")
            {
                File = scan.Root,
            };
        }

        var settings = report.Scan?.Settings ?? throw new ArgumentException("The report is not that of a scan.", nameof(report));
        int worst = settings.Index().MaxBy(one => (one.Item.Report?.Verified == false, one.Item.Report?.TotalError)).Index;
        return (worst, scan.Settings[worst]);
    }
}
