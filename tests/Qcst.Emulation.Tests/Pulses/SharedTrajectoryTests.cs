using Qcst.Devices;
using static Qcst.Emulation.Tests.PulseBench;

namespace Qcst.Emulation.Tests;

/// <summary>Trajectories that share their work until they jump.</summary>
public class SharedTrajectoryTests
{
    [Fact]
    public void ShotsThatShareAStateAreThoseThatRunAlone()
    {
        var target = Device(
            [Qubit(0, null, new Coherence(3, 2, 0.1), new Readout(0, 0.05, 0.1))], [Mode(0, 0, new Coherence(4, null, 0.1))]);
        var script = Enumerable.Range(0, 4).Aggregate(new PulseScript(), (sofar, round) =>
            sofar.Turn("q0", 1).Displace("q0.m0", new Complex(0.3, 0.1 * round)).Wait(200).Turn("q0", 1, round)
                .Measure("q0", $"c{round}"));
        var emulator = new PulseEmulator(script.Build(), target, NoiseSources.All);
        string[] Records(long shots, int taken) =>
            [.. emulator.Sample(TestStates.Skew, shots, seed: 4).Take(taken).Select(shot => string.Concat(shot.Values))];

        // The size of a batch grows with the number of shots.
        string[] together = Records(3000, 200);

        Assert.Equal(Records(3, 3), together[..3]);
        Assert.Equal(Records(200, 200), together);
        Assert.InRange(together.Distinct().Count(), 8, 16);
    }

    /// <summary>
    /// With jitter alone a whole family ends alike, so errors taken from single trajectories would be far too small.
    /// </summary>
    [Fact]
    public void TheErrorOfAnAverageAllowsForSharedJitter()
    {
        var target = Device([], [Mode(0, 0, new Coherence(null, 8, 0))]);
        var emulator = new PulseEmulator(new PulseScript().Wait(2000).Build(), target, NoiseSources.All);

        // The figure is made so small that the families are kept.
        var scores = Enumerable.Range(0, 40).Select(seed =>
        {
            var (mean, error) = emulator.Average(PureState.Coherent(20), 1600, seed, state => [state.MeanAmplitude().Real / 2e4]);
            return (mean[0] - (1e-3 * Math.Exp(-0.25))) / error[0];
        });

        Assert.InRange(Math.Sqrt(scores.Average(score => score * score)), 0.7, 1.4);
    }

    /// <summary>A displacement that undoes the first leaves α(e^{iθ} − 1), where θ has the variance 2t/Tφ.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ALaterDriveOrSlotMeetsTheJitterSoFar(bool inSlot)
    {
        var target = Device([], [Mode(0, 0, new Coherence(null, 400, 0))]);
        var alpha = new Complex(12, 16);
        var script = new PulseScript().Wait(100_000);
        script = inSlot ? script.Add(new Slot(script.Now, "undo", ["m0"], 0)) : script.Displace("m0", -alpha);
        var slots = new Dictionary<string, Operation> { ["undo"] = Operation.Displacing(Gate.Displace, [], new Mode(0), -alpha) };

        var (mean, error) = new PulseEmulator(script.Build(), target, NoiseSources.All, slots)
            .Average(PureState.Coherent(alpha), 2000, 1, state => [(state.MeanAmplitude() / alpha).Real]);

        Assert.Equal(Math.Exp(-0.25) - 1, mean[0], 4 * error[0]);
        Assert.InRange(error[0], 1e-6, 0.012);
    }
}
