using Qcst.Devices;
using Qcst.Hardware;

namespace Qcst.Cli.Tests;

/// <summary>The numbers behind the report's pictures, against closed forms.</summary>
public class PlateTests
{
    // Registers of three bits miss Q by a few percent of its peak, 1/π.
    private const double ThreeBitError = 0.02;

    private static readonly Complex Alpha = new(0.9, -0.5), Beta = new(-0.4, 0.7);

    [Theory]
    [InlineData("sivak-2023")]
    [InlineData("longitudinal-12")]
    public void TheBranchesOfAConditionalDisplacementEndOnEitherSide(string target)
    {
        Complex[] Ends(Gate first)
        {
            var builder = new CircuitBuilder();
            var (mode, qubit) = (builder.AddMode("cavity"), builder.AddQubit("q"));
            var circuit = builder.Add(Operation.On(first, qubit)).Barrier().Cd(qubit, mode, Alpha).Rotate(mode, 0.6).Build();
            var folder = Compiled(QcstProgram.Of(circuit) with { Input = PureState.Coherent(Beta) }, target);
            return [.. Enumerable.Range(0, 2).Select(level => BranchWalk.Follow(folder, level)[^1].Alphas[0] * Phasor.Of(0.6))];
        }

        Assert.All(Ends(Gate.X), end => Near.Equal(Beta - Alpha, end, 0.01));
        var split = Ends(Gate.H);
        Near.Equal(Beta + Alpha, split[0], 0.01);
        Near.Equal(Beta - Alpha, split[1], 0.01);
    }

    [Fact]
    public void ThePathGoesThroughTheGateUnderTest()
    {
        var program = new QcstProgram(Protocol.CalibrateRotation)
        {
            Input = PureState.Coherent(6),
            Calibration = new([0.9], [0.8]),
            Bits = 3,
            Spacing = 0.6,
        };
        var path = BranchWalk.Follow(Compiled(program), preferred: 0);
        Near.Equal(6 * Phasor.Of(-0.9), path.Last(point => point.Ns <= 100).Alphas[0], 1e-6);
    }

    [Fact]
    public void EachModeGetsItsOwnHusimiFunction()
    {
        var program = new QcstProgram(Protocol.Husimi)
        {
            Input = PureState.Coherent(Alpha).Beside(PureState.Coherent(Beta)),
            Bits = 3,
            Spacing = 0.6,
        };
        var plates = ResultPlates.Of(Compiled(program, "two-cavity"));
        AssertShows(plates[0], alpha => CoherentHusimi(alpha, Alpha), ThreeBitError);
        AssertShows(plates[1], alpha => CoherentHusimi(alpha, Beta), ThreeBitError);
    }

    [Theory]
    [InlineData(Protocol.Husimi)]
    [InlineData(Protocol.TransferBack)]
    public void TheEmulatedMapIsTheHusimiFunction(Protocol protocol)
    {
        var plate = Assert.Single(
            ResultPlates.Of(Compiled(new(protocol) { Input = PureState.Coherent(Beta), Bits = 3, Spacing = 0.6 })));
        AssertShows(plate, alpha => CoherentHusimi(alpha, Beta), ThreeBitError);
    }

    [Fact]
    public void AQuadratureIsDrawnAsADensityOverTheSmoothIdealOne()
    {
        var program = new QcstProgram(Protocol.Quadrature)
        {
            Input = PureState.Coherent(Alpha),
            Angle = 0.7,
            Bits = 5,
            Spacing = 0.5,
        };
        var chart = (LineChart)Assert.Single(ResultPlates.Of(Compiled(program))).Charts[0];
        double mean = Math.Sqrt(2) * (Alpha * Phasor.Of(-0.7)).Real;
        Assert.Equal([32, 256], chart.Curves.Select(curve => curve.Points.Length));
        Assert.All(chart.Curves.SelectMany(curve => curve.Points), point =>
            Assert.Equal(Math.Exp(-Math.Pow(point.X - mean, 2)) / Math.Sqrt(Math.PI), point.Y, 0.02));
    }

    [Fact]
    public void ATransferShowsItsAmplitudesWithTheirPhases()
    {
        static Complex Overlap(Complex alpha)
        {
            var bra = Complex.Conjugate(alpha);
            return Math.Exp(-alpha.Norm() / 2) * (0.6 + (0.48 * bra) + (new Complex(0, 0.64) * bra * bra / Math.Sqrt(2)));
        }

        var plates = ResultPlates.Of(Compiled(new(Protocol.Transfer) { Input = TestStates.Skew, Bits = 4, Spacing = 0.4 }));
        AssertShows(plates[0], alpha => Overlap(alpha).Norm() / Math.PI, 1e-3);
        AssertShows(plates[1], alpha => Overlap(alpha).Real, 1e-3);
        AssertShows(plates[2], alpha => Overlap(alpha).Imaginary, 1e-3);
    }

    /// <summary>Loss alone takes |α⟩ to |α e^{−t/2T₁}⟩.</summary>
    [Fact]
    public void TheNoisyMapShowsTheModesDecay()
    {
        var builder = new CircuitBuilder();
        var circuit = builder.Wait(2000, [], [builder.AddMode("cavity")]).Build();
        var target = TargetFile.Load("longitudinal-12");
        var lossy = target with { Modes = [target.Modes[0] with { Coherence = new() { T1Us = 4 } }] };
        var folder = Toolchain.Compile(QcstProgram.Of(circuit) with { Input = PureState.Coherent(Alpha) }, lossy).Folder;
        var field = ((PlaneChart)ResultPlates.Of(folder, noisyShots: 20).Single().Charts[0]).Map!.Field;
        Assert.All(field.Points.Zip(field.Values), point =>
            Assert.Equal(CoherentHusimi(point.First, Alpha * Math.Exp(-0.25)), point.Second, 1e-3));
    }

    [Fact]
    public void EachRoundIsDrawnWithItsOwnSplit()
    {
        var builder = new CircuitBuilder();
        var (mode, qubit) = (builder.AddMode("cavity"), builder.AddQubit("q"));
        builder.H(qubit).Cd(qubit, mode, new Complex(0.3, 0.4)).H(qubit).Measure(qubit, "a");
        builder.Reset(qubit).H(qubit).Cd(qubit, mode, -0.2).H(qubit).Measure(qubit, "b");
        var rounds = PathPlates.Of(Compiled(QcstProgram.Of(builder.Build()), "sivak-2023")).Last().Charts;
        Assert.Equal(["a: ends 1.00 apart", "b: ends 0.40 apart"], rounds.Select(chart => chart.Title));
    }

    private static double CoherentHusimi(Complex alpha, Complex centre) => Math.Exp(-(alpha - centre).Norm()) / Math.PI;

    private static CompiledFolder Compiled(QcstProgram program, string target = "longitudinal-12") =>
        Toolchain.Compile(program, TargetFile.Load(target)).Folder;

    private static void AssertShows(Plate plate, Func<Complex, double> expected, double tolerance)
    {
        foreach (var field in plate.Charts.Take(2).Select(chart => ((PlaneChart)chart).Map!.Field))
        {
            Assert.InRange(
                field.Points.Zip(field.Values, (alpha, value) => Math.Abs(value - expected(alpha))).Max(),
                0,
                tolerance);
        }
    }
}
