namespace Qcst.Formats;

/// <summary>A line's waveform memory. Pieces that differ only by a gain and a phase are stored once.</summary>
internal sealed class ShapeLibrary
{
    private const double Tolerance = StackLimits.DacStep / 16;
    private readonly List<(Complex[] Samples, int Peak)> shapes = [];

    public ImmutableArray<Complex[]> Shapes => [.. shapes.Select(shape => shape.Samples)];

    /// <summary>The shape, and the factor on it, that give these samples.</summary>
    public (int Shape, Complex Factor) Store(Complex[] piece)
    {
        int index = shapes.FindIndex(shape => Matches(shape.Samples, shape.Peak, piece));
        if (index < 0)
        {
            int peak = piece.Index().MaxBy(sample => sample.Item.Magnitude).Index;
            index = shapes.Count;
            shapes.Add(([.. piece.Select(sample => piece[peak] == 0 ? 0 : sample / piece[peak])], peak));
        }

        return (index, piece[shapes[index].Peak]);
    }

    private static bool Matches(Complex[] shape, int peak, Complex[] piece) =>
        shape.Length == piece.Length && piece[peak] is var factor && shape[peak] != 0
        && shape.Zip(piece).All(pair => ((pair.First * factor) - pair.Second).Magnitude <= Tolerance);
}
