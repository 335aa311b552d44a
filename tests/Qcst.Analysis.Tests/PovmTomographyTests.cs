namespace Qcst.Analysis.Tests;

/// <summary>The measurement here samples Q but reports each α turned, so only a fit that uses its POVM can be right.</summary>
public class PovmTomographyTests
{
    private const int Levels = 4;
    private static readonly Complex Turn = Complex.FromPolarCoordinates(1, 0.8);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ThePovmUndoesWhatTheMeasurementDid(bool pure)
    {
        var shots = Shots(TestStates.Skew, step: 0.25);
        var fit = Tomography.Fit(shots, new() { Povm = Exact(0.25), Pure = pure });
        Assert.InRange(fit.State.Fidelity(TestStates.Skew), pure ? 0.995 : 0.96, 1);
        Assert.Empty(fit.Warnings);
        Assert.InRange(Tomography.Fit(shots, new() { Pure = pure }).State.Fidelity(TestStates.Skew), 0, 0.7);
    }

    [Fact]
    public void ASparsePovmFromTrajectoriesIsPooled()
    {
        const int Trajectories = 20_000;
        const double Step = 1.0 / 64;
        var samples = new Samples(1);
        var anyLevel = new InputState(Enumerable.Range(0, Levels).Select(n => (1.0, PureState.FromFock([.. new Complex[n], 1]))));
        var elements = Enumerable.Range(0, Trajectories).Select(_ => Round(samples.Husimi(anyLevel) * Turn, Step))
            .GroupBy(alpha => alpha)
            .Select(same => Element(same.Key, (double)same.Count() * Levels / Trajectories / Ket(same.Key).Sum(z => z.Norm())));
        var povm = new Povm(["re", "im"], Levels, [.. elements]) { Trajectories = Trajectories };
        var fit = Tomography.Fit(Shots(TestStates.Skew, Step), new() { Povm = povm, Pure = true });
        Assert.InRange(fit.State.Fidelity(TestStates.Skew), 0.99, 1);
        Assert.Empty(fit.Warnings);
        Assert.Contains(
            "another program",
            Assert.Throws<QcstException>(() => Tomography.Fit(Shots(TestStates.Skew, 0.3), new() { Povm = povm })).Cause);
    }

    [Fact]
    public void AQuadraturesPovmIsTurnedToEachShotsAngle()
    {
        // The element of a bin at the POVM's own angle, from the Hermite functions of the first three levels.
        const double Step = 0.125, OwnAngle = 0.7;
        var elements = Enumerable.Range(-48, 97).Select(k => k * Step).Select(x =>
        {
            Complex[] ket =
                [1, Math.Sqrt(2) * x * Phasor.Of(OwnAngle), ((2 * x * x) - 1) / Math.Sqrt(2) * Phasor.Of(2 * OwnAngle)];
            double weight = Step * Math.Exp(-x * x) / Math.Sqrt(Math.PI);
            return new PovmElement([x], [.. ket.SelectMany(m => ket.Select(n => weight * m * Complex.Conjugate(n)))]);
        });
        var exact = new Samples(3).QuadratureShots(4000, TestStates.Skew, angles: 6);
        var shots = exact with { Columns = [exact.Columns[0], [.. exact.Columns[1].Select(x => Step * Math.Round(x / Step))]] };
        var fit = Tomography.Fit(shots, new() { Povm = new(["x"], 3, [.. elements]), Angle = OwnAngle, Pure = true });
        Assert.InRange(fit.State.Fidelity(TestStates.Skew), 0.995, 1);
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void ShotsSavedWithFewDecimalsStillMatch()
    {
        var shots = Shots(TestStates.Skew, step: 1.0 / 3);
        var rounded =
            shots with { Columns = [.. shots.Columns.Select(column => column.Select(x => Math.Round(x, 3)).ToImmutableArray())] };
        var options = new TomographyOptions { Povm = Exact(1.0 / 3) };
        Assert.Equal(Tomography.Fit(shots, options).LogLikelihood, Tomography.Fit(rounded, options).LogLikelihood);
    }

    [Fact]
    public void ShotsFromAnotherProgramAreNamedAsSuch()
    {
        var options = new TomographyOptions { Povm = Exact(0.25) };
        Assert.Contains(
            "another program", Assert.Throws<QcstException>(() => Tomography.Fit(Shots(TestStates.Skew, 0.3), options)).Cause);
        var quadratures = new Samples(1).QuadratureShots(20, TestStates.Skew, 4);
        Assert.Contains("another program", Assert.Throws<QcstException>(() => Tomography.Fit(quadratures, options)).Cause);

        // Every other point of the lattice: each shot is possible, but no state gives them all.
        Assert.Contains(
            Tomography.Fit(Shots(TestStates.Skew, 1), options).Warnings, warning => warning.Contains("another program"));
    }

    private static Complex Round(Complex alpha, double step) =>
        step * new Complex(Math.Round(alpha.Real / step), Math.Round(alpha.Imaginary / step));

    private static ShotTable Shots(PureState state, double step)
    {
        var samples = new Samples(2);
        return Samples.Table(Enumerable.Range(0, 5000).Select(_ => Round(samples.Husimi(state) * Turn, step)));
    }

    private static Complex[] Ket(Complex reported) =>
        [.. Enumerable.Range(0, Levels).Select(n => Samples.Coherent(n, reported / Turn))];

    private static PovmElement Element(Complex reported, double weight)
    {
        var ket = Ket(reported);
        return new(
            [reported.Real, reported.Imaginary], [.. ket.SelectMany(m => ket.Select(n => weight * m * Complex.Conjugate(n)))]);
    }

    private static Povm Exact(double step)
    {
        var axis = Enumerable.Range(-20, 41).Select(k => k * step);
        return new(
            ["re", "im"],
            Levels,
            [.. axis.SelectMany(re => axis.Select(im => Element(new Complex(re, im), step * step / Math.PI)))]);
    }
}
