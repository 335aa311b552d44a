using Qcst.Analysis;
using Qcst.Devices;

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
            select new PovmElement(
                [axis, bit], [.. paulis[axis].Select((entry, k) => ((k % 3 == 0 ? 1 : 0) + ((1 - (2 * bit)) * entry)) / 6)]);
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
    public void WhatCannotBeComparedIsRefused(int levels, long shots, string cause)
    {
        var program = new QcstProgram(Protocol.Husimi) { Input = TestStates.Skew };
        var options = new ForecastOptions { Levels = levels, Shots = shots };
        var refusal = Assert.Throws<QcstException>(() => TomographyForecast.For(program, ScanTargets.Weak, options));
        Assert.Contains(cause, refusal.Cause);
    }

    [Fact]
    public void AMethodThatCannotRunComesLastAndTheOthersImproveWithShots()
    {
        // No dispersive coupling, so no parity.
        var full = TargetFile.Load("longitudinal-12");
        var target = full with
        {
            Modes = [full.Modes[0] with { Coherence = default }],
            Qubits = [.. full.Qubits.Select(qubit => qubit with { Coherence = default, Readout = new Readout(400) })],
        };
        var program = new QcstProgram(Protocol.Husimi) { Input = PureState.FromFock(0.6, new(0, 0.8)), Tolerance = 0.15 };
        var forecast = TomographyForecast.For(program, target, new ForecastOptions { Shots = 400, Pure = true });
        Assert.Equal(("wigner", true), (forecast.Methods[^1].Name, forecast.Methods[^1].Refusal is not null));
        Assert.Equal(forecast.Methods[..^1].Min(method => method.Error!.Median), forecast.Best.Error!.Median);

        // A pure fit's infidelity falls as one over the shots, and these are 16 times as many.
        Assert.All(forecast.Methods[..^1], method => Assert.InRange(method.Error!.Median / method.ByShots[^1].Median, 6, 40));
        Assert.Contains("characteristic", forecast.Plot());
    }
}
