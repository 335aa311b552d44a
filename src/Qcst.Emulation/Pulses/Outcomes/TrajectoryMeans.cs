namespace Qcst.Emulation;

/// <summary>
/// Means over trajectories. Families of them share the modes' jitter, and so their work, where that costs little precision.
/// </summary>
internal static class TrajectoryMeans
{
    // The error comes from the spread between families, so there must be enough of them.
    private const int FewestFamilies = 48, LargestFamily = 32;

    // Sharing may widen an error by this factor, or up to what a single trajectory adds to a probability.
    private const double MostWidening = 1.5;

    /// <param name="trajectories">At least 2.</param>
    /// <param name="jitters">Whether there is any jitter to share.</param>
    /// <param name="run">The values of each trajectory, for a size of <see cref="ShotWalk"/>'s families.</param>
    public static (double[] Mean, double[] Error) Of(int trajectories, bool jitters, Func<int, IEnumerable<double[]>> run)
    {
        int family = jitters ? Math.Clamp(trajectories / FewestFamilies, 1, LargestFamily) : 1;
        var rows = run(family).ToList();
        var shared = Summarise(rows, family);
        return shared.Error.Zip(Summarise(rows, 1).Error)
            .Any(errors => errors.First > Math.Max(MostWidening * errors.Second, 1.0 / trajectories))
            ? Summarise([.. run(1)], 1)
            : shared;
    }

    private static (double[] Mean, double[] Error) Summarise(List<double[]> rows, int family)
    {
        var families = rows.Chunk(family).ToList();
        double[] means = [.. rows[0].Select((_, k) => rows.Average(row => row[k]))];
        double Spread(double mean, int k) => families.Sum(members => Math.Pow(members.Sum(row => row[k] - mean), 2));
        return (means,
            [.. means.Select((mean, k) => Math.Sqrt(Spread(mean, k) * families.Count / (families.Count - 1)) / rows.Count)]);
    }
}
