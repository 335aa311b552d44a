using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Qcst.Analysis.Tests;

public class PhaseSpaceTests
{
    [Fact]
    public void HusimiOnAGridIsTheClosedForm()
    {
        var grid = PhaseSpaceGrid.Of(DensityMatrix.Of(TestStates.Skew).Husimi, halfWidth: 5, points: 21);
        Assert.Equal(Samples.Q(TestStates.Skew, new Complex(1, -0.5)), grid.Values[12][9], 1e-12);
        Assert.Equal(1, grid.DistanceTo(_ => 0), 1e-6);
    }

    [Fact]
    public void WignerIntegratesToTheQuadraturesDensities()
    {
        var state = DensityMatrix.Of(TestStates.Skew);
        foreach (double angle in new[] { 0, 1.1 })
        {
            double line = Integrate.GaussLegendre(y =>
                state.Wigner(new Complex(0.4, y) * Complex.FromPolarCoordinates(1, angle)), -5, 5, 64);
            Assert.Equal(Samples.Density(TestStates.Skew, angle, 0.4 * Math.Sqrt(2)), line / Math.Sqrt(2), 1e-9);
        }
    }

    [Fact]
    public void ABrightStateDoesNotOverflow()
    {
        var state = DensityMatrix.Of(PureState.Coherent(13));
        Assert.Equal(169, state.MeanPhotons, 1e-8);
        Assert.Equal(0.117100, state.Husimi(14), 1e-6);
        Assert.Equal(2 / Math.PI * Math.Exp(-2), state.Wigner(new Complex(13, 1)), 1e-9);
    }

    [Fact]
    public void FidelityOfMixturesAndOfStatesThatReachHigher()
    {
        var one = PureState.FromFock(0, 1);
        var state = DensityMatrix.Of(new InputState((0.3, PureState.Vacuum), (0.7, one)));
        Assert.Equal(
            Math.Pow(Math.Sqrt(0.3 * 0.8) + Math.Sqrt(0.7 * 0.2), 2),
            state.Fidelity(new InputState((0.8, PureState.Vacuum), (0.2, one))),
            1e-12);
        Assert.Equal((0.3 + (0.7 * 4)) * Math.Exp(-4), state.Fidelity(PureState.Coherent(new Complex(0, 2))), 1e-12);
        Assert.Equal(0.58, state.Purity, 1e-12);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(6)]
    public void PaduaInterpolationIsExactForPolynomialsOfItsDegree(int degree)
    {
        var grid = new PaduaGrid(degree, halfWidth: 2);
        var interpolant = grid.Interpolate([.. grid.Points.Select(Polynomial)]);
        Assert.Equal(Polynomial(new Complex(0.3, -1.7)), interpolant(new Complex(0.3, -1.7)), 1e-9);

        double Polynomial(Complex z) => Math.Pow(0.5 + z.Real - (0.7 * z.Imaginary), degree) + z.Imaginary;
    }

    [Fact]
    public void SamplingMatchesThePaduaBaselineWithTheShotsOfOneOfItsPoints()
    {
        var grid = new PaduaGrid(32, halfWidth: 4);
        Assert.Equal(561, grid.Points.Length);
        double pointwise =
            Error(grid.Interpolate([.. Counts(grid, 1024, new Random(1)).Select(count => count / 1024 / Math.PI)]));
        double sampled =
            Error(Tomography.Fit(new Samples(1).HusimiShots(1024, TestStates.Paper), new() { Pure = true }).State.Husimi);
        Assert.InRange(Error(grid.Interpolate([.. grid.Points.Select(alpha => Samples.Q(TestStates.Paper, alpha))])), 0, 0.01);
        Assert.InRange(pointwise, 0.03, 0.1);
        Assert.InRange(sampled, 0, 0.1);

        static double Error(Func<Complex, double> q) =>
            PhaseSpaceGrid.Of(q, 4, 33).DistanceTo(alpha => Samples.Q(TestStates.Paper, alpha));
    }

    [Fact]
    public void PaduaIntervalsCover()
    {
        var (grid, random, alpha) = (new PaduaGrid(8, halfWidth: 1), new Random(2), new Complex(0.3, 0.5));
        Trials.AssertCoverage(
            Enumerable.Range(0, 400).Select(_ => grid.Husimi(alpha, Counts(grid, 100, random), 100)),
            Samples.Q(TestStates.Paper, alpha));
    }

    private static double[] Counts(PaduaGrid grid, int shots, Random random) =>
        [.. grid.Points.Select(alpha => (double)Binomial.Sample(random, Math.PI * Samples.Q(TestStates.Paper, alpha), shots))];
}
