using Qcst.Devices;
using static Qcst.Compiler.Tests.PulseBench;

namespace Qcst.Compiler.Tests;

/// <summary>Waits, readout turns and cross-Kerr terms, which the frames must follow.</summary>
public class DeviceTrackingTests
{
    [Fact]
    public void AWaitSeparatesTheGatesOnEitherSideByItsLength()
    {
        var schedule = ValidSchedule(On(Transmon, c => c.X(Q0).Wait(1000, [Q0], []).Measure(Q0, "m")), Transmon);
        var flip = Assert.Single(schedule.Plays("q0.drive"));
        long flipEnd = flip.Time + schedule.Waveforms[flip.Waveform].Length;
        Assert.Equal(flipEnd + 1000, schedule.Instructions.OfType<Measure>().Single().Time);
    }

    [Fact]
    public void ARamseyExperimentBesideAnUnusedModeGetsNoEcho()
    {
        var ramsey = On(Transmon, c => c.H(Q0).Wait(5000, [Q0], []).H(Q0));
        var schedule = PulseCompiler.Compile(ramsey, Transmon, centres: []);
        Assert.Equal([0, 24 + 5000], schedule.Plays("q0.drive").Select(play => play.Time));
    }
}
