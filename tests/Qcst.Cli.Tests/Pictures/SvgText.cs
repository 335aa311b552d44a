using System.Xml.Linq;

namespace Qcst.Cli.Tests;

internal static class SvgText
{
    public static IEnumerable<XElement> Elements(string svg, string name) =>
        XElement.Parse(svg).Descendants().Where(element => element.Name.LocalName == name);

    /// <summary>Every label of a picture, which must be well-formed XML.</summary>
    public static List<string> Labels(string svg) => [.. Elements(svg, "text").Select(text => text.Value)];
}
