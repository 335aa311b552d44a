using System.Globalization;
using System.Text.RegularExpressions;
using Qcst.Devices;

namespace Qcst.Hardware.Tests;

public class TruthfulSizingTests
{
    private static readonly QcstProgram Quadrature = new(Protocol.Quadrature) { Input = TestStates.Skew, Angle = 0.7 };

    [Theory]
    [InlineData(Protocol.Quadrature, 0.1)]
    [InlineData(Protocol.Quadrature, 0.03)]
    [InlineData(Protocol.Husimi, 0.15)]
    public void WhatALooserToleranceReachesCanBeAskedFor(Protocol protocol, double loose)
    {
        var program = new QcstProgram(protocol) { Input = TestStates.Skew, Tolerance = loose };
        var first = Work.Compile(program);
        var tight = Work.Compile(program with { Tolerance = 1.0001 * Math.Max(first.TotalError, first.DiscretisationError) });
        Assert.Equal((true, true), (first.Verified, tight.Verified));
    }

    [Fact]
    public void NoTypedSizeBeatsTheBestFigureOnAStateWithFringes()
    {
        var program = Quadrature with { Input = NamedStates.Cat(new Complex(0, 2.5)), Angle = 0, Tolerance = 1e-4 };
        var refusal = Assert.Throws<QcstException>(() => Toolchain.Sized(program, Work.OneTransmon));
        double best = double.Parse(
            Regex.Match(refusal.Cause, @"reaches ([\d.E-]+)").Groups[1].Value, CultureInfo.InvariantCulture);
        var model = SizeModel.For(program);
        var typed =
            from bits in Enumerable.Range(1, QcstProgram.MostBits)
            from step in Enumerable.Range(1, 30)
            let qft = program with { Construction = Construction.Semiclassical, Window = Window.Uniform }
            select qft with { Bits = bits, Spacing = 0.05 * step };
        Assert.InRange(typed.Min(sized => model.Judge(sized).Reported), 0.99 * best, 1);
    }

    [Fact]
    public void NoMoreIsBoughtThanWasAskedFor() =>
        Assert.InRange(Work.Compile(Work.Husimi(TestStates.Paper)).TotalError, 0.033, 0.05);

    [Fact]
    public void WherePulsesSpoilTheFirstSizeAGentlerOneIsFound()
    {
        var slow = Work.OneTransmon with { Dispersive = [Work.OneTransmon.Dispersive[0] with { ChiHz = -150e3 }] };
        var program = Quadrature with { Input = NamedStates.Number(6), Tolerance = 0.03 };
        var (first, found) = (Work.Compile(Toolchain.Sized(program, slow), slow), Work.Compile(program, slow));
        Assert.False(first.Verified);
        Assert.True(found.TotalError < first.TotalError);
    }

    [Fact]
    public void OnAnUncertainDeviceTheSizeThatMindsLeastIsChosen()
    {
        var unsure = Work.OneTransmon with { Uncertainties = Work.OneTransmon.Uncertainties.Add("dispersive[0].chi_hz", 1500) };
        var program = Quadrature with { Input = NamedStates.Number(3), Tolerance = 0.04 };
        var (sure, wary) = (Toolchain.Sized(program, Work.OneTransmon), Toolchain.Sized(program, unsure));
        double ErrorAtAnotherChi(QcstProgram sized) => PulseTrial.Of<double>(sized, Work.OneTransmon, trial =>
            trial.Comparison.ErrorOf(trial.On(TargetFigures.Set(Work.OneTransmon, "dispersive[0].chi_hz", -31_000))))!.Value;
        Assert.True(wary.Multiples[0] < sure.Multiples[0]);
        Assert.True(ErrorAtAnotherChi(wary) < ErrorAtAnotherChi(sure));
    }
}
