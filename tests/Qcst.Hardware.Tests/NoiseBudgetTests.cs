using Qcst.Devices;

namespace Qcst.Hardware.Tests;

public class NoiseBudgetTests
{
    private static readonly Target Quiet = TargetFile.Load(Repository.PathOf("tests/reference/one-transmon.target.json"));

    [Fact]
    public void ReadoutErrorAddsItsOwnProbability()
    {
        var builder = new CircuitBuilder();
        var qubit = builder.AddQubit("q");
        builder.Ry(qubit, 2 * Math.PI / 3).Measure(qubit, "c");
        var target = Quiet with { Qubits = [Quiet.Qubits[0] with { Readout = new Readout(400, Error1: 0.2) }] };
        var noise = Toolchain.Compile(QcstProgram.Of(builder.Build()), target, new VerifyOptions { Noise = true, Shots = 8000 })
            .Report.Noise!;
        var (cause, added) = Assert.Single(noise.Causes);
        Assert.Equal("readout_error", cause);
        Assert.All([added, noise.Total], figure => Assert.Equal(0.75 * 0.2, figure.Value, 3 * figure.Uncertainty));
        Assert.InRange(noise.Total.Uncertainty, 1e-3, 1e-2);
    }

    [Fact]
    public void DephasingOfAStoredQubitFollowsItsClosedForm()
    {
        var builder = new CircuitBuilder();
        var (qubit, mode) = (builder.AddQubit("q"), builder.AddMode("cavity"));
        builder.H(qubit).Barrier().Displace(mode, 3).Barrier().UnderTest("wait", gate => gate.Rotate(mode, 0));
        var target = Quiet with { Dispersive = [], Qubits = [Quiet.Qubits[0] with { Coherence = new(null, 0.2, 0) }] };
        var report = Toolchain.Compile(QcstProgram.Of(builder.Build()), target, new VerifyOptions { Noise = true, Shots = 4000 })
            .Report;

        // The qubit is exposed from about the middle of its 24 ns pulse.
        Assert.Equal((1 - Math.Exp(-(report.DurationNs - 12) / 200)) / 2, report.Noise!.Total.Value, 0.025);
        Assert.Equal("qubit_dephasing", Assert.Single(report.Noise.Causes).Cause);
    }

    [Fact]
    public void SamplingNoiseAloneIsNotReportedAsAnError()
    {
        // Every shot is redrawn from the same 100 values, so the true distance is 0 and summing the differences would give 0.09.
        var random = new Random(3);
        var flat = new Histogram(Enumerable.Range(0, 100).Select(value => (new double[] { value }, 0.01)));
        var pairs = Enumerable.Range(0, 4000)
            .Select(_ => (new double[] { random.Next(100) }, new double[] { random.Next(100) }))
            .ToList();
        var figure = PairedShots.Distance(flat, pairs, flat);
        Assert.InRange(figure.Value, 0, 1.5 * figure.Uncertainty);
    }
}
