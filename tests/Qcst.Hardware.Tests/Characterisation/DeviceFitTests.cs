using Qcst.Devices;

namespace Qcst.Hardware.Tests;

public sealed class DeviceFitTests
{
    private const string Chi = "dispersive[0].chi_hz";

    private static PlanDesign Weak => Plans.For("eickbusch-2022");

    [Fact]
    public void ASecondRoundReachesFurtherAndTheIntervalsCoverTheDevice()
    {
        List<double> misses = [];
        foreach (var first in new[] { Weak, Plans.For("strong") })
        {
            var device = HiddenDevices.Draw(first.Target, new Random(3));
            var rough = Plans.Fit(first, device);
            var fine = Plans.Fit(PlanDesign.For(rough.Target!, first.Shots), device, seed: 2);

            const string Turn = "qubits[0].readout.mode_phases.cavity[0]";
            Assert.True(rough.Fits && fine.Fits, rough.Verdict + fine.Verdict);
            Assert.InRange(fine.Target!.Uncertainties[Turn], 0, 0.8 * rough.Target!.Uncertainties[Turn]);
            Assert.Equal(
                ["qubits[0].anharmonicity_hz"], fine.Figures.Where(each => each.Measurement is null).Select(each => each.Path));
            misses.AddRange(new[] { rough, fine }.SelectMany(fit => HiddenDevices.Misses(fit, device)).Select(each => each.Miss));
        }

        Assert.InRange(misses.Average(miss => Math.Abs(miss) <= 1.96 ? 1.0 : 0), 0.88, 1);
        Assert.InRange(Math.Sqrt(misses.Average(miss => miss * miss)), 0.6, 1.25);
    }

    [Fact]
    public void TheOtherSignOfChiAndSkewBlurAndDriftAreFound()
    {
        var device = Changed(
            (Chi, 31000), ("channels[0].delay_ns", -9), ("qubits[0].readout.mode_blur.cavity", 0.06),
                ("qubits[0].drift_hz", 6000));

        var fit = Plans.Fit(Weak, device);

        AssertHonest(fit, device);
        Assert.InRange(fit.Target!.Dispersive[0].ChiHz, 30000, 32000);
        Assert.InRange(fit.Target.Channels[0].DelayNs, -11, -7);
        Assert.InRange(fit.Target.Qubits[0].Readout!.ModeBlur["cavity"], 0.04, 0.08);
        Assert.InRange(fit.Target.Qubits[0].DriftHz, 5000, 7000);
    }

    [Fact]
    public void TheOtherSignOfAStrongChiIsFound()
    {
        var device = TargetFigures.Set(HiddenDevices.Draw(HiddenDevices.Strong, new Random(1)), Chi, 2.1e6);

        var fit = Plans.Fit(Plans.For("strong"), device);

        AssertHonest(fit, device);
        Assert.InRange(fit.Target!.Dispersive[0].ChiHz, 2.09e6, 2.11e6);
    }

    [Fact]
    public void AFigureWithNoFirstRungsIsNotMeasured()
    {
        var device = Changed((Chi, -33500), ("modes[0].frequency_hz", Weak.Target.Modes[0].FrequencyHz + 40e3));
        var counts = HiddenDevices.ModelledCounts(Weak, device, new Random(1)).Select(trial =>
            trial.Trial is { ComesBack: true, WaitNs: < 5000 }
                ? new TrialCounts(trial.Model, new double[trial.Counts.Length])
                : trial);

        var fit = Plans.Fit(Weak, [.. counts]);

        // The longer waits are all there, and would give the frequency on a wrong fringe.
        Assert.Null(fit.Figures.Single(figure => figure.Path == "modes[0].frequency_hz").Measurement);
        Assert.Equal(Weak.Target.Modes[0].FrequencyHz, fit.Target!.Modes[0].FrequencyHz);
        Assert.DoesNotContain("modes[0].frequency_hz", fit.Target.Uncertainties.Keys.Concat(fit.Target.Sources[^1].Fields));
        AssertHonest(fit, device);
    }

    [Fact]
    public void AnExperimentThatNoDeviceExplainsIsNamedAndLeftOut()
    {
        var counts = HiddenDevices.ModelledCounts(Weak, Weak.Target, new Random(1)).Select(trial =>
            trial.Trial is { Experiment: ExperimentKind.Skew, Alpha: < 10 }
                ? new TrialCounts(trial.Model, [.. trial.Counts.Reverse()])
                : trial);

        var fit = Plans.Fit(Weak, [.. counts]);

        Assert.False(fit.Fits);
        Assert.Contains("does not fit skew on 'cavity'", fit.Verdict);
        Assert.Null(fit.Figures.Single(figure => figure.Path == "channels[0].delay_ns").Measurement);
        Assert.Equal("poor fit", fit.Target!.Sources[^1].Grade);
        Assert.Contains("verdict failed", fit.ToPage());
    }

    [Theory]
    [InlineData("channels[0].full_scale_hz", 1, "the line 'cavity.drive' looks dead")]
    [InlineData("channels[1].full_scale_hz", 1, "the line 'q0.drive' looks dead")]
    [InlineData("qubits[0].readout.error_0", 0.99, "the readout looks dead")]
    public void ADeadLineIsNamed(string path, double value, string cause) =>
        Assert.Contains(cause, Assert.Throws<QcstException>(() => Plans.Fit(Weak, Changed((path, value)))).Cause);

    private static Target Changed(params (string Path, double Value)[] figures) =>
        HiddenDevices.WithRealT2(
            figures.Aggregate(Weak.Target, (sofar, figure) => TargetFigures.Set(sofar, figure.Path, figure.Value)));

    private static void AssertHonest(DeviceFit fit, Target device)
    {
        Assert.True(fit.Fits, fit.Verdict);
        Assert.All(HiddenDevices.Misses(fit, device), figure => Assert.InRange(figure.Miss, -4, 4));
    }
}
