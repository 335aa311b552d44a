using Qcst.Compiler;
using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Hardware.Tests;

public class SampledCheckTests
{
    private static readonly QcstProgram Small = Work.Husimi(new InputState((2, TestStates.Skew), (1, TestStates.Paper)), 0.3) with
    {
        Construction = Construction.Adaptive,
        Window = Window.Uniform,
        Bits = 3,
        Spacing = 0.55,
        WeakAxis = new(3, 0.55, 1) { Linear = true },
        Herald = true,
    };

    [Fact]
    public void TheChancesOfRecordsAddUpToTheExactOutcomes()
    {
        var circuit = Pipeline.Registers(Small, target: null);
        string[] bits = [.. circuit.BitNames];
        var records = Enumerable.Range(0, 1 << bits.Length)
            .Select(value => bits.Select((_, k) => ((value >> k) & 1) == 1).ToArray())
            .ToList();
        double[] Outputs(bool[] record) =>
            [.. circuit.Outputs.Select(output => output.Value.Evaluate(bit => record[Array.IndexOf(bits, bit)] ? 1 : 0))];
        var summed = new Histogram(
            records.Zip(RecordChances.Of(circuit, TestStates.Skew, records), (record, chance) => (Outputs(record), chance)));
        var exact = new Histogram(GateEmulator.Exact(circuit, TestStates.Skew).Outcomes
            .Select(outcome => (outcome.Values.ToArray(), outcome.Probability)));
        Assert.InRange(summed.DistanceTo(exact), 0, 1e-10);
    }

    [Theory]
    [InlineData(-32_800, true)]
    [InlineData(-42_000, false)]
    public void TheBoundsLieJustAboveTheExactErrors(double chiHz, bool passes)
    {
        var device = TargetFigures.Set(Work.OneTransmon, "dispersive[0].chi_hz", chiHz);
        var (bounded, pulse, total) = Check(schedule => schedule, device);
        Assert.InRange(bounded.PulseError, pulse, (2 * pulse) + 0.02);
        Assert.InRange(bounded.TotalError, total, (1.25 * total) + 0.02);
        Assert.Equal(passes, bounded.PulseError <= Small.PulseTolerance);
    }

    [Fact]
    public void AWrongSignInAnOutputFails()
    {
        static Schedule Mirrored(Schedule schedule) =>
            schedule with
            {
                Outputs = schedule.Outputs.SetItem(1, schedule.Outputs[1] with { Value = schedule.Outputs[1].Value.Scaled(-1) }),
            };
        Assert.InRange(Check(Mirrored, Work.OneTransmon).Bounded.TotalError, 0.5, 1);
    }

    [Fact]
    public void TheBoundOnAMeanFailsNoMoreOftenThanItsRisk()
    {
        // Rare large values are what a bound from the sample's own variance misses.
        var random = new Random(3);
        double[] Draw() => [.. Enumerable.Range(0, 60).Select(_ => random.NextDouble() < 0.03 ? 1.0 : 0)];
        double[] bounds = [.. Enumerable.Range(0, 200).Select(_ => MeanBound.Upper(Draw(), confidence: 0.9))];
        Assert.InRange(bounds.Count(bound => bound < 0.03), 0, 20);
        Assert.InRange(bounds.Average(), 0.03, 0.13);
    }

    [Fact]
    public void TwoEntangledCavitiesAreVerifiedByABound()
    {
        var report = Work.Compile(Work.Husimi(NamedStates.TwoModeSqueezed(0.25, 0.5), tolerance: 0.17), Work.TwoCavities);
        Assert.Equal((true, 0.99), (report.Verified, report.Bounds?.Confidence));
        Assert.InRange(report.TotalError, report.DiscretisationError, 0.17);
        Assert.Contains("\"bounds\"", report.ToJson());
    }

    private static (Report Bounded, double Pulse, double Total) Check(Func<Schedule, Schedule> edit, Target device)
    {
        var (stages, schedule) = Pipeline.Run(Small, Work.OneTransmon);
        var comparison = new OutcomeComparison(Small, stages[0].Circuit);
        var gates = new GateReplay(stages[^1]);
        var pulses = new PulseReplay(edit(schedule), device, Small.Slots(), stages[^1].Places);
        var check = new SampledCheck(comparison, stages[^1].Circuit, gates, schedule.Bits, pulses.Noiseless);
        return (check.Bounded(new Report(Small, device.Name)), comparison.Distance(gates, pulses), comparison.ErrorOf(pulses));
    }
}
