using Qcst.Devices;
using Qcst.Hardware;

namespace Qcst.Cli.Tests;

/// <summary>The numbers behind the report's pictures, against closed forms.</summary>
public class PlateTests
{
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
        var program = new QcstProgram(Protocol.CalibrateRotation) { Input = PureState.Coherent(6), Calibration = new([0.9], [0.8]), Bits = 3, Spacing = 0.6 };
        var path = BranchWalk.Follow(Compiled(program), preferred: 0);
        Near.Equal(6 * Phasor.Of(-0.9), path.Last(point => point.Ns <= 100).Alphas[0], 1e-6);
    }

    [Fact]
    public void EachModeGetsItsOwnHusimiFunction()
    {
        var program = new QcstProgram(Protocol.Husimi) { Input = PureState.Coherent(Alpha).Beside(PureState.Coherent(Beta)), Bits = 3, Spacing = 0.6 };
        var ideal = IdealOutcomes.For(program = program with { Window = Window.Gaussian }, program.Input!);
        var plates = OutcomePlates.Of(program, ideal, ideal).ToList();
        AssertShows(plates[0], alpha => CoherentHusimi(alpha, Alpha), 0.01);
        AssertShows(plates[1], alpha => CoherentHusimi(alpha, Beta), 0.01);
    }

    [Theory]
    [InlineData(Protocol.Husimi)]
    [InlineData(Protocol.TransferBack)]
    public void TheEmulatedMapIsTheHusimiFunction(Protocol protocol)
    {
        var plate = Assert.Single(ResultPlates.Of(Compiled(new(protocol) { Input = PureState.Coherent(Beta), Bits = 3, Spacing = 0.6 })));

        // Three bits leave an error of a few percent of the peak, 1/π.
        AssertShows(plate, alpha => CoherentHusimi(alpha, Beta), 0.02);
    }

    [Fact]
    public void ATransferShowsItsAmplitudesWithTheirPhases()
    {
        static Complex Overlap(Complex alpha) =>
            Math.Exp(-alpha.Norm() / 2) * (0.6 + (0.48 * Complex.Conjugate(alpha)) + (new Complex(0, 0.64) * Complex.Pow(Complex.Conjugate(alpha), 2) / Math.Sqrt(2)));
        var plates = ResultPlates.Of(Compiled(new(Protocol.Transfer) { Input = TestStates.Skew, Bits = 4, Spacing = 0.4 }));
        AssertShows(plates[0], alpha => Overlap(alpha).Norm() / Math.PI, 1e-3);
        AssertShows(plates[1], alpha => Overlap(alpha).Real, 1e-3);
        AssertShows(plates[2], alpha => Overlap(alpha).Imaginary, 1e-3);
    }

    private static double CoherentHusimi(Complex alpha, Complex centre) => Math.Exp(-(alpha - centre).Norm()) / Math.PI;

    private static CompiledFolder Compiled(QcstProgram program, string target = "longitudinal-12") => Toolchain.Compile(program, TargetFile.Load(target)).Folder;

    private static void AssertShows(Plate plate, Func<Complex, double> expected, double tolerance) => Assert.All(plate.Charts.Take(2), chart =>
    {
        var field = ((PlaneChart)chart).Map!.Field;
        Assert.InRange(field.Points.Zip(field.Values, (alpha, value) => Math.Abs(value - expected(alpha))).Max(), 0, tolerance);
    });
}
