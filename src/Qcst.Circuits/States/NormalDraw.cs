namespace Qcst.Circuits;

internal static class NormalDraw
{
    /// <summary>A standard normal number from two that are uniform on [0, 1), by Box and Muller.</summary>
    public static double From(double first, double second) =>
        Math.Sqrt(-2 * Math.Log(1 - first)) * Math.Cos(2 * Math.PI * second);
}
