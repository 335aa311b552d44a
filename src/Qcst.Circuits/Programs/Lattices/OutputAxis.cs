namespace Qcst.Circuits;

/// <summary>The regular lattice that one output of a protocol lies on.</summary>
internal sealed record OutputAxis(string Name, double Centre, double Period, int Points)
{
    private const double BlockWidth = 0.5;

    public double Step => Period / Points;

    /// <summary>Dithered outputs are compared in blocks of this many points.</summary>
    public int PointsInBlock => Math.Max(1, (int)Math.Round(BlockWidth / Step));

    public IEnumerable<double> Values => Enumerable.Range(0, Points).Select(index => Centre + ((index - (Points / 2)) * Step));

    /// <summary>The axes of a measuring protocol, in the order of its outputs.</summary>
    public static ImmutableArray<OutputAxis> Of(QcstProgram program)
    {
        var reference = Reference.For(program);
        return [.. reference.Circuit.Outputs.Select(output =>
        {
            var term = output.Value.Linear.Single();
            var (step, points) = reference.Lattices[term.Variable];
            return new OutputAxis(output.Name, output.Value.Constant, term.Coefficient * step * points, points);
        })];
    }

    /// <summary>The first value of the block that a value is pooled in. A value off the lattice stays as it is.</summary>
    public double Pool(double value, bool intoBlocks)
    {
        double place = ((value - Centre) / Step) + (Points / 2), index = Math.Round(place);
        int block = intoBlocks ? PointsInBlock : 1;
        return Math.Abs(place - index) > 1e-4 ? value : Centre + (((Math.Floor(index / block) * block) - (Points / 2)) * Step);
    }
}
