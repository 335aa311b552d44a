using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>The sample mean and covariance of Q samples, with intervals that hold for few shots.</summary>
internal static class GaussianFit
{
    private const int MostModes = 64;

    public static GaussianEstimate Run(CheckedShots shots)
    {
        var columns = shots.Amplitudes();
        if (columns.Length > 2 * MostModes)
        {
            throw new QcstException(
                Invariant($"the shots are of {columns.Length / 2} modes and the limit is {MostModes}"), "Give fewer.");
        }

        shots.RequireSamples();
        shots.RequireShots(columns.Length + 1, "a covariance matrix of this size");
        var moments = new SampleMoments(columns, shots);
        int[] axes = [.. Enumerable.Range(0, columns.Length)];
        double[][] sample = [.. axes.Select(a => axes.Select(b => moments.Covariance(a, b)).ToArray())];
        var spread = new VarianceSpread(shots.Shots - 1);
        var husimi = new GaussianMoments(
            [.. axes.Select(moments.MeanOf)],
            [.. axes.Select(a =>
                axes.Select(b => spread.Covariance(sample[a][b], sample[a][a], sample[b][b])).ToImmutableArray())]);

        // α = (q + ip)/√2, and measuring both at once adds the vacuum's variance to each.
        var quadratures = new GaussianMoments(
            [.. husimi.Mean.Select(mean => mean.Affine(Math.Sqrt(2)))],
            [.. axes.Select(a => axes.Select(b => husimi.Covariance[a][b].Affine(2, a == b ? -0.5 : 0)).ToImmutableArray())]);
        return new(husimi, quadratures)
        {
            Shots = shots.Shots,
            Warnings =
                [.. TooNarrow(sample, shots.Shots).Take(1), .. NotGaussian(moments).Take(1), .. shots.BinWarnings(columns[0])],
        };
    }

    /// <summary>No mode's Q function has a covariance of determinant below the vacuum's 1/4.</summary>
    private static IEnumerable<string> TooNarrow(double[][] sample, double shots)
    {
        for (int a = 0; a < sample.Length; a += 2)
        {
            // For two normal axes, 2(M − 1)√(det S/det Σ) is χ² with 2M − 4 degrees of freedom.
            double root = Math.Sqrt(Math.Max(0, (sample[a][a] * sample[a + 1][a + 1]) - (sample[a][a + 1] * sample[a][a + 1])));
            if (ChiSquare.TooSmall(2 * (shots - 1) * root / 0.5, (2 * shots) - 4))
            {
                yield return Invariant(
                    $"Mode {(a / 2) + 1} scatters less than any state can: {root:G3} an axis, where the vacuum has 0.5. ")
                    + "The units are probably not those of α.";
            }
        }
    }

    private static IEnumerable<string> NotGaussian(SampleMoments moments)
    {
        // Sample skewness and kurtosis have long tails of their own, hence the wide margin and the least number of shots.
        const double Margin = 6;
        for (int axis = 0; moments.Shots >= 200 && axis < moments.Mean.Length; axis++)
        {
            double skewness = moments.Standardised(axis, 3), excess = moments.Standardised(axis, 4) - 3;
            if (Math.Abs(skewness) > Margin * Math.Sqrt(6 / moments.Shots)
                || Math.Abs(excess) > Margin * Math.Sqrt(24 / moments.Shots))
            {
                yield return Invariant($"The shots are not Gaussian (skewness {skewness:F2}, excess kurtosis {excess:F2}). ")
                    + "The moments do not describe the state, and the covariance's intervals may be off. Use tomography.";
            }
        }
    }

    /// <summary>Intervals for the entries of a sample covariance matrix.</summary>
    private sealed class VarianceSpread
    {
        // How far below and above a sample variance, as fractions of it, the exact χ² interval reaches.
        private readonly double freedom, below, above;

        // Takes the place of `above` on the side towards zero, so that zero is excluded just when Student's test excludes it.
        private readonly double inward;

        public VarianceSpread(double freedom)
        {
            this.freedom = freedom;
            below = 1 - (freedom / ChiSquare.Quantile(freedom, Estimate.Z));
            above = (freedom / ChiSquare.Quantile(freedom, -Estimate.Z)) - 1;
            double t = Estimate.StudentQuantile(freedom - 1), correlation = t / Math.Sqrt((t * t) + freedom - 1);
            double ratio = (1 + correlation) / (1 - correlation);
            inward = Math.Sqrt(Math.Pow(ratio - 1, 2) - Math.Pow(ratio * below, 2));
        }

        /// <summary>A covariance is the difference of two independent variances, whose intervals add in quadrature.</summary>
        public Estimate Covariance(double value, double first, double second)
        {
            double scale = Math.Sqrt(first * second), larger = (scale + Math.Abs(value)) / 2, smaller = scale - larger;
            double towards = double.Hypot(larger * below, smaller * inward), away = double.Hypot(larger * above, smaller * below);
            double error = double.Hypot(scale, value) / Math.Sqrt(freedom);
            return value >= 0
                ? new(value, error, value - towards, value + away)
                : new(value, error, value - away, value + towards);
        }
    }
}
