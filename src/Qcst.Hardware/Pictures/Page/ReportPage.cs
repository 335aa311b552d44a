using Qcst.Circuits;
using Qcst.Devices;
using Qcst.Formats;

namespace Qcst.Hardware;

/// <summary>A compiled folder as one HTML page that needs no other file.</summary>
internal static class ReportPage
{
    // A state preparation can have tens of thousands of gates, which nobody reads and every browser labours over.
    private const int MostGates = 500;

    /// <param name="folder">What is drawn.</param>
    /// <param name="report">The verdict on it, or on the scan that it is a setting of.</param>
    /// <param name="shown">For a scan, which setting that is.</param>
    public static string Write(CompiledFolder folder, Report report, string? shown = null)
    {
        (string Id, string Heading, string Body)[] sections =
        [
            ("budget", "Error budget", Budget(folder, report)),
            .. Settings(report, shown),
            ("result", "Emulated against ideal", Results(folder, report)),
            ("pulses", "Pulses", Html.Paragraph(TimelineNote) + TimelineSection.Write(folder.Schedule, folder.Target)),
            ("path", "Phase-space path", PhaseSpacePath(folder)),
            ("circuits", "Circuits", Html.Paragraph(CircuitNote) + string.Concat(folder.Stages.Select(Circuit))),
            ("resources", "Resources", ReportTables.Resources(report, folder)),
        ];
        var links = sections.Select(part => $"<a href=\"#{part.Id}\">{part.Heading}</a>");
        var bodies = sections.Select(part => $"<section id=\"{part.Id}\"><h2>{part.Heading}</h2>\n{part.Body}</section>\n");
        string body = $"""
            {Html.Verdict(Banner(report), report.Verified)}
            <nav>{string.Concat(links)}</nav>
            {string.Concat(bodies)}
            """;
        return Html.Page($"{ProgramFile.NameOf(report.Program.Protocol)} on {report.Target}", body, "timeline.js");
    }

    private static (string Id, string Heading, string Body)[] Settings(Report report, string? shown)
    {
        string note = $"The errors above are the largest of any setting. The pictures below are of {shown}, which does worst.";
        return report.Scan is { } scan ? [("settings", "Settings", Html.Paragraph(note) + ReportTables.Settings(scan))] : [];
    }

    private static string Banner(Report report) => report.Noise is { Total: var total }
        ? $"{report.Verdict} With the device's noise, the total error is {Figures.Error(total)}."
        : report.Verdict;

    private static string Results(CompiledFolder folder, Report report)
    {
        string quiet = Plates(folder, ResultNote(report.Program), () => ResultPlates.Of(folder));
        return report.Noise is { Shots: var shots }
            ? $"{quiet}<h3>With noise</h3>\n{Plates(folder, NoisyNote, () => ResultPlates.Of(folder, shots))}"
            : quiet;
    }

    private static string NoisyNote => "The same with all the noise that the target describes: what the lab should expect.";

    private static string TimelineNote =>
        "Drag across the lanes to zoom, or turn the wheel over the time axis (with Ctrl, anywhere). "
        + "Point at a pulse for its figures. I and Q are in the channel's frame, and each lane has its own scale. "
        + "Channels that play nothing are left out.";

    private static string PathNote =>
        "The classical path of each mode's mean amplitude, in the frame of its drive. Whenever a pulse puts a qubit into "
        + "a superposition, branch 0 goes on with |0⟩ and branch 1 with |1⟩. A π pulse flips the qubit in both. "
        + "Branch 0 is solid and blue, and branch 1 dashed and orange. They start at the dot and end at the squares. "
        + "These are two histories of many, so they need not end where the state does.";

    private static string CircuitNote =>
        "The circuits that the folder holds. Thick wires are modes. CD displaces a mode by +α or −α as the qubit is 0 or 1, "
        + "and ACD by an amount set by the register marked j. P is a fixed phase, and 'phase from' one that earlier bits decide.";

    private static string ResultNote(QcstProgram program) =>
        "The schedule as it stands, without noise, on "
        + (program.Input is null ? $"the Fock state |{program.MaxFock ?? 0}⟩. " : "the program's input. ")
        + "A difference is emulated minus ideal, and has its own scale."
        + (program is { Squeezing: not 0, Definition.Yields: Yield.QSamples or Yield.StoredState }
            ? " Here α labels S(r)|α⟩."
            : "");

    private static string PhaseSpacePath(CompiledFolder folder) =>
        folder.Stages[0].Circuit.Operations.Any(op => op.Gate == Gate.Steer)
        ? Html.Paragraph("An optimised pulse drives the qubit and the mode together, so the mode follows no classical path.")
        : Plates(folder, PathNote, () => PathPlates.Of(folder));

    private static string Budget(CompiledFolder folder, Report report)
    {
        string measure = folder.Stages[0].Circuit.Outputs.IsEmpty
            ? "an infidelity"
            : "a total variation distance between distributions of the outputs";
        return $"<div class=\"beside\">{ReportTables.Budget(report)}{ReportTables.Stages(report)}</div>\n"
            + Html.Paragraph($"Each error is {measure}. It is 1 if the schedule cannot be played. "
                + $"The emulator's edge weight, which bounds its own error, is {Figures.Error(report.EdgeWeight)}. "
                + "Nothing here has run on hardware.")
            + string.Concat(report.Notes.Select(note => Html.Paragraph(note, "warning")));
    }

    /// <summary>Pictures that need the schedule to be played, or the reason why it cannot be.</summary>
    private static string Plates(CompiledFolder folder, string note, Func<IEnumerable<Plate>> draw)
    {
        try
        {
            ScheduleRules.Require(folder.Schedule, folder.Target, file: null);
            string figures = string.Concat(draw().Select(Html.Figure));
            return figures == "" ? Html.Paragraph("The program has no mode to draw.") : Html.Paragraph(note) + figures;
        }
        catch (QcstException refusal)
        {
            return Html.Paragraph($"Not drawn: {refusal.Cause}.", "warning");
        }
    }

    private static string Circuit(Stage stage, int index)
    {
        var operations = stage.Circuit.Operations;
        string drawing = SvgDrawing.Draw(
            stage.Circuit with { Operations = [.. operations.Take(MostGates)] }, $"The circuit at the stage {stage.Name}");
        string rest = operations.Length > MostGates
            ? Html.Paragraph($"These are the first {MostGates}. 'qcst draw DIR --stage {stage.Name}' draws them all.", "warning")
            : "";
        return $"<details{(index == 0 ? " open" : "")}>"
            + $"<summary><b>{Html.Escape(stage.Name)}</b> {Figures.Count(operations.Length, "gate")}</summary>\n"
            + $"{rest}<div class=\"circuit\">{drawing}</div></details>\n";
    }
}
