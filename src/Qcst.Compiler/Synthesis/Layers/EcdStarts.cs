using MathNet.Numerics.Distributions;

namespace Qcst.Compiler;

/// <summary>Where searches over an <see cref="EcdAnsatz"/> start. The same problem always gets the same starts.</summary>
internal sealed class EcdStarts(Isometry problem, EcdAnsatz ansatz)
{
    private const int StepSize = EcdAnsatz.StepSize;
    private const float QuarterTurn = MathF.PI / 2;

    private readonly Random random = new(ansatz.Depth);
    private readonly bool flipsParity = problem.FlipsParity();
    private readonly double radius = Math.Sqrt(1 + (problem.Photons() / 4));

    /// <summary>
    /// Every other start has the symmetry of most targets. A CD and a rotation about X both keep X · (−1)ⁿ, so between quarter
    /// turns about Y they keep or flip Z · (−1)ⁿ. The gradient keeps that form, which has far fewer false minima.
    /// </summary>
    public IEnumerable<float[]> Fresh(int count) => Enumerable.Range(0, count).Select(index =>
    {
        bool symmetric = index % 2 == 0 && ansatz.Depth > 0;
        double spread = radius * (0.1 + (0.6 * random.NextDouble()));
        float[] point = new float[ansatz.Parameters];
        for (int step = 0; step < ansatz.Depth; step++)
        {
            float[] values = [Angle(), symmetric ? 0 : Angle(), Gaussian(spread), Gaussian(spread)];
            values.CopyTo(point, StepSize * step);
        }

        int last = StepSize * ansatz.Depth;
        (point[last], point[last + 1]) = (Angle(), Angle());
        if (symmetric)
        {
            (point[0], point[1]) = (QuarterTurn, QuarterTurn);
            (point[last], point[last + 1]) = (flipsParity ? QuarterTurn : -QuarterTurn, QuarterTurn);
        }

        // A gate near the identity is best sought with the frames unturned.
        for (int frame = ansatz.Frames; frame < point.Length && index % 4 >= 2 && !problem.StartsEmpty; frame++)
        {
            point[frame] = Angle();
        }

        return point;
    });

    /// <summary>
    /// Shallower solutions with layers put in that do next to nothing: a rotation is cut into parts, with small displacements
    /// between them. Deep circuits are found this way, and seldom from fresh starts.
    /// </summary>
    public IEnumerable<float[]> Grown(IReadOnlyList<float[]> parents, int count) => Enumerable.Range(0, count).Select(index =>
    {
        float[] parent = parents[index % parents.Count];
        int added = (ansatz.Parameters - parent.Length) / StepSize, depth = ansatz.Depth - added;
        var point = parent.ToList();
        while (added > 0)
        {
            // The modes take turns, so anything but a whole round of them can only go at the end.
            int layers = Math.Min(added, ansatz.Modes);
            Insert(point, layers == ansatz.Modes ? random.Next(depth + 1) : depth, layers, depth);
            (added, depth) = (added - layers, depth + layers);
        }

        return point.ToArray();
    });

    private void Insert(List<float> point, int step, int layers, int depth)
    {
        // In the symmetric form a prepared qubit ends on the X axis, where a rotation about X does nothing and needs no amends.
        bool aboutX = step == depth && depth > 0 && random.Next(2) == 0;
        double spread = 0.3 * random.NextDouble();
        for (int place = StepSize * step; place < StepSize * (step + layers); place += StepSize)
        {
            float part = Angle();
            point[place] -= aboutX ? 0 : part;
            point.InsertRange(place, [part, aboutX ? 0 : point[place + 1], Gaussian(spread), Gaussian(spread)]);
        }
    }

    private float Angle() => (float)(Math.Tau * (random.NextDouble() - 0.5));

    private float Gaussian(double deviation) => (float)Normal.Sample(random, 0, deviation);
}
