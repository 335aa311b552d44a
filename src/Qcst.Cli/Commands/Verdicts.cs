using System.Globalization;
using Newtonsoft.Json.Linq;
using Qcst.Circuits;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>What became of one folder: a report, or the problem that prevented one.</summary>
internal sealed record Verdict(string Folder, Report? Report, QcstException? Problem);

internal static class Verdicts
{
    public static string GroupFolder(string root, int group) =>
        Path.Combine(root, string.Create(CultureInfo.InvariantCulture, $"group-{group}"));

    /// <summary>The folder itself, or the folders of its readout groups.</summary>
    public static IEnumerable<string> FoldersIn(string root) =>
        File.Exists(Path.Combine(root, CompiledFolder.ProgramName))
            ? [root]
            : Enumerable
                .Range(1, int.MaxValue - 1)
                .Select(group => GroupFolder(root, group))
                .TakeWhile(Directory.Exists)
                .DefaultIfEmpty(root);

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
                ? ReportJson.From(report)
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
            ? ReportJson.From(report)
            : new JObject { ["verified"] = false, ["problem"] = Terminal.ProblemJson(verdict.Problem!) };
        json.AddFirst(new JProperty("folder", verdict.Folder));
        return json;
    }
}
