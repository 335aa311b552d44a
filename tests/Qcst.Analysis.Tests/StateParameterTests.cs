namespace Qcst.Analysis.Tests;

public class StateParameterTests
{
    private static readonly Complex Alpha = new(1.3, -0.7);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(100)]
    public void CoherentIntervalsCover(int shots)
    {
        var found = Trials.Run(1000, samples => Estimators.Coherent(samples.CoherentShots(shots, Alpha)).Amplitudes[0]);
        Trials.AssertCoverage(found.Select(alpha => alpha.Re), Alpha.Real);
        Trials.AssertCoverage(found.Select(alpha => alpha.Im), Alpha.Imaginary);
        Assert.Equal(0.5 / shots, Math.Pow(found[0].Re.StandardError, 2), 1e-12);
        Trials.AssertErrors(found.Select(alpha => alpha.Im), Alpha.Imaginary);
    }

    [Fact]
    public void ExtraNoiseWidensTheCoherentIntervalAndIsReported()
    {
        var found = Trials.Run(500, samples =>
            Estimators.Coherent(Samples.Table(Enumerable.Range(0, 100).Select(_ => Alpha + (2 * samples.Noise())))));
        Trials.AssertCoverage(found.Select(estimate => estimate.Amplitudes[0].Re), Alpha.Real);
        Assert.All(found, estimate => Assert.Contains("not coherent", Assert.Single(estimate.Warnings)));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(10)]
    [InlineData(200)]
    public void GaussianIntervalsCoverASqueezedStatesQuadratures(int shots)
    {
        const double R = 0.6, Theta = 1.0;
        var found = Trials.Run(1000, samples => Estimators.Gaussian(samples.SqueezedShots(shots, Alpha, R, Theta)).Quadratures);
        var mean = Math.Sqrt(2) * ((Alpha * Math.Cosh(R)) - (Complex.Conjugate(Alpha) * Complex.FromPolarCoordinates(
            Math.Sinh(R), Theta)));
        Trials.AssertCoverage(found.Select(state => state.Mean[0]), mean.Real);
        Trials.AssertCoverage(found.Select(state => state.Mean[1]), mean.Imaginary);
        Trials.AssertCoverage(
            found.Select(state => state.Covariance[0][0]), (Math.Cosh(2 * R) - (Math.Sinh(2 * R) * Math.Cos(Theta))) / 2);
        Trials.AssertCoverage(found.Select(state => state.Covariance[0][1]), -Math.Sinh(2 * R) * Math.Sin(Theta) / 2);
    }

    [Fact]
    public void TwoModeSqueezingShowsInTheCrossCovariances()
    {
        const double R = 0.5;
        var samples = new Samples(1);
        var table = Samples.Table("re0,im0,re1,im1", Enumerable.Range(0, 20_000).Select(_ =>
        {
            // The sums and differences of the two modes are independent squeezed states.
            double wide = (1 + Math.Exp(2 * R)) / 8, narrow = (1 + Math.Exp(-2 * R)) / 8;
            var (sum, difference) =
                (new Complex(samples.Gauss(wide), samples.Gauss(narrow)),
                    new Complex(samples.Gauss(narrow), samples.Gauss(wide)));
            return new[] { (sum + difference).Real, (sum + difference).Imaginary, (sum - difference).Real, (sum - difference)
                .Imaginary };
        }));
        var found = Estimators.Gaussian(table);
        Assert.Empty(found.Warnings);
        Assert.Equal(Math.Cosh(2 * R) / 2, found.Quadratures.Covariance[2][2].Value, 0.04);
        Assert.Equal(Math.Sinh(2 * R) / 2, found.Quadratures.Covariance[0][2].Value, 0.04);
        Assert.Equal(-Math.Sinh(2 * R) / 2, found.Quadratures.Covariance[3][1].Value, 0.04);
        Assert.Equal(Math.Sinh(2 * R) / 4, found.Husimi.Covariance[0][2].Value, 0.02);
    }

    [Fact]
    public void GaussianFitWarnsOfWrongUnitsAndOtherShapes()
    {
        var samples = new Samples(2);
        var shrunk = Samples.Table(Enumerable.Range(0, 500).Select(_ => samples.Noise() / Math.Sqrt(2)));
        Assert.Contains("units", Assert.Single(Estimators.Gaussian(shrunk).Warnings));
        Assert.Contains(
            "not Gaussian", Assert.Single(Estimators.Gaussian(samples.HusimiShots(3000, PureState.FromFock(0, 0, 1))).Warnings));
    }
}
