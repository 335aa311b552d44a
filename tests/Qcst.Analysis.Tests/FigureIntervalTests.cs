namespace Qcst.Analysis.Tests;

/// <summary>Everything here is on the default levels. The benchmark row "coverage" has many more trials.</summary>
public class FigureIntervalTests
{
    private static readonly PureState Cat = NamedStates.Cat(1.5);

    [Theory]
    [InlineData("cat")]
    [InlineData("fock")]
    [InlineData("mixed")]
    public void IntervalsFrom400ShotsCoverAndAreNotWiderThanNeeded(string name)
    {
        const int Seeds = 40;

        // The true figures are in closed form. The mixture is of orthogonal states, and `other` has the given overlap with it.
        var other = PureState.FromFock(0.6, 0, 0.8);
        var (state, overlap, purity, photons) = name switch
        {
            "cat" =>
                ((InputState)Cat, Math.Pow(0.6 + (0.8 * 2.25 / Math.Sqrt(2)), 2) / Math.Cosh(2.25), 1, 2.25 * Math.Tanh(2.25)),
            "fock" => (NamedStates.Number(2), 0.64, 1, 2),
            _ => (new InputState((0.7, other), (0.3, NamedStates.Number(1))), 0.7, 0.58, (0.7 * 1.28) + 0.3),
        };
        var (ideal, random) = (new IdealData(state), new Random(1));
        var fits = Enumerable.Range(0, Seeds).Select(_ => Tomography.Fit(ideal.HusimiShots(random, 400))).ToList();
        Check(fit => fit.EstimateFidelity(state), 1);
        Check(fit => fit.EstimateFidelity(other), overlap);
        Check(fit => fit.EstimatePurity(), purity);
        Check(fit => fit.EstimateMeanPhotons(), photons);

        void Check(Func<StateEstimate, Estimate> figure, double truth)
        {
            var found = fits.ConvertAll(fit => figure(fit));
            Assert.InRange(found.Count(estimate => estimate.Covers(truth)), 35, Seeds);
            Assert.InRange(
                found.Average(estimate => estimate.StandardError) / Trials.Rms(found.Select(e => e.Value - truth)), 0, 2);
        }
    }

    [Fact]
    public void EnoughShotsRuleOutAPureStateAndAWrongOne()
    {
        var state = new InputState((0.8, TestStates.Skew), (0.2, NamedStates.Number(3)));
        var fit = Tomography.Fit(new IdealData(state).QuadratureShots(new Random(2), 8000, angles: 8));
        Assert.InRange(fit.EstimatePurity().High, 0.68, 0.76);
        Assert.InRange(fit.EstimateFidelity(TestStates.Skew).High, 0.8, 0.86);
        Assert.InRange(fit.EstimateFidelity(TestStates.Skew).Low, 0.74, 0.8);
    }

    /// <summary>A selection of 8 cannot stand for the data, and has to be found out.</summary>
    [Theory]
    [InlineData(1, 2048)]
    [InlineData(0.7, 2048)]
    [InlineData(1, 8)]
    public void AProfileSearchedOnASelectionEndsWhereTheWholeOneDoes(double efficiency, int selected)
    {
        const int Levels = 6, Shots = 10_000;
        var (ideal, random) = (new IdealData(TestStates.Skew), new Random(4));
        var shots = efficiency < 1 ? ideal.QuadratureShots(random, Shots, 8, efficiency) : ideal.HusimiShots(random, Shots);
        var data = TomographyData.Read(new CheckedShots(shots), new() { Efficiency = efficiency }).Measurement.On(Levels);
        var fit = MixedFit.Certified(data);
        Assert.NotNull(data.Telling(fit.Rho, selected));

        var (quick, whole) = (new ProfileLikelihood(data, fit, selected), new ProfileLikelihood(data, fit, Shots));
        var photons = StateFunctions.MeanPhotons(data.Basis, Levels);
        foreach (var (figure, side) in new[] { (StateFunctions.Purity, -1), (photons, -1), (photons, 1) })
        {
            double Reach(ProfileLikelihood profile) => profile.Farthest(figure, side).Value - figure(fit.Rho).Value;
            Assert.InRange(Reach(quick) / Reach(whole), 0.98, 1.02);
        }
    }

    [Fact]
    public void TheDefaultLevelsNeverLoseMuchOfACatToTwelve()
    {
        var ideal = new IdealData(Cat);
        Assert.All(Enumerable.Range(0, 100), seed =>
        {
            var shots = ideal.HusimiShots(new Random(seed), 400);
            double twelve = Tomography.MostLikely(shots, new() { Levels = 12 }).Fidelity(Cat);
            Assert.InRange(twelve - Tomography.MostLikely(shots, new()).Fidelity(Cat), -1, 0.15);
        });
    }

    [Fact]
    public void TheDefaultLevelsDoAsWellAsTwelveOnLossyQuadratures()
    {
        var ideal = new IdealData(Cat);
        Assert.All(Enumerable.Range(0, 4), seed =>
        {
            var shots = ideal.QuadratureShots(new Random(seed), 5000, angles: 16, efficiency: 0.6);
            double twelve = Tomography.MostLikely(shots, new() { Levels = 12, Efficiency = 0.6 }).Fidelity(Cat);
            Assert.InRange(twelve - Tomography.MostLikely(shots, new() { Efficiency = 0.6 }).Fidelity(Cat), -1, 0.02);
        });
    }

    [Theory]
    [InlineData(true, 2, "--hbar 2")]
    [InlineData(false, 2, "--hbar 1")]
    [InlineData(false, 4, "--hbar 2")]
    public void SamplesInOtherUnitsAreReported(bool quadratures, double variance, string remedy)
    {
        var (ideal, random) = (new IdealData(TestStates.Skew), new Random(3));
        var shots = quadratures ? ideal.QuadratureShots(random, 2000, angles: 24) : ideal.HusimiShots(random, 1000);
        var wide = shots with
        {
            Columns = [.. shots.Columns.Select((column, k) =>
                shots.Names[k] == "angle" ? column : [.. column.Select(x => x * Math.Sqrt(variance))])],
        };
        Assert.Contains(Tomography.Fit(wide).Warnings, warning => warning.Contains(remedy, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(false, 0, null)]
    [InlineData(true, 0, "With the opposite sign of phase, ")]
    [InlineData(false, 1.05, "Turned by -1.05")]
    [InlineData(true, Math.PI / 2, "With the opposite sign of phase and turned by 1.5")]
    public void TheWantedStateShowsUpAnotherFrame(bool mirrored, double turn, string? words)
    {
        Complex[] amplitudes =
            [.. TestStates.Skew.Amplitudes.Select((c, n) => (mirrored ? Complex.Conjugate(c) : c) * Phasor.Of(n * turn))];
        var state = DensityMatrix.Of(PureState.FromFock(amplitudes));
        var warnings = OtherFrames.Warnings(state, TestStates.Skew, Estimate.Around(state.Fidelity(TestStates.Skew), 0.01));
        Assert.Equal(words, warnings.SingleOrDefault()?[..words!.Length]);
    }
}
