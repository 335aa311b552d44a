using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware.Tests;

/// <summary>The fit's closed forms against the pulse engine, with which they share no physics.</summary>
public sealed class TrialModelTests
{
    public static TheoryData<string> Devices => ["eickbusch-2022", "strong", "dispersive-cavities"];

    [Theory]
    [MemberData(nameof(Devices))]
    public void EveryTrialMatchesThePulseEngineWithoutNoise(string name)
    {
        var plan = Plans.For(name);
        var device = TargetFigures.Set(HiddenDevices.Draw(plan.Target, new Random(1)), "channels[0].delay_ns", 5);
        var figures = HiddenDevices.FiguresOf(device, plan.Target, noise: false);
        foreach (var (model, entry) in plan.Models().Zip(plan.Layout()))
        {
            double[] emulated = HiddenDevices.EmulatedChances(plan, entry, device, NoiseSources.None);
            double worst = model.Chances(figures).Zip(emulated, (ours, theirs) => Math.Abs(ours - theirs)).Max();
            Assert.True(worst < 0.004, $"{entry.Trial} is off by {worst}");
        }
    }

    /// <summary>The last rung of each experiment is the one that noise marks most. Here the noise is also made worse.</summary>
    [Theory]
    [InlineData("eickbusch-2022")]
    [InlineData("strong")]
    public void NoisyShotsOfThePulseEngineScatterRoundTheModel(string name)
    {
        const int Shots = 150;
        var plan = Plans.For(name);
        (string Path, double Value)[] worse =
        [
            ("qubits[0].t1_us", 25), ("qubits[0].t2_us", 18), ("qubits[0].drift_hz", 6000),
                ("qubits[0].thermal_population", 0.05),
            ("qubits[0].readout.error_1", 0.1), ("qubits[0].readout.mode_blur.cavity", 0.03), ("modes[0].t1_us", 300),
            ("modes[0].t2_us", 200), ("modes[0].thermal_population", 0.3),
        ];
        var device = worse.Aggregate(HiddenDevices.Draw(plan.Target, new Random(2)), (sofar, figure) =>
            TargetFigures.Set(sofar, figure.Path, figure.Value));
        TrialCounts Emulated((TrialModel Model, (Trial Trial, Range Settings) Entry) of) => new(
            of.Model, [.. plan.Scan.Settings[of.Entry.Settings].SelectMany(setting =>
                HiddenDevices.EmulatedCounts(of.Entry.Trial, setting, plan.Target, device, Shots))]);
        var trials =
            plan.Models().Zip(plan.Layout()).GroupBy(pair => pair.First.Trial.Id).Select(own => Emulated(own.Last())).ToList();

        double Deviance(DeviceFigures figures) => trials.Sum(trial => trial.Deviance(trial.Model.Chances(figures)));
        int freedom = trials.Sum(trial => trial.Freedom);
        Assert.InRange(Deviance(HiddenDevices.FiguresOf(device, plan.Target)), 0, freedom + (3 * Math.Sqrt(2 * freedom)));
        Assert.InRange(Deviance(HiddenDevices.FiguresOf(device, plan.Target, noise: false)), 10 * freedom, double.MaxValue);
    }
}
