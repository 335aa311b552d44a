namespace Qcst.Analysis.Tests;

public class PointTomographyTests
{
    private static readonly Complex[] Grid = IdealData.Grid(2.5, 13);

    private readonly IdealData ideal = new(TestStates.Skew);

    [Theory]
    [InlineData("parity")]
    [InlineData("wigner")]
    [InlineData("c_re,c_im")]
    [InlineData("q")]
    public void ExactValuesGiveTheStateAndTheContrast(string columns)
    {
        const double Contrast = 0.8;
        double[] Values(Complex z) => columns switch
        {
            "parity" => [ideal.Parity(z)],
            "wigner" => [2 / Math.PI * ideal.Parity(z)],
            "q" => [ideal.Vacuum(z) / Math.PI],
            _ => [ideal.Characteristic(z).Real, ideal.Characteristic(z).Imaginary],
        };
        var fit = Tomography.Fit(IdealData.Table(
            $"re,im,{columns}",
            Grid.Select(z => (double[])[z.Real, z.Imaginary, .. Values(z).Select(value => Contrast * value)])));
        Assert.Equal(3, fit.State.Levels);
        Assert.InRange(fit.State.Fidelity(TestStates.Skew), 0.999, 1);
        Assert.Equal(Contrast, fit.Contrast!.Value.Value, 1e-3);
        Assert.Empty(fit.Warnings);
    }

    [Theory]
    [InlineData("parity", true)]
    [InlineData("characteristic", true)]
    [InlineData("characteristic", false)]
    [InlineData("padua", true)]
    public void TheErrorsOfNoisyPointsAreTheirRealScatter(string kind, bool shotsGiven)
    {
        var random = new Random(1);
        var fits = Enumerable.Range(0, 60).Select(_ =>
        {
            var table = kind switch
            {
                "parity" => ideal.ParityCounts(random, IdealData.Grid(2, 9), 200, 0.85),
                "padua" => ideal.VacuumCounts(random, new PaduaGrid(10, 2.5).Points, 200, 0.85),
                _ => ideal.CharacteristicMeans(random, IdealData.Grid(2.5, 9), 200, 0.85),
            };
            return Tomography.Fit(
                shotsGiven ? table : new(table.Names[..^1], table.Columns[..^1]), new() { Levels = 3, Pure = true });
        }).ToList();
        Assert.InRange(fits.Count(fit => fit.Contrast!.Value.Covers(0.85)), 53, 60);
        var parts = fits.SelectMany(
            fit => new[] { (fit.Elements[0][2].Im, -0.384), (fit.Elements[0][1].Re, 0.288), (fit.Elements[1][2].Re, 0) });
        Assert.InRange(Trials.Rms(parts.Select(part => (part.Item1.Value - part.Item2) / part.Item1.StandardError)), 0.85, 1.15);
    }

    [Fact]
    public void SingleShotsCountAsTheirTotals()
    {
        var counted = ideal.ParityCounts(new Random(2), IdealData.Grid(1.8, 6), 40);
        var single = IdealData.Table("re,im,odd", Enumerable.Range(0, 40).SelectMany(shot => Enumerable.Range(0, counted.Rows)
            .Select(row => new[] { counted.Columns[0][row], counted.Columns[1][row], shot < counted.Columns[3][row] ? 0 : 1 })));
        var options = new TomographyOptions { Levels = 3, Contrast = 1 };
        Assert.Equal(Tomography.Fit(counted, options).LogLikelihood, Tomography.Fit(single, options).LogLikelihood, 0.01);
    }

    [Fact]
    public void AFittedContrastIsNotRaisedByEmptyLevels()
    {
        var cat = NamedStates.Cat(new Complex(1.2, 0.9), phase: 1);
        var fit = Tomography.Fit(
            new IdealData(cat).ParityCounts(new Random(3), IdealData.Grid(3.2, 25), 200, 0.9), new() { Levels = 16 });
        Assert.Equal(0.9, fit.Contrast!.Value.Value, 0.03);
        Assert.True(fit.EstimatePurity().Covers(1));
    }

    [Fact]
    public void DataThatNoStateGivesIsReported()
    {
        var random = new Random(4);
        double Offset(Complex z) => 0.08 + (0.8 * ideal.Parity(z));
        var counts = Grid.Select(z => (Z: z, Even: IdealData.Count(random, 4000, (1 + Offset(z)) / 2))).ToList();
        Warns("No state gives these counts", "shots,even", counts.Select(point => (point.Z, new[] { 4000, point.Even })));
        Warns("in a pattern", "parity", counts.Select(point => (point.Z, new[] { (point.Even / 2000) - 1 })));
        Warns("several states", "shots,even", Grid.SelectMany(z => new[] { z, -z }.Select(at =>
            (z, new[] { 500, IdealData.Count(random, 500, (1 + ideal.Parity(at)) / 2) }))));

        static void Warns(string words, string columns, IEnumerable<(Complex Z, double[] Values)> rows) => Assert.Contains(
            Tomography.Fit(
                IdealData.Table($"re,im,{columns}", rows.Select(row => (double[])[row.Z.Real, row.Z.Imaginary, .. row.Values])))
                .Warnings,
            warning => warning.Contains(words, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("shots,even", 10, 11, "'even' is 11, which is not a count from 0 to 10")]
    [InlineData("shots,even", 10, 0.4, "not a share")]
    [InlineData("even,other", 7, 0, "Add the column 'shots'")]
    [InlineData("parity,other", 45, 0, "not a count or a percentage")]
    [InlineData("parity,shots", 1.1, 100, "leave the shots out")]
    [InlineData("parity,q", 0.1, 0.1, "different measurements")]
    [InlineData("parity,other", 0, 0, "every value is zero")]
    public void BadPointsAreNamed(string columns, double first, double second, string words) => Assert.Contains(
        words,
        Assert.Throws<QcstException>(() =>
            Tomography.Fit(
                IdealData.Table($"re,im,{columns}", Grid.Select(z => new[] { z.Real, z.Imaginary, first, second })))).Message);

    [Fact]
    public void PointsAndDensitiesAreNotTakenForSamples()
    {
        var points = IdealData.Table("re,im,q", Grid.Select(z => new[] { z.Real, z.Imaginary, ideal.Vacuum(z) / Math.PI }));
        var density = new ShotTable(points.Names[..2], points.Columns[..2]) { Counts = points.Columns[2] };
        Assert.Contains("not samples", Assert.Throws<QcstException>(() => Estimators.Coherent(points)).Cause);
        Assert.Contains("do not count shots", Assert.Throws<QcstException>(() => Estimators.Gaussian(density)).Cause);
        Assert.Contains("--measurement", Assert.Throws<QcstException>(() => Tomography.Fit(density)).Remedy);
    }
}
