namespace Qcst.Circuits;

/// <summary>A calibration that sends a coherent probe through the gate under test, and samples its Q function.</summary>
internal abstract class ProbeCalibration : HusimiProtocol
{
    public override ImmutableArray<string> Keys => ["dither", "gate", "expected", "slot_ns"];

    public override ProgramFault? Fault(QcstProgram program) => UnderTest!.Fault(program, needsProbe: true);

    public override Complex[] ExpectedCentres(QcstProgram program) =>
        After(program.Calibration!.Expected, [.. Enumerable.Range(0, program.Modes).Select(program.Input!.MeanAmplitude)]);

    public override Complex[] StartingCentres(QcstProgram program) => ExpectedCentres(program);

    /// <summary>⟨a⟩ of each mode after the gate with these arguments, given ⟨a⟩ before it.</summary>
    public abstract Complex[] After(ImmutableArray<double> gate, Complex[] probes);
}

/// <inheritdoc cref="Protocol.CalibrateRotation"/>
internal sealed class RotationCalibration : ProbeCalibration
{
    public override Protocol Protocol => Protocol.CalibrateRotation;

    public override TestedGate UnderTest { get; } = new(Gate.Rotate, ["theta"]);

    public override Complex[] After(ImmutableArray<double> gate, Complex[] probes) => [probes[0] * Phasor.Of(-gate[0])];
}

/// <inheritdoc cref="Protocol.CalibrateSqueezing"/>
internal sealed class SqueezingCalibration : ProbeCalibration
{
    public override Protocol Protocol => Protocol.CalibrateSqueezing;

    public override TestedGate UnderTest { get; } = new(Gate.Squeeze, ["r", "theta"], Limit: 2);

    public override Complex[] After(ImmutableArray<double> gate, Complex[] probes) =>
        [(probes[0] * Math.Cosh(gate[0])) - (Complex.Conjugate(probes[0]) * Phasor.Of(gate[1]) * Math.Sinh(gate[0]))];
}

/// <inheritdoc cref="Protocol.CalibrateBeamSplitter"/>
internal sealed class BeamSplitterCalibration : ProbeCalibration
{
    public override Protocol Protocol => Protocol.CalibrateBeamSplitter;

    public override TestedGate UnderTest { get; } = new(Gate.BeamSplitter, ["theta", "phi"]);

    public override Complex[] After(ImmutableArray<double> gate, Complex[] probes)
    {
        double kept = Math.Cos(gate[0] / 2);
        var crossed = -Complex.ImaginaryOne * Math.Sin(gate[0] / 2);
        return
        [
            (kept * probes[0]) + (crossed * Phasor.Of(gate[1]) * probes[1]),
            (kept * probes[1]) + (crossed * Phasor.Of(-gate[1]) * probes[0]),
        ];
    }
}
