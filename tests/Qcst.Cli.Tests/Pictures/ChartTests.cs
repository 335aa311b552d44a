using System.Buffers.Binary;
using System.IO.Compression;
using System.Xml.Linq;
using Qcst.Hardware;

namespace Qcst.Cli.Tests;

public class ChartTests
{
    [Theory]
    [InlineData(0, 0, false)]
    [InlineData(1, 0, true)]
    [InlineData(1, 1, false)]
    [InlineData(1, 1, true)]
    [InlineData(40, 5, true)]
    public void AnyNumberOfCurvesAndPointsIsDrawn(int curves, int points, bool log)
    {
        var all = Enumerable.Range(0, curves)
            .Select(k => new Curve($"curve {k}", [.. Enumerable.Range(1, points).Select(x => (x * 1.0, x + k * 1.0, 2.0))]));
        string svg = new LineChart("title", "across", "up", [.. all]) { LogX = log, LogY = log }.ToSvg();
        Assert.DoesNotContain("NaN", svg);
        Assert.Equal(curves, SvgText.Labels(svg).Count(label => label.StartsWith("curve ", StringComparison.Ordinal)));
        Assert.Equal(points == 0, SvgText.Labels(svg).Contains("no points"));
    }

    [Fact]
    public void PointsThatALogAxisCannotShowAreCounted()
    {
        var chart = new LineChart("t", "x", "y", [new("a", [(1, 0, 0), (2, 1e-9, 0), (3, double.NaN, 0), (4, 1e-2, 0)])])
        {
            LogY = true,
        };
        Assert.Contains("2 points not shown: zero, negative or missing", SvgText.Labels(chart.ToSvg()));
        Assert.Contains("10⁻⁹", SvgText.Labels(chart.ToSvg()));
    }

    [Fact]
    public void NamesStayText()
    {
        const string Name = "</text><script>a^{2}_{3} & b";
        string svg = new LineChart(Name, Name, "bell\a \ud800", [new(Name, [(0, 1, 0)])]) { Categories = [Name] }.ToSvg();
        Assert.Equal(4, SvgText.Labels(svg).Count(label => label == Name));
        Assert.Contains("bell\\u0007 \ufffd", SvgText.Labels(svg));
        Assert.Empty(SvgText.Elements(svg, "script"));
    }

    [Fact]
    public void AMapPutsEachCellAtItsOwnCoordinates()
    {
        var field = Field.Density(new(-2, 1, 5), new(-2, 1, 5), [(2, -1, 1)]);
        string svg = (PlaneChart.PhaseSpace("t", field.Bounds) with { Map = new(field, "Q") { HasBar = false } }).ToSvg();
        var image = Assert.Single(SvgText.Elements(svg, "image"));
        static double Of(XElement element, string name) => (double)element.Attribute(name)!;

        // Each row of a PNG begins with one byte for its filter.
        byte[] pixels = Pixels(image.Attribute("href")!.Value);
        var (row, column) = Math.DivRem(Array.IndexOf(pixels, pixels.Max()), 6);
        var texts = SvgText.Elements(svg, "text").ToList();
        var across = texts.Single(text => text.Value == "2" && text.Attribute("text-anchor")?.Value == "middle");
        var up = texts.Single(text => text.Value == "−1" && text.Attribute("text-anchor")?.Value == "end");
        Assert.Equal(Of(across, "x"), Of(image, "x") + (Of(image, "width") * (column - 0.5) / 5), tolerance: 1);
        Assert.Equal(Of(up, "y"), Of(image, "y") + (Of(image, "height") * (row + 0.5) / 5), tolerance: 6);
        Assert.Equal(Of(image, "width"), Of(image, "height"), tolerance: 1);
    }

    private static byte[] Pixels(string address)
    {
        byte[] png = Convert.FromBase64String(address.Split(',')[1]);
        int name = png.AsSpan().IndexOf("IDAT"u8);
        using var zip = new ZLibStream(
            new MemoryStream(png, name + 4, BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(name - 4))),
            CompressionMode.Decompress);
        using var pixels = new MemoryStream();
        zip.CopyTo(pixels);
        return pixels.ToArray();
    }
}
