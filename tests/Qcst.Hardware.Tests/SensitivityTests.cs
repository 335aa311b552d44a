using Qcst.Devices;

namespace Qcst.Hardware.Tests;

public class SensitivityTests
{
    private const string QubitDrive = "channels[1].full_scale_hz";

    private static readonly Target Device = ScanTargets.Weak;
    private static readonly VerifyOptions Asked = new() { Sensitivity = Effort.Always };

    [Theory]
    [InlineData(Math.PI / 2, true)]
    [InlineData(Math.PI, true)]
    [InlineData(Math.PI, false)]
    public void ADriveMustBeKnownAsItsRotationSays(double angle, bool measures)
    {
        // A drive that is off by the share ε turns by θ(1 + ε). After a quarter turn P(1) moves by sin(θε)/2, and after a half
        // turn by sin²(θε/2), which is also the infidelity.
        double slip = angle < Math.PI ? Math.Asin(2 * 0.02) : 2 * Math.Asin(Math.Sqrt(0.02));
        var figure = Rotation(angle, measures, Device).Sensitivity!.Figures.Single(found => found.Path == QubitDrive);
        Assert.Equal(1, figure.Allowed / Device.Channels[1].FullScaleHz / (slip / angle), 0.03);
    }

    [Fact]
    public void AnUncertainDriveGivesItsErrorAndANote()
    {
        var uncertain =
            Device with { Uncertainties = Device.Uncertainties.Add(QubitDrive, 0.05 * Device.Channels[1].FullScaleHz) };
        var report = Rotation(Math.PI / 2, measures: true, uncertain);
        double expected = Math.Sin(0.05 * Math.PI / 2) / 2;
        Assert.Equal(expected, report.Sensitivity!.Expected!.Total, 1e-3);
        Assert.Equal(
            expected, report.Sensitivity.Figures.Single(found => found.Path == QubitDrive).ErrorAtUncertainty!.Value, 2e-3);
        Assert.Contains(report.Notes, note => note.Contains("above the tolerance"));
        Assert.True(report.Verified);
    }

    [Fact]
    public void ADeviceOffByWhatIsAllowedIsAtTheTolerance()
    {
        var program = new QcstProgram(Protocol.Quadrature)
        {
            Input = TestStates.Skew,
            Angle = 0.7,
            Bits = 3,
            Spacing = 0.7,
            Window = Window.Uniform,
            Tolerance = 0.3,
            PulseTolerance = 0.03,
        };
        var compiled = Toolchain.Compile(program, Device, Asked);
        var figures = compiled.Report.Sensitivity!.Figures.Where(figure => !figure.HoldsBeyond).ToList();
        var gates = Outcomes(new() { Level = Level.Gate });
        Assert.Contains(figures, figure => figure.Path == "dispersive[0].chi_prime_hz");
        Assert.All(
            figures, figure => Assert.InRange(Math.Max(PulseError(figure, -1), PulseError(figure, +1)), 0.8 * 0.03, 1.2 * 0.03));

        double PulseError(FigureSensitivity figure, int sign)
        {
            var truth =
                TargetFigures.Set(Device, figure.Path, TargetFigures.Get(Device, figure.Path)!.Value + (sign * figure.Allowed));
            var played = Outcomes(new() { Device = truth });
            return gates.Zip(played, (a, b) => Math.Abs(a.Probability - b.Probability)).Sum() / 2;
        }

        ImmutableArray<Outcome> Outcomes(RunOptions options) =>
            Experiments.Of([program], options with { Target = Device }).Exact().Distribution.Outcomes;
    }

    [Fact]
    public void AFewDevicesCarryTheVarianceOfCorrelatedFigures()
    {
        string[] paths = ["modes[0].kerr_hz", "dispersive[0].chi_prime_hz"];
        var uncertain = Device with
        {
            Uncertainties = Device.Uncertainties.Add(paths[0], 3).Add(paths[1], 2),
            Correlations = new([.. paths], [[1, -0.5], [-0.5, 1]]),
        };
        double Sum(Target device) => paths.Sum(path => TargetFigures.Get(device, path)!.Value);
        double variance = UncertainDevices.Of(uncertain, most: 8, withNoise: false)
            .Sum(pair => pair.Weight * Math.Pow(Sum(pair.Device) - Sum(Device), 2));
        Assert.Equal(9 + 4 - 6, variance, 1e-6);
    }

    private static Report Rotation(double angle, bool measures, Target target)
    {
        var builder = new CircuitBuilder();
        var qubit = builder.AddQubit("q");
        builder.Rx(qubit, angle);
        if (measures)
        {
            builder.Measure(qubit, "b");
        }

        return Toolchain.Compile(QcstProgram.Of(builder.Build()) with { Tolerance = 0.02 }, target, Asked).Report;
    }
}
