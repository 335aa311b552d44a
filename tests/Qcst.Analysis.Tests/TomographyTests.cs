using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Qcst.Analysis.Tests;

public class TomographyTests
{
    private static readonly InputState Mixture =
        new((0.6, TestStates.Skew), (0.2, PureState.FromFock(0, 1)), (0.1, PureState.FromFock(0, 0, 1)), (0.1, PureState.Vacuum));

    [Theory]
    [InlineData(1024, 9, 0.97)]
    [InlineData(16_384, 3, 0.997)]
    public void PureFitOfThePapersStateOn32Levels(int shots, int trials, double least)
    {
        var fits = Trials.Run(trials, samples =>
            Tomography.Fit(samples.HusimiShots(shots, TestStates.Paper), new() { Levels = 32, Pure = true }));
        Assert.InRange(fits.Select(fit => Overlap(fit, TestStates.Paper)).Median(), least, 1);
        Assert.All(fits, fit => Assert.Empty(fit.Warnings));
        Assert.Equal(5, fits.Select(fit => (double)fit.SuggestedLevels).Median());
    }

    [Fact]
    public void ErrorInQFallsAsTheRootOfTheShots() => Assert.InRange(
        Trials.Exponent([256, 1024, 4096], shots => Trials.Run(12, samples =>
        {
            var state = Tomography.Fit(samples.HusimiShots(shots, TestStates.Paper), new() { Levels = 8, Pure = true }).State;
            return PhaseSpaceGrid.Of(state.Husimi, 4.5, 25).DistanceTo(alpha => Samples.Q(TestStates.Paper, alpha));
        }).Average()),
        -0.6,
        -0.4);

    [Theory]
    [InlineData(false, false, 1.0)]
    [InlineData(false, true, 0.6)]
    [InlineData(true, false, 0.7)]
    [InlineData(true, true, 1.0)]
    public void AnAsymmetricStateIsFound(bool quadratures, bool pure, double efficiency)
    {
        var samples = new Samples(4);
        var shots = quadratures
            ? samples.QuadratureShots(15_000, TestStates.Skew, 12, efficiency)
            : samples.HusimiShots(6000, TestStates.Skew, efficiency);
        var fit = Tomography.Fit(shots, new() { Pure = pure, Efficiency = efficiency });
        Assert.InRange(Overlap(fit, TestStates.Skew), pure ? 0.995 : 0.95, 1);
        Assert.Equal(Overlap(fit, TestStates.Skew), fit.State.Fidelity(TestStates.Skew), 1e-7);
        Assert.Empty(fit.Warnings);
    }

    [Theory]
    [InlineData(true, 1.0)]
    [InlineData(false, 1.0)]
    [InlineData(true, 0.7)]
    public void IntervalsOnTheElementsCover(bool pure, double efficiency)
    {
        var truth = pure ? TestStates.Skew : Mixture;
        var fits = Trials.Run(120, samples =>
            Tomography.Fit(
                samples.HusimiShots(1000, truth, efficiency), new() { Levels = 3, Pure = pure, Efficiency = efficiency }));
        Trials.AssertCoverage(
            from fit in fits
            from m in Enumerable.Range(0, 3)
            from n in Enumerable.Range(0, 3)
            let element = truth.Components.Aggregate(Complex.Zero, (sum, part) => sum + (part.Weight * Element(part.State, m, n)))
            select m <= n ? fit.Elements[m][n].Re.Covers(element.Real) : fit.Elements[m][n].Im.Covers(element.Imaginary));
    }

    [Fact]
    public void TheMixedFitsCertificateHoldsAgainstAPlainIteration()
    {
        const int Levels = 4;
        var samples = new Samples(5);
        Complex[] alphas = [.. Enumerable.Range(0, 300).Select(_ => samples.Husimi(Mixture))];
        var fit = Tomography.Fit(Samples.Table(alphas), new() { Levels = Levels });
        var kets = CreateMatrix.Dense(Levels, alphas.Length, (int n, int k) => Samples.Coherent(n, alphas[k]));
        var rho = CreateMatrix.DenseIdentity<Complex>(Levels) / Levels;
        for (int step = 0; step < 600; step++)
        {
            var p = (rho * kets).PointwiseMultiply(kets.Conjugate()).ColumnSums();
            var r = kets.MapIndexed((_, k, value) => value / p[k]) * kets.ConjugateTranspose();
            rho = r * rho * r;
            rho /= rho.Trace();
        }

        double plain = (rho * kets).PointwiseMultiply(kets.Conjugate()).ColumnSums().Sum(p => Math.Log(p.Real / Math.PI));
        Assert.InRange(fit.Gap!.Value, 0, 0.1);
        Assert.InRange(plain - fit.LogLikelihood, -0.01, fit.Gap.Value);
    }

    [Fact]
    public void ThePureFitIsNeverBeatenByTheTruthWhereLocalOptimaAbound()
    {
        var state = PureState.FromFock(1, 0, 0, 0, 0, 0, 0, Complex.ImaginaryOne);
        Assert.All(Trials.Run(6, samples => Enumerable.Range(0, 300).Select(_ => samples.Husimi(state)).ToList()), alphas =>
            Assert.InRange(
                Tomography.Fit(Samples.Table(alphas), new() { Levels = 8, Pure = true })
                    .LogLikelihood - alphas.Sum(alpha => Math.Log(Samples.Q(state, alpha))),
                1,
                25));
    }

    [Fact]
    public async Task ManyShotsGiveTheSameBitsOnOneThreadAsOnSeveral()
    {
        var shots = new Samples(6).HusimiShots(40_000, TestStates.Skew);
        var options = new TomographyOptions { Levels = 6, Pure = true };
        var fit = Tomography.Fit(shots, options);
        Assert.InRange(Overlap(fit, TestStates.Skew), 0.999, 1);
        var oneThread = new TaskFactory(new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);
        var alone = await oneThread.StartNew(() => Tomography.Fit(shots, options));
        Assert.Equal(fit.Elements.SelectMany(row => row), alone.Elements.SelectMany(row => row));
    }

    [Fact]
    public void AModelThatDoesNotFitIsReported()
    {
        var samples = new Samples(7);
        Assert.Matches(
            "^Too few levels: the data calls for [5-9],",
            Warning(samples.HusimiShots(2000, TestStates.Paper), new() { Levels = 3 }));
        Assert.StartsWith("A pure state does not fit", Warning(samples.HusimiShots(4000, Mixture), new() { Pure = true }));
        Assert.Contains(
            "units",
            Warning(Samples.Table(Enumerable.Range(0, 1000).Select(_ => samples.Husimi(TestStates.Skew) / Math.Sqrt(2)))));
        Assert.Contains("do not determine", Warning(samples.QuadratureShots(1000, TestStates.Paper, angles: 2)));
        Assert.Contains("are few", Warning(samples.HusimiShots(100, TestStates.Skew), new() { Levels = 20 }));

        static string Warning(ShotTable shots, TomographyOptions? options = null) =>
            Assert.Single(Tomography.Fit(shots, options).Warnings);
    }

    private static Complex Element(PureState state, int m, int n) =>
        state.Amplitudes.ElementAtOrDefault(m) * Complex.Conjugate(state.Amplitudes.ElementAtOrDefault(n));

    private static double Overlap(StateEstimate fit, PureState state) =>
        (from m in Enumerable.Range(0, fit.State.Levels)
         from n in Enumerable.Range(0, fit.State.Levels)
         select (fit.State[m, n] * Element(state, n, m)).Real).Sum();
}
