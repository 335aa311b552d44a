using MathNet.Numerics;

namespace Qcst.Analysis.Tests;

/// <summary>Statistics over seeded repeats of an experiment.</summary>
internal static class Trials
{
    public static T[] Run<T>(int trials, Func<Samples, T> experiment)
    {
        var samples = new Samples(trials);
        return [.. Enumerable.Range(0, trials).Select(_ => experiment(samples))];
    }

    public static void AssertCoverage(IEnumerable<bool> covered) =>
        Assert.InRange(covered.Average(hit => hit ? 1.0 : 0), 0.92, 0.98);

    public static void AssertCoverage(IEnumerable<Estimate> estimates, double truth) =>
        AssertCoverage(estimates.Select(estimate => estimate.Covers(truth)));

    public static void AssertAngleCoverage(IEnumerable<Estimate> estimates, double truth) =>
        AssertCoverage(
            estimates.Select(estimate => estimate.Covers(estimate.Value + Math.IEEERemainder(truth - estimate.Value, Math.Tau))));

    /// <summary>The quoted standard errors agree with the real scatter to 15%.</summary>
    public static void AssertErrors(IEnumerable<Estimate> estimates, double truth)
    {
        var all = estimates.ToList();
        Assert.InRange(
            Rms(all.Select(estimate => estimate.StandardError)) / Rms(all.Select(estimate => estimate.Value - truth)),
            0.85,
            1.15);
    }

    public static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    /// <summary>The slope of a power law through the errors.</summary>
    public static double Exponent(int[] sizes, Func<int, double> error) =>
        Fit.Line([.. sizes.Select(size => Math.Log(size))], [.. sizes.Select(size => Math.Log(error(size)))]).B;
}
