namespace Qcst.Analysis.Tests;

public class ShotColumnTests
{
    [Theory]
    [InlineData("re_1,im_1,re_2,im_2", 1, 3)]
    [InlineData("Re0,IM0,Re1,IM1", 1, 3)]
    [InlineData("re10,im10,re9,im9", 3, 1)]
    [InlineData("im_1,re_1,imag 2,real 2", 2, 4)]
    public void ModesAreFoundByName(string names, double first, double second) => Assert.Equal(
        [first, second], Estimators.Coherent(Samples.Table(names, [[1, 2, 3, 4]])).Amplitudes.Select(alpha => alpha.Re.Value));

    [Theory]
    [InlineData("theta_rad", 1)]
    [InlineData("Phase", 1)]
    [InlineData("Angle (deg)", 180 / Math.PI)]
    public void AnglesAreFoundByName(string name, double unit)
    {
        var shots = new Samples(1).QuadratureShots(200, TestStates.Skew, 8);
        var renamed = new ShotTable([name, "X"], [[.. shots.Columns[0].Select(angle => angle * unit)], shots.Columns[1]]);
        Assert.Equal(Tomography.Fit(shots).LogLikelihood, Tomography.Fit(renamed).LogLikelihood, 1e-6);
    }

    [Fact]
    public void TheCallerMayGiveTheAngle()
    {
        var x = new Samples(1).QuadratureShots(200, TestStates.Skew, 1).Columns[1];
        var (alone, labelled) = (new ShotTable(["x"], [x]), new ShotTable(["x", "angle"], [x, [.. x.Select(_ => 0.7)]]));
        Assert.Equal(Tomography.Fit(labelled).State[0, 1], Tomography.Fit(alone, new() { Angle = 0.7 }).State[0, 1]);
        AssertRefused("no column of angles", () => Tomography.Fit(alone));
    }

    [Fact]
    public void AHistogramCountsAsItsShots()
    {
        var samples = new Samples(2);
        var alphas = Enumerable.Range(0, 3000).Select(_ => samples.Husimi(TestStates.Skew))
            .Select(alpha => new Complex(Math.Round(alpha.Real * 5), Math.Round(alpha.Imaginary * 5)) / 5).ToList();
        var bins = alphas.CountBy(alpha => alpha).Append(new(40, 0)).ToList();
        var (rows, histogram) = (Samples.Table(alphas), Samples.Table(bins.Select(bin =>
            bin.Key)) with
        { Counts = [.. bins.Select(bin => (double)bin.Value)] });
        AssertSame(shots => Estimators.Gaussian(shots).Husimi.Covariance[0][1], 1e-12);
        AssertSame(shots => Tomography.Fit(shots, new() { Levels = 3, Pure = true }).Elements[0][2].Im, 1e-4);
        Assert.Empty(Tomography.Fit(histogram).Warnings);
        var many = histogram with { Counts = [.. histogram.Counts!.Value.Select(count => 1000 * count)] };
        Assert.Contains(Estimators.Gaussian(many).Warnings, warning => warning.Contains("bins are 0.2 wide"));

        void AssertSame(Func<ShotTable, Estimate> estimate, double tolerance)
        {
            Assert.Equal(estimate(rows).Value, estimate(histogram).Value, tolerance);
            Assert.Equal(estimate(rows).StandardError, estimate(histogram).StandardError, tolerance);
        }
    }

    [Fact]
    public void TooFewShotsAreNamed()
    {
        var samples = new Samples(3);
        AssertRefused("too few shots", () => Estimators.Coherent(samples.CoherentShots(0, 1)));
        AssertRefused("too few shots", () => Estimators.Gaussian(samples.CoherentShots(4, 1, 1)));
        AssertRefused("too few shots", () => Estimators.Squeezing(samples.CoherentShots(3, 0), 0));
        AssertRefused("too few shots", () => Estimators.Displacement(samples.CoherentShots(1, 1)));
        AssertRefused("too few shots", () => Estimators.Displacement(Samples.Table([1, 1, 1])));
        AssertRefused("too few shots", () => Tomography.Fit(samples.CoherentShots(9, 1)));
        AssertRefused("too few shots", () => Tomography.Fit(samples.CoherentShots(50, 1), new() { Levels = 32 }));
        AssertRefused("not as a density", () => Tomography.Fit(Samples.Table([0, 1]) with { Counts = [0.5, 0.5] }));
    }

    [Fact]
    public void BadValuesAreNamed()
    {
        AssertRefused("shot 2: 'im' is NaN", () => Estimators.Coherent(Samples.Table([1, new Complex(0, double.NaN)])));
        AssertRefused("shot 1: 're' is infinite", () => Estimators.Rotation(Samples.Table([double.PositiveInfinity]), 1));
        AssertRefused("negative count", () => Estimators.Coherent(Samples.Table([0, 1]) with { Counts = [3, -1] }));
        AssertRefused("differ in length", () => Estimators.Coherent(new ShotTable(["re", "im"], [[1, 2], [1]])));
        AssertRefused("Check the units", () => Tomography.Fit(new Samples(4).CoherentShots(20, 500)));
    }

    [Fact]
    public void WrongColumnsAndOptionsAreNamed()
    {
        var shots = new Samples(5).CoherentShots(20, 1);
        AssertRefused("columns 'b0', 'b1'", () => Estimators.Coherent(shots with { Names = ["b0", "b1"] }));
        AssertRefused("columns 're_1', 'im_2'", () => Estimators.Gaussian(shots with { Names = ["re_1", "im_2"] }));
        AssertRefused("'angle' and 'x'", () => Tomography.Fit(shots with { Names = ["i", "q"] }));
        AssertRefused("2 modes", () => Estimators.BeamSplitter(shots, 1, 1));
        AssertRefused("vacuum", () => Estimators.Rotation(shots, 0));
        AssertRefused("deviation", () => Estimators.Displacement(shots, -1));
        AssertRefused("efficiency", () => Tomography.Fit(shots, new() { Efficiency = 80 }));
        AssertRefused("levels", () => Tomography.Fit(shots, new() { Levels = 1_000_000 }));
    }

    private static void AssertRefused(string words, Func<object> estimate) =>
        Assert.Contains(words, Assert.Throws<QcstException>(estimate).Message);
}
