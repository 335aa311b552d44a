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

    /// <summary>One wide SVG picture: the pulses, then what they do beside the ideal.</summary>
    /// <exception cref="QcstException">The schedule cannot be played.</exception>
    public static string Overview(CompiledFolder folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        return Hardware.Overview.Draw(folder);
    }
}
