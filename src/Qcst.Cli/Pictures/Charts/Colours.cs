using OxyPlot;

namespace Qcst.Cli;

/// <summary>Colours that readers with any common colour blindness can tell apart.</summary>
internal static class Colours
{
    public static readonly OxyColor Ink = OxyColor.Parse("#222222");
    public static readonly OxyColor Grey = OxyColor.Parse("#777777");
    public static readonly OxyColor Gridline = OxyColor.Parse("#e6e6e6");

    // Okabe and Ito's set, without the yellow that is lost on white.
    private static readonly OxyColor[] Distinct = Parse("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222");

    public static OxyColor Series(int index) => Distinct[index % Distinct.Length];

    private static OxyColor[] Parse(params string[] colours) => [.. colours.Select(OxyColor.Parse)];
}
