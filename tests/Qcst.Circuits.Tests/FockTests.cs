namespace Qcst.Circuits.Tests;

public class FockTests
{
    [Theory]
    [InlineData(47, 1, 0.076988)]
    [InlineData(200, 0, 0.178301)]
    public void HermiteFunctionsHoldAtHighLevels(int level, double x, double expected) =>
        Assert.Equal(expected, NamedStates.Number(level).Wavefunction(x).Real, 1e-6);

    [Theory]
    [InlineData(47)]
    [InlineData(200)]
    [InlineData(1500)]
    public void FockStatesHaveTheirPositionVariance(int level)
    {
        var state = NamedStates.Number(level);
        double variance = Enumerable.Range(-3000, 6001)
            .Select(k => k * 0.02)
            .Sum(x => 0.02 * x * x * state.Wavefunction(x).Norm());
        Assert.Equal(level + 0.5, variance, 1e-6);
    }

    [Fact]
    public void BrightStatesDoNotOverflow()
    {
        var column = Fock.Displacement(13, rows: 400, columns: 1);
        Assert.Equal(169, column.Select((c, n) => n * c.Norm()).Sum(), 1e-9);
        Assert.Equal(0.030673, column[169].Norm(), 1e-6);
        Assert.Equal(1, PureState.FromFock(column).CoherentOverlap(13).Norm(), 1e-12);
        Assert.Equal(0.117100, PureState.FromFock(column).CoherentOverlap(14).Norm() / Math.PI, 1e-6);
    }

    [Fact]
    public void DisplacementsComposeWithTheirPhase()
    {
        Complex alpha = new(1.3, -0.4), beta = new(-0.2, 2.1);
        const int Levels = 90;
        var (a, b, sum) = (
            Fock.Displacement(alpha, 5, Levels),
            Fock.Displacement(beta, Levels, 5),
            Fock.Displacement(alpha + beta, 5, 5));
        var phase = Phasor.Of((alpha * Complex.Conjugate(beta)).Imaginary);
        for (int index = 0; index < 25; index++)
        {
            var product = Enumerable.Range(0, Levels)
                .Select(k => a[(index / 5 * Levels) + k] * b[(k * 5) + (index % 5)])
                .Aggregate(Complex.Add);
            Near.Equal(phase * sum[index], product, 1e-12);
        }
    }

    [Fact]
    public void AnOffsetIsTheSameAsADisplacementOfTheAmplitudes()
    {
        var offset = new Complex(0.7, -1.1);
        var matrix = Fock.Displacement(offset, 50, 3);
        var spelledOut = PureState.FromFock([.. Enumerable.Range(0, 50).Select(m =>
            Enumerable.Range(0, 3).Select(n => matrix[(m * 3) + n] * TestStates.Skew.Amplitudes[n]).Aggregate(Complex.Add))]);
        var shifted = new PureState([3], TestStates.Skew.Amplitudes, [offset]);
        Near.Equal(spelledOut.Wavefunction(0.4, angle: 0.9), shifted.Wavefunction(0.4, angle: 0.9), 1e-12);
        Near.Equal(spelledOut.CoherentOverlap(new Complex(0.3, 0.5)), shifted.CoherentOverlap(new Complex(0.3, 0.5)), 1e-12);
    }
}
