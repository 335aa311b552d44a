using MathNet.Numerics.LinearAlgebra;

namespace Qcst.Hardware.Tests;

public class PointProtocolTests
{
    private static readonly Complex Gamma = new(0.5, -0.7);
    private static readonly ImmutableArray<Complex> Points = [0, new(0.8, -0.3), new(0.2, -0.8)];

    [Theory]
    [InlineData("weak")]
    [InlineData("strong")]
    [InlineData("positive")]
    public void TheParityOfACoherentStateIsAGaussianRoundIt(string target) => Assert.All(Means(Protocol.Wigner, target), point =>
        Assert.Equal(Math.Exp(-2 * (point.At - Gamma).Norm()), point.Mean, 0.005));

    [Theory]
    [InlineData("weak")]
    [InlineData("strong")]
    [InlineData("positive")]
    public void TheCharacteristicFunctionOfACoherentStateHasItsFringes(string target) =>
        Assert.All(Means(Protocol.Characteristic, target), point =>
        {
            var (beta, conjugate) = (point.At, Complex.Conjugate(point.At));
            var expected = Complex.Exp((beta * Complex.Conjugate(Gamma)) - (conjugate * Gamma) - (beta * conjugate / 2));
            Assert.Equal(point.Values[2] == 0 ? expected.Real : expected.Imaginary, point.Mean, 0.015);
        });

    [Theory]
    [InlineData(Protocol.Wigner)]
    [InlineData(Protocol.Characteristic)]
    public void AFarPointHoldsForEveryStateWhereChiIsLarge(Protocol protocol)
    {
        Complex far = new Complex(0.9, 1.2) * (protocol == Protocol.Wigner ? 1 : 2);
        var report = Toolchain.Compile(
            new(protocol) { MaxFock = 4, Points = [far], Tolerance = 0.01 }, ScanTargets.Strong).Report;
        Assert.True(report.Verified, report.Verdict);
    }

    [Theory]
    [InlineData(Protocol.Wigner, 2)]
    [InlineData(Protocol.Wigner, 6)]
    [InlineData(Protocol.Characteristic, 1)]
    [InlineData(Protocol.Characteristic, 6)]
    public void TheChosenPointsDetermineEveryState(Protocol protocol, int maxFock)
    {
        int levels = maxFock + 1;
        IEnumerable<double> Observable(ImmutableArray<double> values)
        {
            Complex point = new(values[0], values[1]);
            var shift = Fock.Displacement(protocol == Protocol.Wigner ? 2 * point : point, levels, levels);
            Complex Entry(int m, int n) => protocol == Protocol.Wigner ? shift[(m * levels) + n] * (n % 2 == 0 ? 1 : -1)
                : values[2] == 0 ? (shift[(m * levels) + n] + Complex.Conjugate(shift[(n * levels) + m])) / 2
                : (shift[(m * levels) + n] - Complex.Conjugate(shift[(n * levels) + m])) / new Complex(0, 2);
            return Enumerable.Range(0, levels * levels).Select(k => Entry(k / levels, k % levels))
                .Select(entry => entry.Real + entry.Imaginary);
        }

        var settings = ProgramSettings.Of(new(protocol) { MaxFock = maxFock });
        Assert.InRange(
            Matrix<double>.Build.DenseOfRows(settings.Select(setting => Observable(setting.Values))).ConditionNumber(), 1, 6);
    }

    [Fact]
    public void TooManyLevelsAreRefusedAtOnce() => Assert.Contains("limit of 2048", Assert.Throws<QcstException>(() =>
        Toolchain.Compile(new(Protocol.Wigner) { Input = PureState.Coherent(30) }, ScanTargets.Weak)).Cause);

    /// <summary>1 − 2 P(bit is 1) at each setting, as verified pulses give it.</summary>
    private static List<(ImmutableArray<double> Values, Complex At, double Mean)> Means(Protocol protocol, string target)
    {
        var program = new QcstProgram(protocol) { Input = PureState.Coherent(Gamma), Points = Points };
        var compiled = Toolchain.Compile(program, ScanTargets.Named(target));
        Assert.True(compiled.Report.Verified, compiled.Report.Verdict);
        var outcomes = Emulator.ForScan(compiled.Scan!).Exact().Distribution.Outcomes;
        return
        [
            .. outcomes.GroupBy(outcome => outcome.Values[..^1], SettingValues.Comparer).Select(setting => (
                setting.Key,
                new Complex(setting.Key[0], setting.Key[1]),
                setting.Sum(outcome => outcome.Probability * (1 - (2 * outcome.Values[^1])))
                    / setting.Sum(outcome => outcome.Probability))),
        ];
    }
}
