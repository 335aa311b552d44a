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
        var schedule = PulseCompiler.Compile(ramsey, Transmon, inputs: []);
        Assert.Equal([0, 24 + 5000], schedule.Plays("q0.drive").Select(play => play.Time));
    }

    /// <summary>In 6 µs an excited qubit turns the mode by 1.2 rad.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1.1)]
    [InlineData(Math.PI)]
    public void AWaitIsTheIdentityWhateverTheQubitHolds(double theta)
    {
        Circuit Waiting(params Qubit[] qubits) => On(Transmon, c =>
            c.Ry(Q0, theta).Displace(Cavity, 0.7).Wait(6000, qubits, [Cavity]).Displace(Cavity, new Complex(0.2, 1)).H(Q0));
        Assert.All([Waiting(Q0), Waiting()], circuit =>
        {
            Assert.InRange(ValidSchedule(circuit, Transmon).Duration, 6000, 6400);
            Assert.InRange(Infidelity(circuit, Transmon, TestStates.Skew), 0, 5e-4);
        });
    }

    /// <summary>The second qubit has no χ, so only the turn keeps its readout from the mode's gates.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void AReadoutsTurnIsFedForward(int read)
    {
        var readout = Pair.Qubits[read].Readout!;
        readout = readout with { ModePhases = readout.ModePhases.Add("cavity", new ReadoutTurn(0.4, -0.9)) };
        var turning = Pair with { Qubits = Pair.Qubits.SetItem(read, Pair.Qubits[read] with { Readout = readout }) };
        var circuit = On(Pair, c =>
        {
            c.Ry(new Qubit(read), 1.3).Displace(Cavity, new Complex(0.5, 0.8)).Measure(new Qubit(read), "first");
            c.H(Q0).Cd(Q0, Cavity, new Complex(0.1, 0.4)).Rx(Q0, Math.PI / 2).Measure(Q0, "second");
        });

        Assert.InRange(Distance(circuit, turning, TestStates.Skew), 0, 2e-3);
        Assert.InRange(Distance(circuit, turning, TestStates.Skew, compiledFor: Pair), 0.03, 1);
    }

    [Fact]
    public void ACrossKerrTurnGoesIntoTheNeighboursFrame()
    {
        var plain = PulseAgreementTests.Targets["one transmon, two cavities"];
        var coupled = plain with { CrossKerr = [new("cavity", "second", -100)] };
        var circuit = On(plain, c => c.H(Q0).Cd(Q0, Cavity, 1.5).Displace(new Mode(1), 0.5));
        var input = PureState.Vacuum.Beside(PureState.Coherent(1.5));

        Assert.InRange(Infidelity(circuit, coupled, input), 0, 3e-3);
        Assert.InRange(Infidelity(circuit, coupled, input, compiledFor: plain), 0.03, 1);
    }
}
