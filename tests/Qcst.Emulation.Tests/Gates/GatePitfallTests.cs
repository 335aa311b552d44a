using static Qcst.Emulation.Tests.GateFixtures;

namespace Qcst.Emulation.Tests;

/// <summary>Mistakes that bosonic simulators are prone to, and the conventions of hybridlane's gates.</summary>
public class GatePitfallTests
{
    [Fact]
    public void BrightStatesKeepTheirPhotonStatistics()
    {
        var counts = Photons((builder, mode) => builder.Displace(mode, 13));
        var final =
            GateEmulator.FinalState(OnQubitAndMode((builder, qubit, mode) => builder.Cd(qubit, mode, 13)), PureState.Vacuum);

        Assert.Equal(169, counts.Mean(values => values[0]), 1e-9);
        Assert.Equal(0.030673, counts.At(169), 1e-6);
        Assert.Equal(1, final.ModeFidelity(PureState.Coherent(13)), 1e-12);
        Assert.Equal(0.117100, final.ModeFidelity(PureState.Coherent(14)) / Math.PI, 1e-6);
        Assert.Equal(9, Photons((builder, mode) => builder.Displace(mode, 3)).Mean(values => values[0]), 1e-11);
        Assert.Throws<QcstException>(() => Photons((builder, mode) => builder.Displace(mode, 3), gridPoints: 32));
    }

    [Theory]
    [InlineData(47, 1, 0.076988)]
    [InlineData(200, 0, 0.178301)]
    public void HighFockStatesKeepTheirWavefunctions(int level, double x, double amplitude)
    {
        var circuit = OnModes(1, (builder, modes) => builder.Measure(modes[0].Q, "x"));
        var lattices = new Dictionary<string, ReadoutLattice> { ["x"] = new(1, 4) };

        Assert.Equal(amplitude, Math.Sqrt(GateEmulator.Exact(circuit, Number(level), lattices).At(x)), 1e-6);
        Assert.Equal(level + 0.5, GateEmulator.Exact(circuit, Number(level)).Variance(), 1e-9);
    }

    [Theory]
    [InlineData(0, 0, 2, 0.5)]
    [InlineData(0, 1, -0.5, 0.625)]
    [InlineData(1, 0, 2, 0.625)]
    [InlineData(1, 1, 1, 0.5)]
    public void SumActsOnItsOperandsInOrder(int mode, int quarterTurns, double mean, double variance)
    {
        var input = PureState.Coherent(Math.Sqrt(2)).Beside(PureState.Coherent((1 + I) / Math.Sqrt(2)));
        var readings = GateEmulator.Exact(
            OnModes(2, (builder, modes) =>
                builder.Sum(-0.5, modes[0].Q, modes[1].P).Measure(new Quadrature(modes[mode], quarterTurns * Math.PI / 2), "x")),
            input);

        Assert.Equal(mean, readings.Mean(values => values[0]), 1e-11);
        Assert.Equal(variance, readings.Variance(), 1e-11);
    }

    [Fact]
    public void DisplacementsAddWithTheirPhase()
    {
        var final = GateEmulator.FinalState(
            OnModes(1, (builder, modes) => builder.Displace(modes[0], 1).Displace(modes[0], I)), PureState.Vacuum);

        Assert.Equal(0, (final.Project(PureState.Coherent(1 + I))[0] - Phasor.Of(1)).Magnitude, 1e-13);
    }

    [Fact]
    public void AClosedLoopLeavesItsAreaOnTheQubit()
    {
        var circuit = OnQubitAndMode((builder, qubit, mode) =>
            builder.H(qubit).Cd(qubit, mode, 0.5).Displace(mode, 0.5 * I)
                .Cd(qubit, mode, -0.5).Displace(mode, -0.5 * I).H(qubit));
        var qubit = GateEmulator.FinalState(circuit, PureState.Vacuum).Project(PureState.Vacuum);

        Assert.Equal(1, qubit.Sum(Phasor.Norm), 1e-13);
        Assert.Equal(Math.Cos(1), qubit[0].Norm() - qubit[1].Norm(), 1e-13);
    }

    [Fact]
    public void AnEchoFlipsItsQubit()
    {
        Assert.Equal(1, Qubit((builder, qubit, mode) => builder.Ecd(qubit, mode, 0))[1].Real, 1e-13);
        Assert.Equal(1, Qubit((builder, qubit, mode) => builder.Ecd(qubit, mode, 1).Ecd(qubit, mode, 1))[0].Real, 1e-13);

        static Complex[] Qubit(Action<CircuitBuilder, Qubit, Mode> body) =>
            GateEmulator.FinalState(OnQubitAndMode(body), PureState.Vacuum).Project(PureState.Vacuum);
    }

