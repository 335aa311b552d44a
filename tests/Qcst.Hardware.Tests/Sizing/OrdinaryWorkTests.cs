using Qcst.Compiler;
using Qcst.Devices;

namespace Qcst.Hardware.Tests;

/// <summary>States and circuits beyond the paper's, on one transmon. The benchmarks verify the larger ones as pulses.</summary>
public class OrdinaryWorkTests
{
    [Fact]
    public void ABrightStateCostsNoMoreThanVacuum()
    {
        var alpha = new Complex(4, -5.5);
        var bright = Toolchain.Compile(Work.Husimi(PureState.Coherent(alpha)), Work.OneTransmon);
        var vacuum = Toolchain.Sized(Work.Husimi(PureState.Vacuum), Work.OneTransmon);
        var samples = Emulator.ForFolder(bright.Folder).Exact().Distribution;

        Assert.True(bright.Report.Verified);
        Assert.Equal((vacuum.Bits, vacuum.WeakAxis), (bright.Report.Program.Bits, bright.Report.Program.WeakAxis));
        Assert.Equal(alpha.Real, samples.Mean("re", re => re), 0.02);
        Assert.Equal(alpha.Imaginary, samples.Mean("im", im => im), 0.03);
    }

    [Fact]
    public void SizesThatAreTypedAreNotCentred() => Assert.Empty(Toolchain.Sized(
        new QcstProgram(Protocol.Quadrature) { Input = PureState.Coherent(2), Bits = 4, Spacing = 0.3 },
        Work.OneTransmon).Centre);

    [Fact]
    public void ABrightQuadratureInACircuitDoesNotFold()
    {
        var program = Work.Qasm("qumode[1] m; cv_d(7,0) m[0]; float x = measure_x m[0];", Work.OneTransmon);
        var compiled = Toolchain.Compile(program, Work.OneTransmon);
        var readings = Emulator.ForFolder(compiled.Folder).Exact().Distribution;
        double mean = readings.Mean("x", x => x);

        Assert.True(compiled.Report.Verified);
        Assert.Equal(7 * Math.Sqrt(2), mean, 0.02);
        Assert.Equal(0.5, readings.Mean("x", x => (x - mean) * (x - mean)), 0.08);
    }

    [Theory]
    [InlineData(Construction.Registers, 0.0, 0.6)]
    [InlineData(Construction.Registers, Math.PI / 2, 0.6)]
    [InlineData(Construction.Semiclassical, 0.0, 0.5)]
    [InlineData(Construction.Semiclassical, -Math.PI / 2, 0.5)]
    public void AnAncillasLatticeIsCentredOnWhatItReads(Construction construction, double turn, double spacing)
    {
        // exp(−i q p) adds the mode's q to the ancilla's, which the rotation carries to the angle −turn.
        var builder = new CircuitBuilder();
        var (mode, ancilla) = (builder.AddMode("m"), builder.AddAncilla("a"));
        builder.Sum(-1, mode.Q, ancilla.P).Rotate(ancilla, turn).Measure(new Quadrature(ancilla, -turn), "x");
        var program = QcstProgram.Of(builder.Build()) with
        {
            Input = PureState.Coherent(new Complex(9, 1)),
            Construction = construction,
            Bits = 4,
            Spacing = spacing,
            Centre = [8.7 * Phasor.Of(-turn)],
        };
        var readings = Emulator.For(program).Exact().Distribution;
        var sized = Toolchain.Sized(program, target: null);

        Assert.Equal(9 * Math.Sqrt(2), readings.Mean("x", x => x), 0.01);
        Assert.InRange(SizeModel.For(sized).Judge(sized).Reported, 0, 0.01);
    }

