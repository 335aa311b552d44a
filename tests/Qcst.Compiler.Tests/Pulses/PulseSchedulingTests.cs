using Qcst.Devices;
using static Qcst.Compiler.Tests.PulseBench;

namespace Qcst.Compiler.Tests;

public class PulseSchedulingTests
{
    [Fact]
    public void CommutingDisplacementsAreOnePulseAsLongAsTheLargest()
    {
        var all = ValidSchedule(On(Longitudinal, c =>
            c.Cd(Q0, Cavity, 0.5).Z(Q0).Cd(Q1, Cavity, -1).Displace(Cavity, 0.2).Cd(Q2, Cavity, 2)), Longitudinal);
        Assert.Equal(4, all.Instructions.OfType<Play>().Count(play => play.Time == 0));
        Assert.Single(all.Waveforms);
        Assert.Equal(ValidSchedule(On(Longitudinal, c => c.Cd(Q2, Cavity, 2)), Longitudinal).Duration, all.Duration);
    }

    [Fact]
    public void DisplacementsAlongOtherAxesKeepTheirOrder()
    {
        var schedule = ValidSchedule(
            On(Longitudinal, c => c.Cd(Q0, Cavity, 1).Cd(Q1, Cavity, Complex.ImaginaryOne)),
            Longitudinal);
        Assert.Equal(schedule.Duration / 2, schedule.Plays("q1.longitudinal").Single().Time);
    }

    [Fact]
    public void PhasesTakeNoTimeAndGatesOnOneQubitOnePulse()
    {
        Assert.Equal(0, ValidSchedule(On(Pair, c => c.T(Q0).Rotate(Cavity, 1)), Pair).Duration);
        var schedule = ValidSchedule(On(Pair, c => c.H(Q1).T(Q1).Rx(Q1, 0.3).H(Q1).Ry(Q0, 0.4)), Pair);
        Assert.Equal([0, 0], schedule.Instructions.OfType<Play>().Select(play => play.Time));
    }

    [Fact]
    public void TheEchosFlipCostsNoPulse()
    {
        Assert.Equal(3, ValidSchedule(On(Transmon, c => c.H(Q0).Cd(Q0, Cavity, 1).H(Q0)), Transmon).Plays("q0.drive").Count());
        Assert.Equal(2, ValidSchedule(On(Transmon, c => c.H(Q0).Cd(Q0, Cavity, 1)), Transmon).Plays("q0.drive").Count());
    }

    [Fact]
    public void ACoupledQubitLeavesItsGroundStateAsLateAsItCan()
    {
        var circuit = On(Pair, c => c.H(Q0).If(c.Measure(Q1, "m"), reset => reset.X(Q1)).Cz(Q0, Q1));
        var schedule = ValidSchedule(circuit, Pair);
        Assert.Equal(1560 + 200, schedule.Plays("q1.drive").First().Time);
        Assert.Equal(schedule.Plays("q0.q1").First().Time - 24, schedule.Plays("q0.drive").First().Time);
    }

    [Fact]
    public void EveryEcdSharesOneCavityWaveform() => Assert.Single(
        ValidSchedule(PulseAgreementTests.Semiclassical(Transmon, 2, 6, 11.5), Transmon).Plays("cavity.drive")
            .DistinctBy(play => play.Waveform));

    [Fact]
    public void FeedForwardThatNothingSeesIsLeftOut()
    {
        var circuit = On(Transmon, c => c.Phase(Q0, Formula.Of(c.H(Q0).Measure(Q0, "a"), 0.3)).Measure(Q0, "b"));
        var schedule = ValidSchedule(circuit.ForItsOutputs(), Transmon);
        Assert.Empty(schedule.Instructions.OfType<ShiftPhase>());
        Assert.Equal(24 + 400 + 400, schedule.Duration);
    }

    [Fact]
    public void ATableThatIsLinearNeedsNoLookup()
    {
        var target = Longitudinal with { Timing = Longitudinal.Timing with { MaxLookupBits = 0 } };
        var shift = Assert.Single(ValidSchedule(Looked(0, 0.25, 1, 1.25), target).Instructions.OfType<ShiftPhase>());
        Assert.Equal([new Term("a", 0.25), new Term("b", 1)], shift.Phase.Linear.AsEnumerable());
        Assert.Equal("timing.max_lookup_bits", Assert.Throws<QcstException>(
            () => PulseCompiler.Compile(Looked(0, 0.25, 1, 2), target)).Place);

        static Circuit Looked(params double[] values) => On(Longitudinal, c => c.H(Q0)
            .Phase(Q0, new Formula { Table = new([c.AddRandomBit("a").Name, c.AddRandomBit("b").Name], [.. values]) }).H(Q0)
                .Measure(Q0, "m"));
    }

    [Theory]
    [InlineData(0, 44)]
    [InlineData(301, 302)]
    public void ASlotLastsAsAskedAndAtLeastOnePulse(double slotNs, long length)
    {
        var circuit = On(Transmon, c => c.UnderTest("probe", t => t.Squeeze(Cavity, 0.1)).Displace(Cavity, 1));
        var schedule = ValidSchedule(circuit, Transmon, slotNs);
        Assert.Equal(length, schedule.Instructions.OfType<Slot>().Single().Length);
        Assert.Equal(length, schedule.Plays("cavity.drive").Single().Time);
    }

    [Fact]
    public void WhatTheDeviceCannotDoIsRefusedByField()
    {
        var (cavity, qubit) = (Transmon.Modes[0], Transmon.Qubits[0]);
        Refused("modes[0].max_photons", Transmon, c => c.Displace(Cavity, 31));
        Refused("modes[0].max_photons", Longitudinal, c => c.Cd(Q0, Cavity, 31));
        Refused("modes[0].max_photons", Transmon with { Modes = [cavity with { MaxPhotons = 8.9 }] }, c => c.Ecd(Q0, Cavity, 6));
        Refused("dispersive[0].chi_hz", Transmon with { Dispersive = [new("q0", "cavity", -0.0328, 0)] }, c =>
            c.Ecd(Q0, Cavity, 6));
        Refused("channels[0].full_scale_hz", Transmon with { Channels = [Transmon.Channels[0] with { FullScaleHz = 0.4 }] }, c =>
            c.Displace(Cavity, 1));
        Refused("qubits[0].anharmonicity_hz", Transmon with { Qubits = [qubit with { AnharmonicityHz = -193 }] }, c => c.H(Q0));
        Refused("qubits[0].readout", Transmon with { Qubits = [qubit with { Readout = null }] }, c => c.Measure(Q0, "m"));
        Refused("channels", Pair, c => c.Cd(Q1, Cavity, 1));
        Refused("channels", Pair, c => c.Squeeze(Cavity, 1));

        static void Refused(string field, Target target, Action<CircuitBuilder> gates) =>
            Assert.Equal(field, Assert.Throws<QcstException>(() => PulseCompiler.Compile(On(target, gates), target)).Place);
    }
}