    [Fact]
    public void ConditionalGatesFollowTheirBit()
    {
        var circuit = OnQubitAndMode((builder, qubit, mode) =>
        {
            builder.If(builder.H(qubit).Measure(qubit, "c"), body => body.X(qubit).Displace(mode, 1)).Measure(qubit, "after");
            builder.MeasurePhotons(mode, "n");
        });
        var outcomes = GateEmulator.Exact(circuit, PureState.Vacuum);

        Assert.Equal(0, outcomes.Mean(values => values[1]), 1e-13);
        Assert.Equal(0.5, outcomes.At(0, 0, 0), 1e-13);
        Assert.Equal(0.5, outcomes.Mean(values => values[0] * values[2]), 1e-12);
    }

    [Fact]
    public void RegistersAreLittleEndian()
    {
        var builder = new CircuitBuilder();
        var register = builder.AddRegister("j", 2);
        var fourier = GateEmulator.FinalState(builder.X(register.Qubits[0]).Qft(register).Build(), PureState.Vacuum)
            .Project(PureState.Vacuum);
        builder = new CircuitBuilder();
        builder.Prepare(builder.AddRegister("j", 2), Math.Sqrt(0.125), 0, Math.Sqrt(0.875), 0).Read(register, "j");

        Assert.All(Enumerable.Range(0, 4), k => Assert.Equal(0, (fourier[k] - (Complex.Pow(I, k) / 2)).Magnitude, 1e-14));
        Assert.Equal(0.875, GateEmulator.Exact(builder.Build(), PureState.Vacuum).At(Signed(2, 4)), 1e-14);
    }

    [Theory]
    [InlineData(0, 0.274406)]
    [InlineData(Math.PI, 0.911059)]
    public void SqueezingNarrowsPositionAtAngleZero(double angle, double variance) => Assert.Equal(
        variance, GateEmulator.Exact(
            OnModes(1, (b, modes) => b.Squeeze(modes[0], 0.3, angle).Measure(modes[0].Q, "x")),
            PureState.Vacuum).Variance(), 1e-6);

    [Theory]
    [InlineData(0, Math.PI / 2)]
    [InlineData(Math.PI / 2, 0)]
    public void ABeamSplitterHasHybridlanesPhases(double phi, double secondAngle)
    {
        var readings = Both(PureState.Coherent(0.5), secondAngle, (builder, modes) =>
            builder.BeamSplitter(modes[0], modes[1], Math.PI / 2, phi));

        Assert.Equal(0.5, readings.Mean(values => values[0]), 1e-11);
        Assert.Equal(-0.5, readings.Mean(values => values[1]), 1e-11);
    }

    [Fact]
    public void TwoModeSqueezingCorrelatesPositions() => Assert.Equal(
        0.318327, Both(PureState.Vacuum, 0, (b, modes) => b.Apply(Gate.TwoModeSqueeze, [], modes, 0.3, 0))
            .Mean(values => values[0] * values[1]), 1e-6);

    [Fact]
    public void JaynesCummingsTradesAnExcitationForAPhoton()
    {
        var circuit = OnQubitAndMode((builder, qubit, mode) =>
            builder.X(qubit).Apply(Gate.JaynesCummings, [qubit], [mode], Math.PI / 2, Math.PI / 2));

        Assert.Equal(1, GateEmulator.FinalState(circuit, PureState.Vacuum).Project(Number(1))[0].Real, 1e-13);
    }

    private static Distribution Photons(Func<CircuitBuilder, Mode, CircuitBuilder> body, int? gridPoints = null) =>
        GateEmulator.Exact(OnModes(1, (builder, modes) =>
            body(builder, modes[0]).MeasurePhotons(modes[0], "n")), PureState.Vacuum, null, gridPoints);

    private static Distribution Both(PureState input, double secondAngle, Func<CircuitBuilder, Mode[], CircuitBuilder> body) =>
        GateEmulator.Exact(
            OnModes(2, (builder, modes) =>
            {
                body(builder, modes).Measure(modes[0].Q, "x");
                builder.Measure(new Quadrature(modes[1], secondAngle), "y");
            }),
            input);
}