    [Fact]
    public void AHeraldsQubitGoesOnToReadTheMode()
    {
        var program = Work.Qasm(
            "qubit[1] q; qumode[1] m; h q[0]; cv_cd(1.5,0) q[0], m[0]; h q[0]; "
                + "bit b = measure q[0]; reset q[0]; float x = measure_x m[0];",
            Work.OneTransmon);
        var results = Emulator.For(program, Work.OneTransmon).Exact().Distribution;

        // The branches |±1.5⟩ overlap by e^{−4.5}, and each has ⟨x²⟩ = 4.5 + 0.5.
        Assert.Equal((1 - Math.Exp(-4.5)) / 2, results.Mean("b", b => b), 1e-9);
        Assert.Equal(5, results.Mean("x", x => x * x), 0.15);
    }

    [Fact]
    public void AHotModeIsCountedLevelByLevel()
    {
        var builder = new CircuitBuilder();
        builder.MeasurePhotons(builder.AddMode("a"), "n");
        var program = QcstProgram.Of(builder.Build()) with { Input = NamedStates.Thermal(35) };
        Assert.Equal(35, Emulator.For(program).Exact().Distribution.Mean("n", n => n), 1e-5);
    }

    [Fact]
    public void OneOfTwoEntangledModesIsCountedInItsOwnLevels()
    {
        var builder = new CircuitBuilder();
        var (first, second) = (builder.AddMode("a"), builder.AddMode("b"));
        builder.MeasurePhotons(first, "n");
        builder.MeasurePhotons(second, "m");
        var input = new PureState([2, 3], [0, 0, 0.6, 0, new Complex(0, 0.8), 0], [0, 0]);
        var outcomes = Emulator.For(QcstProgram.Of(builder.Build()) with { Input = input }).Exact().Distribution.Outcomes
            .Where(outcome => outcome.Probability > 1e-20);
        Assert.Equal(
            [(0, 2, 0.36), (1, 1, 0.64)], outcomes.Select(o => (o.Values[0], o.Values[1], Math.Round(o.Probability, 12))));
    }

    [Theory]
    [InlineData("fock", 12)]
    [InlineData("cat", 12)]
    [InlineData("gkp", 12)]
    public void WideStatesTakeFewRoundsAndSmallDisplacements(string state, int mostMeasurements)
    {
        var input = state switch { "fock" => NamedStates.Number(15), "cat" => NamedStates.Cat(3), _ => NamedStates.Gkp(0.3, 0) };
        var sized = Toolchain.Sized(Work.Husimi(input), Work.OneTransmon);
        Assert.InRange(sized.WeakAxis!.Measurements + sized.Multiples.Length, 1, mostMeasurements);
        Assert.InRange(sized.Multiples[0] * sized.Spacing!.Value, 0, 8);
    }

    [Fact]
    public void TheTestStateReachesThreePercentWithDisplacementsBelowEight()
    {
        var compiled = Toolchain.Compile(Work.Husimi(TestStates.Paper, tolerance: 0.03), Work.OneTransmon);
        Assert.True(compiled.Report.Verified);
        Assert.InRange(compiled.Circuit.Operations.Where(op => op.Gate == Gate.Cd).Max(op => 2 * op.Alpha.Magnitude), 0, 8);
    }

    [Fact]
    public void NoPhaseIsLookedUp()
    {
        var target = Work.OneTransmon with { Timing = Work.OneTransmon.Timing with { MaxLookupBits = 0 } };
        var schedule = Pipeline.Run(Toolchain.Sized(Work.Husimi(TestStates.Paper, 0.03), target), target).Schedule;
        Assert.All(schedule.Instructions.OfType<ShiftPhase>(), shift => Assert.Null(shift.Phase.Table));
    }

    [Fact]
    public void OneTransmonCalibratesABeamSplitter()
    {
        var program = new QcstProgram(Protocol.CalibrateBeamSplitter)
        {
            Input = PureState.Coherent(3).Beside(PureState.Coherent(new Complex(0, 2))),
            Calibration = new([1.55, 0.32], [1.5708, 0.3]),
            Tolerance = 0.2,
        };
        var report = Work.Compile(program, Work.TwoCavities);
        Assert.Equal((true, 1), (report.Verified, report.Qubits));
    }
}
