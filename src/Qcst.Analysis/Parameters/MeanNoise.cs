using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>The error of each column's mean, when theory says how far one shot scatters.</summary>
/// <param name="Error">The standard error.</param>
/// <param name="Quantile">How many of them make half of a 95% interval.</param>
/// <param name="Warnings">Says so if the shots contradict the theory.</param>
internal sealed record MeanNoise(double Error, double Quantile, ImmutableArray<string> Warnings)
{
    /// <summary>For Q samples of a coherent state, whose variance is 1/2 on each axis.</summary>
    public static MeanNoise OfCoherent(SampleMoments moments) =>
        Of(moments, 0.5, "The state is not coherent, the measurement adds noise, or the units are not those of α.");

    /// <summary>Theory's variance makes one shot enough. It gives way to the sample's when the two clearly differ.</summary>
    public static MeanNoise Of(SampleMoments moments, double variance, string causes)
    {
        double freedom = moments.Mean.Length * (moments.Shots - 1);
        double scatter = Enumerable.Range(0, moments.Mean.Length).Sum(axis => moments.Scatter(axis, axis));
        bool wide = ChiSquare.TooLarge(scatter / variance, freedom);

        // A few shots on a lattice can all be equal by chance.
        bool narrow = freedom >= 20 && ChiSquare.TooSmall(scatter / variance, freedom);
        ImmutableArray<string> warnings = wide || narrow
            ? [Invariant($"The shots have variance {scatter / freedom:G3} an axis, where {variance:G3} is expected. {causes}")]
            : [];
        return wide
            ? new(Math.Sqrt(scatter / freedom / moments.Shots), Estimate.StudentQuantile(freedom), warnings)
            : new(Math.Sqrt(variance / moments.Shots), Estimate.Z, warnings);
    }

    public ComplexEstimate Around(Complex mean) =>
        new(Estimate.Around(mean.Real, Error, Quantile), Estimate.Around(mean.Imaginary, Error, Quantile));

    /// <summary>
    /// The direction of a noisy point that should lie at <paramref name="radius"/>. The interval holds the rays that pass
    /// near enough to the point, so it opens to the whole circle when the point is lost in the noise.
    /// </summary>
    public Estimate Direction(Complex point, double radius)
    {
        double reach = Quantile * Error / point.Magnitude, half = reach < 1 ? Math.Asin(reach) : Math.PI;
        return new(point.Phase, Math.Min(Error / radius, Math.PI / Math.Sqrt(3)), point.Phase - half, point.Phase + half);
    }
}
