using Qcst.Analysis;

namespace Qcst.Benchmarks;

/// <summary>
/// Maximum likelihood on Q samples of the test state. Our time includes the proof of convergence and the error bars.
/// </summary>
internal sealed class TomographyRows(Table table, Peers peers)
{
    private const int Count = 16_384, Levels = 32;

    // Our fit proves itself this close to the highest log likelihood. The peer may stop this far short of ours.
    private const double Slack = 0.1;

    /// <summary>By rejection from a square that holds all but 1e-15 of Q.</summary>
    public static IEnumerable<Complex> Samples(int count)
    {
        var random = new Random(1);
        return Enumerable.InfiniteSequence(0, 0)
            .Select(_ => 14 * new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5))
            .Where(alpha => random.NextDouble() < TestStates.Paper.CoherentOverlap(alpha).Norm())
            .Take(count);
    }

    [Row("mixed-lbfgs")]
    public void AgainstLbfgs() => Mixed("lbfgs", "SciPy L-BFGS", 3);

    [Row("mixed-rrr")]
    public void AgainstIteration() => Mixed("iterate", "NumPy RρR iteration", 10);

    private void Mixed(string peer, string title, double goal)
    {
        Complex[] samples = [.. Samples(Count)];
        var ours = Timed(samples, pure: false);
        var fit = ours.Result;
        var theirs = peers.Run(
            $"tomography.{peer}",
            new { samples = Peers.Parts(samples), levels = Levels, likelihood = fit.LogLikelihood, slack = Slack });
        table.Ratio(ours, title, theirs, goal);

        // The likelihood is flat near its top, so states are compared only where both have climbed equally high.
        table.Agree("difference in the log likelihood", theirs.Values[0].Real - fit.LogLikelihood, Slack);
        Complex[] rho = [.. Enumerable.Range(0, Levels * Levels).Select(index => fit.State[index / Levels, index % Levels])];
        table.Agree(
            "largest difference in the density matrix",
            (theirs with { Parts = theirs.Parts[2..] }).LargestDifference(rho),
            5e-3);
    }

    [Row("pure-fit")]
    public void Pure()
    {
        var (seconds, _, fit) = Timed([.. Samples(Count)], pure: true);
        table.Under($"a pure fit of {Count} samples on {Levels} levels", seconds, 1);
        table.Agree("its infidelity", 1 - fit.State.Fidelity(TestStates.Paper), 1e-2);
    }

    private static Timed<StateEstimate> Timed(Complex[] samples, bool pure)
    {
        var shots = new ShotTable(["re", "im"], [[.. samples.Select(z => z.Real)], [.. samples.Select(z => z.Imaginary)]]);
        return Clock.Best(() => Tomography.Fit(shots, new TomographyOptions { Levels = Levels, Pure = pure }));
    }
}
