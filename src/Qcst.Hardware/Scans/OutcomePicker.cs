namespace Qcst.Hardware;

/// <summary>Turns uniform random numbers into indexes, each as likely as its share of some weights.</summary>
internal sealed class OutcomePicker
{
    private readonly double[] ends;

    /// <param name="weights">One that rounding has left below 0 counts as 0.</param>
    public OutcomePicker(IEnumerable<double> weights)
    {
        double sum = 0;
        ends = [.. weights.Select(weight => sum += Math.Max(weight, 0))];
    }

    /// <param name="uniform">From 0 up to 1.</param>
    public int At(double uniform)
    {
        int place = Array.BinarySearch(ends, uniform * ends[^1]);
        return place >= 0 ? place : ~place;
    }
}
