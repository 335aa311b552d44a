namespace Qcst.Circuits.Tests;

public class StateTests
{
    [Theory]
    [InlineData(0.45, -1)]
    [InlineData(0.45 + (Math.PI / 2), 1)]
    public void SqueezingNarrowsTheQuadratureAtHalfItsAngle(double angle, int sign)
    {
        var alpha = new Complex(0.3, -0.8);
        var state = NamedStates.Squeezed(0.6, 0.9, alpha);
        double mean = Math.Sqrt(2) * (alpha * Phasor.Of(-angle)).Real;
        Assert.Equal(
            Math.Exp(sign * 1.2) / 2,
            Integral(x => (x - mean) * (x - mean) * state.Wavefunction(x, angle).Norm()),
            1e-8);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(Math.PI)]
    public void CatStatesHaveTheirPhotonNumber(double phase)
    {
        double tanh = Math.Tanh(1.6);
        Assert.Equal(1.6 * (phase == 0 ? tanh : 1 / tanh), Photons(NamedStates.Cat(new Complex(1.2, 0.4), phase)), 1e-12);
    }

    [Fact]
    public void ThermalStatesHaveTheirPhotonNumber() =>
        Assert.Equal(0.7, NamedStates.Thermal(0.7).Components.Sum(part => part.Weight * Photons(part.State)), 1e-8);

    [Fact]
    public void BinomialWordsAreThoseOfTheSmallestCode()
    {
        Assert.Equal([0.5, 0, 0, 0, 0.5], NamedStates.Binomial(1, 1, 0).Amplitudes.Select(c => Math.Round(c.Norm(), 12)));
        Assert.Equal([0, 0, 1, 0, 0], NamedStates.Binomial(1, 1, 1).Amplitudes.Select(c => Math.Round(c.Norm(), 12)));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, -1)]
    public void GkpWordsAreNearEigenstatesOfLogicalZ(int logical, int sign)
    {
        // Peaks of variance Δ²/2 at multiples of √π.
        var state = NamedStates.Gkp(0.25, logical);
        Assert.Equal(
            sign * Math.Exp(-Math.PI * 0.0625 / 4),
            Integral(x => Math.Cos(Math.Sqrt(Math.PI) * x) * state.Wavefunction(x).Norm()),
            2e-3);
    }

    [Fact]
    public void HalfOfATwoModeSqueezedStateIsThermal() => Assert.Equal(
        Math.Pow(Math.Sinh(0.5), 2),
        ((InputState)NamedStates.TwoModeSqueezed(0.5, 1)).Marginal(1).Components.Sum(part => part.Weight * Photons(part.State)),
        1e-12);

    [Fact]
    public void TheMeanAmplitudeIsThatOfTheChosenMode()
    {
        InputState state = PureState.Coherent(5).Beside(TestStates.Skew);
        Near.Equal(5, state.MeanAmplitude(0), 1e-12);
        Near.Equal(new Complex(0.6 * 0.48, Math.Sqrt(2) * 0.48 * 0.64), state.MeanAmplitude(1), 1e-12);
    }

    [Fact]
    public void AStateTooLargeForTheLevelsIsRefusedAndNotCutOff()
    {
        Assert.Contains("2048", Assert.Throws<QcstException>(() => NamedStates.Squeezed(5)).Message);
        Assert.Throws<QcstException>(() => NamedStates.Cat(45));
        Assert.Throws<QcstException>(() => NamedStates.Thermal(1e3));
        Assert.Throws<QcstException>(() => NamedStates.Gkp(0.01, 0));
    }

    private static double Photons(PureState state) => state.Amplitudes.Select((c, n) => n * c.Norm()).Sum();

    private static double Integral(Func<double, double> f) => Enumerable.Range(-1000, 2001).Sum(k => 0.02 * f(0.02 * k));
}
