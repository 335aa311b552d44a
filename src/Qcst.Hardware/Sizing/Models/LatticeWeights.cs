using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// What a measurement gives at each point of a lattice, and what the ideal one would. The last axis varies fastest.
/// </summary>
internal sealed record LatticeWeights(double[] Actual, double[] Ideal)
{
    /// <summary>The distance of <see cref="Histogram.DistanceTo"/>.</summary>
    public double Distance => JointDistance([this]);

    /// <summary>The distance of the joint distribution of independent measurements.</summary>
    public static double JointDistance(IEnumerable<LatticeWeights> parts)
    {
        var all = parts.ToList();
        double Differences(int part, double actual, double ideal)
        {
            double sum = 0;
            var (own, owed) = all[part];
            for (int point = 0; point < own.Length; point++)
            {
                sum += part == all.Count - 1
                    ? Math.Abs((actual * own[point]) - (ideal * owed[point]))
                    : Differences(part + 1, actual * own[point], ideal * owed[point]);
            }

            return sum;
        }

        double covered = all.Aggregate(1.0, (product, part) => product * part.Ideal.Sum());
        return (Differences(0, 1, 1) + Math.Abs(1 - covered)) / 2;
    }

    /// <summary>The weights summed over the blocks that dithered outputs are compared in.</summary>
    public LatticeWeights Pooled(OutputAxis rows, OutputAxis columns)
    {
        var (down, across) = (rows.PointsInBlock, columns.PointsInBlock);
        int width = ((columns.Points - 1) / across) + 1, height = ((rows.Points - 1) / down) + 1;
        var pooled = new LatticeWeights(new double[width * height], new double[width * height]);
        for (int point = 0; point < Actual.Length; point++)
        {
            var (row, column) = Math.DivRem(point, columns.Points);
            int block = (row / down * width) + (column / across);
            pooled.Actual[block] += Actual[point];
            pooled.Ideal[block] += Ideal[point];
        }

        return pooled;
    }
}
