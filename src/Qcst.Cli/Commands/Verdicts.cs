using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>What became of one folder: a report, or the problem that prevented one.</summary>
internal sealed record Verdict(string Folder, Report? Report, QcstException? Problem);

internal static class Verdicts
{
    /// <returns>The exit status.</returns>
    public static int Print(Terminal terminal, IReadOnlyList<Verdict> verdicts, bool asJson)
    {
        if (verdicts is [{ Problem: { } only }])
        {
            throw only;
        }

        int verified = verdicts.Count(verdict => verdict.Report is { Verified: true });
        foreach (var (index, verdict) in verdicts.Index())
        {
            if (verdict.Problem is { } problem)
            {
                terminal.Fail(problem, asJson: false);
            }
            else if (!asJson)
            {
                terminal.Out.Write(index == 0 ? "" : "\n");
                ReportText.Print(terminal, verdict.Report!, verdict.Folder);
            }
        }

        if (asJson)
        {
            terminal.Json(verdicts is [{ Report: { } report }]
                ? JObject.Parse(report.ToJson())
                : new JObject { ["verified"] = verified == verdicts.Count, ["results"] = new JArray(verdicts.Select(ToJson)) });
        }
        else if (verdicts.Count > 1)
        {
            terminal.Line();
            terminal.Line($"{verified} of {verdicts.Count} folders verified.");
        }

        return verdicts.Any(verdict => verdict.Problem is not null) ? ExitStatus.BadInput
            : verified == verdicts.Count ? ExitStatus.Done
            : ExitStatus.NotVerified;
    }

    private static JObject ToJson(Verdict verdict)
    {
        var json = verdict.Report is { } report
            ? JObject.Parse(report.ToJson())
            : new JObject { ["verified"] = false, ["problem"] = Terminal.ProblemJson(verdict.Problem!) };
        json.AddFirst(new JProperty("folder", verdict.Folder));
        return json;
    }
}
