namespace Qcst.Hardware;

/// <summary>Evenly spaced values along one axis.</summary>
internal readonly record struct Steps(double First, double Step, int Count)
{
    public double this[int index] => First + (index * Step);

    /// <summary>The lower edge of the first cell.</summary>
    public double Start => First - (Step / 2);

    public double Length => Count * Step;

    public IEnumerable<double> Values => Enumerable.Range(0, Count).Select(At);

    public static Steps Between(double first, double last, int count) => new(first, (last - first) / (count - 1), count);

    /// <summary>The cell that holds a value. It may be past either end.</summary>
    public int IndexOf(double value) => (int)Math.Round((value - First) / Step);

    private double At(int index) => this[index];
}
