using OxyPlot;

namespace Qcst.Hardware;

/// <summary>Colours that readers with any common colour blindness can tell apart.</summary>
internal static class Colours
{
    public static readonly OxyColor Ink = OxyColor.Parse("#222222");
    public static readonly OxyColor Grey = OxyColor.Parse("#777777");
    public static readonly OxyColor Gridline = OxyColor.Parse("#e6e6e6");
    public static readonly OxyColor PaleBlue = OxyColor.Parse("#dcedf8");
    public static readonly OxyColor PaleOrange = OxyColor.Parse("#fbe9cf");
    public static readonly OxyPalette Sequential = OxyPalettes.Viridis(255);

    /// <summary>An odd count puts white at zero.</summary>
    public static readonly OxyPalette Diverging = OxyPalette.Interpolate(
        255, Parse("#06396b", "#5aa0cf", "#ffffff", "#e88d5a", "#7f2704"));

    // Okabe and Ito's set, without the yellow that is lost on white.
    private static readonly OxyColor[] Distinct = Parse(
        "#0072b2",
        "#d55e00",
        "#009e73",
        "#cc79a7",
        "#e69f00",
        "#56b4e9",
        "#222222");

    public static OxyColor Series(int index) => Distinct[index % Distinct.Length];

    private static OxyColor[] Parse(params string[] colours) => [.. colours.Select(OxyColor.Parse)];
}
