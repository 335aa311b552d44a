namespace Qcst.Hardware;

/// <summary>
/// Steps of a constant ratio, so that what each rung measures keeps the next from being mistaken by a whole fringe.
/// </summary>
internal static class Ladder
{
    /// <summary>From one value up to another, in steps of at most the ratio. It is only the top if that is no higher.</summary>
    public static double[] Between(double bottom, double top, double ratio = 3)
    {
        int steps = top > bottom ? (int)Math.Ceiling(Math.Log(top / bottom, ratio)) : 0;
        return steps == 0
            ? [top]
            : [.. Enumerable.Range(0, steps + 1).Select(step => bottom * Math.Pow(top / bottom, (double)step / steps))];
    }

    /// <summary>Phases spaced evenly round the circle, half a space either side of zero.</summary>
    public static ImmutableArray<double> Round(int count) =>
        [.. Enumerable.Range(0, count).Select(k => (k + 0.5) * Math.Tau / count)];

    /// <summary>Three phases give a fringe's phase, contrast and offset. One of them sits on its slope.</summary>
    public static ImmutableArray<double> ThreePhases { get; } = [Math.PI / 2, 7 * Math.PI / 6, 11 * Math.PI / 6];
}
