using Qcst.Analysis;

namespace Qcst.Hardware.Tests;

public class ForecastTests
{
    [Fact]
    public void RehearsedFitsOfOneQubitHaveTheErrorOfTheirCounts()
    {
        // Three Pauli measurements of the even mixture: each component has the variance 3/M, and the infidelity is |r|²/4.
        const int Shots = 30_000;
        Complex[][] paulis = [[0, 1, 1, 0], [0, -Complex.ImaginaryOne, Complex.ImaginaryOne, 0], [1, 0, 0, -1]];
        var elements =
            from axis in Enumerable.Range(0, 3)
            from bit in Enumerable.Range(0, 2)
            select new PovmElement([axis, bit], [.. paulis[axis].Select((entry, k) => ((k % 3 == 0 ? 1 : 0) + ((1 - (2 * bit)) * entry)) / 6)]);
        var model = new TomographyOptions { Povm = new(["axis", "bit"], 2, [.. elements]), Settings = ["axis"], Levels = 2 };
        var mixture = new InputState((0.5, NamedStates.Number(0)), (0.5, NamedStates.Number(1)));
        var (_, median, _, high) = new RehearsedFits(mixture, model).Spread(Shots, experiments: 2000, seed: 1);

        // The median and the 95th percentile of χ² with three degrees of freedom.
        Assert.Equal(2.366, median * 4 * Shots / 3, 0.2);
        Assert.Equal(7.815, high * 4 * Shots / 3, 0.7);
    }

    [Theory]
    [InlineData(2, 1000, "fills 3 levels")]
    [InlineData(30, 100_000, "the limit is 24")]
    [InlineData(3, 10, "10 shots")]
    public void WhatCannotBeComparedIsRefused(int levels, long shots, string cause) => Assert.Contains(cause, Assert.Throws<QcstException>(() =>
        TomographyForecast.For(new(Protocol.Husimi) { Input = TestStates.Skew }, ScanTargets.Weak, new() { Levels = levels, Shots = shots })).Cause);
}
