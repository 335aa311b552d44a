using System.Xml;
using System.Xml.Linq;
using Qcst.Circuits;
using Qcst.Hardware;

namespace Qcst.Cli;

/// <summary>
/// Verdicts as JUnit XML: a suite for each folder and a case for each stage. No times, so that reruns give the same bytes.
/// </summary>
internal static class JUnit
{
    public static string Write(IReadOnlyList<Verdict> verdicts)
    {
        var suites = verdicts.Select(verdict => Counted("testsuite", verdict.Folder, verdict.Report is { } report
            ? [.. report.Stages.Select(stage => Case(verdict.Folder, stage))]
            : [Case(verdict.Folder, "files", new XElement("error", new XAttribute("message", Safe(verdict.Problem!.Message))))]));
        return $"<?xml version=\"1.0\" encoding=\"utf-8\"?>\n{Counted("testsuites", "qcst verify", [.. suites])}\n"
            .ReplaceLineEndings("\n");
    }

    private static XElement Case(string folder, StageCheck stage) => Case(
        folder,
        stage.Name,
        stage.Fault is { } fault ? new XElement("failure", new XAttribute("message", Safe(fault))) : null,
        stage.Error is { } error ? new XElement("system-out", $"error {Figures.Error(error)}") : null);

    private static XElement Case(string folder, string name, params XElement?[] content) =>
        new("testcase", new XAttribute("classname", Safe(folder)), new XAttribute("name", name), content);

    private static XElement Counted(string kind, string name, List<XElement> children)
    {
        XAttribute Count(string attribute, string element) => new(attribute, children.DescendantsAndSelf(element).Count());
        return new XElement(
            kind,
            new XAttribute("name", Safe(name)),
            Count("tests", "testcase"),
            Count("failures", "failure"),
            Count("errors", "error"),
            children);
    }

    private static string Safe(string text) =>
        string.Concat(Quoted.Printable(text).Select(c => XmlConvert.IsXmlChar(c) ? c : '?'));
}
