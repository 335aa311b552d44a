using Qcst.Devices;
using Qcst.Emulation;

namespace Qcst.Compiler.Tests;

public class RoutedPulseTests
{
    [Fact]
    public void OptimisingTheFourBitHusimiScheduleSavesTwoFifthsOfItAndTheCostModelKnowsItsLength()
    {
        var target = TargetFile.Load("dispersive-register");
        double Length(bool optimise)
        {
            var native = Pipeline.Gates(Sketch.Transform(4, 0.38, measured: true), target, optimise, 0)[^1].Circuit;
            double nanoseconds = PulseCompiler.Compile(native, target).Duration * target.Timing.SampleNs;
            Assert.InRange(DurationEstimate.After(native, target).Total, 0.8 * nanoseconds, 1.2 * nanoseconds);
            return nanoseconds;
        }

        Assert.InRange(Length(optimise: true) / Length(optimise: false), 0, 0.6);
    }

    [Fact]
    public void ARoutedThreeBitTransferSurvivesAsPulses()
    {
        var target = TargetFile.Load("dispersive-register");
        var circuit = Sketch.Transform(3, 0.55, measured: false);
        var routed = Pipeline.Gates(circuit, target, optimise: true, 0)[^1];
        var played = new PulseEmulator(PulseCompiler.Compile(routed.Circuit, target), target).FinalState(TestStates.Paper);
        Assert.InRange(
            1 - GateEmulator.FinalState(circuit, TestStates.Paper).ToJointState().Fidelity(played, routed.Places),
            0,
            0.02);
    }
}
