using MathNet.Numerics.LinearAlgebra;

namespace Qcst.Analysis.Tests;

public class CalibrationTests
{
    private static readonly Complex Direction = new(0.8, 0.6);

    [Theory]
    [InlineData(1, 20, 0.7)]
    [InlineData(1, 1, -2)]
    [InlineData(50, 2, 3.14)]
    public void RotationIntervalsCover(int shots, double size, double theta) =>
        Trials.AssertAngleCoverage(Rotations(shots, size, theta), theta);

    [Fact]
    public void RotationErrorFallsAsOneOverTheProbe()
    {
        AssertInverse(size => Rotations(1, size, 0.7).Select(theta => theta.Value - 0.7));
        Trials.AssertErrors(Rotations(1, 10, 0.7), 0.7);
    }

    [Theory]
    [InlineData(1, 20, 1.1, 0.4)]
    [InlineData(1, 3, 4.0, -2.5)]
    [InlineData(1, 10, 0.1, 1.0)]
    [InlineData(30, 2, 1.57, 3.1)]
    public void BeamSplitterIntervalsCover(int shots, double size, double theta, double phi)
    {
        var found = BeamSplitters(shots, size, theta, phi);
        Trials.AssertCoverage(found.Select(gate => gate.Theta), theta);
        Trials.AssertAngleCoverage(found.Select(gate => gate.Phi), phi);
        Assert.InRange(found.Count(gate => !gate.Warnings.IsEmpty), 0, 1);
    }

    [Fact]
    public void AnIdleGateLiesInItsInterval()
    {
        Trials.AssertCoverage(BeamSplitters(1, 10, 0, 0).Select(gate => gate.Theta), 0);
        Trials.AssertCoverage(Squeezes(1, 10, 0, 0).Select(gate => gate.R), 0);
    }

    [Fact]
    public void BeamSplitterErrorFallsAsOneOverTheProbe()
    {
        AssertInverse(size => BeamSplitters(1, size, 1.1, 0.4).Select(gate => gate.Theta.Value - 1.1));
        AssertInverse(size => BeamSplitters(1, size, 1.1, 0.4).Select(gate => gate.Phi.Value - 0.4));
        Trials.AssertErrors(BeamSplitters(1, 10, 1.1, 0.4).Select(gate => gate.Theta), 1.1);
        Trials.AssertErrors(BeamSplitters(1, 10, 1.1, 0.4).Select(gate => gate.Phi), 0.4);
    }

    [Theory]
    [InlineData(1, 20, 0.5, 2.0)]
    [InlineData(1, 4, 0.8, -1.0)]
    [InlineData(20, 2, 0.3, 3.1)]
    [InlineData(200, 0, 0.7, 0.5)]
    public void SqueezingIntervalsCover(int shots, double size, double r, double theta)
    {
        var found = Squeezes(shots, size, r, theta);
        Trials.AssertCoverage(found.Select(gate => gate.R), r);
        Trials.AssertAngleCoverage(found.Select(gate => gate.Theta), theta);
        Trials.AssertErrors(found.Select(gate => gate.R), r);
        Assert.InRange(found.Count(gate => !gate.Warnings.IsEmpty), 0, 1);
    }

    [Fact]
    public void SqueezingErrorFallsWithShotsAndProbe()
    {
        Assert.InRange(Trials.Exponent([4, 32, 256], shots => Error(shots, 4)), -0.6, -0.4);
        Assert.InRange(Trials.Exponent([4, 12, 36], size => Error(4, size)), -1.15, -0.85);

        static double Error(int shots, double size) => Trials.Rms(Trials.Run(200, samples =>
        {
            var zeta = Complex.FromPolarCoordinates(Math.Sqrt(samples.Uniform(0, 1)), samples.Uniform(0, Math.Tau));
            return (Estimators.Squeezing(samples.SqueezedShots(shots, size, zeta.Magnitude, zeta.Phase), size).Zeta - zeta)
                .Magnitude;
        }));
    }

    [Theory]
    [InlineData(1, 0.05)]
    [InlineData(40, 0.05)]
    [InlineData(2, null)]
    [InlineData(40, null)]
    public void DisplacementIntervalsCover(int shots, double? deviation)
    {
        var found = Trials.Run(1000, samples => Estimators.Displacement(
            Samples.Table(Enumerable.Range(0, shots).Select(_ => Direction + (0.05 * Math.Sqrt(2) * samples.Noise()))), deviation)
                .Alpha);
        Trials.AssertCoverage(found.Select(alpha => alpha.Re), Direction.Real);
        Trials.AssertCoverage(found.Select(alpha => alpha.Im), Direction.Imaginary);
    }

    [Fact]
    public void AWrongProbeIsReported()
    {
        var samples = new Samples(3);
        Assert.Contains("probe", Assert.Single(Estimators.Rotation(samples.CoherentShots(1, 10), 20).Warnings));
        Assert.Contains(
            "probe", Assert.Single(Estimators.BeamSplitter(samples.CoherentShots(1, new Complex(0, 10), 0), 10, 0).Warnings));
        Assert.Contains("probe", Assert.Single(Estimators.Squeezing(samples.CoherentShots(500, 10), 20).Warnings));
    }

    private static void AssertInverse(Func<int, IEnumerable<double>> misses) =>
        Assert.InRange(Trials.Exponent([3, 10, 30], size => Trials.Rms(misses(size))), -1.15, -0.85);

    private static Estimate[] Rotations(int shots, double size, double theta) => Trials.Run(1000, samples =>
        Estimators.Rotation(
            samples.CoherentShots(shots, size * Direction * Complex.Exp(new Complex(0, -theta))), size * Direction)
            .Theta);

    private static SqueezingEstimate[] Squeezes(int shots, double size, double r, double theta) =>
        Trials.Run(600, samples =>
            Estimators.Squeezing(samples.SqueezedShots(shots, size * Direction, r, theta), size * Direction));

    /// <summary>The amplitudes evolve under the gate's one-photon Hamiltonian, here in many small steps.</summary>
    private static BeamSplitterEstimate[] BeamSplitters(int shots, double size, double theta, double phi)
    {
        const int Steps = 1 << 24;
        var hop = Complex.FromPolarCoordinates(theta / 2 / Steps, phi);
        var step = Matrix<Complex>.Build.DenseOfRowArrays(
            [1, -Complex.ImaginaryOne * hop], [-Complex.ImaginaryOne * Complex.Conjugate(hop), 1]);
        Complex[] probes = [size * Direction, size * new Complex(0.3, -0.5)];
        Complex[] outputs = [.. step.Power(Steps) * CreateVector.Dense(probes)];
        return Trials.Run(1000, samples => Estimators.BeamSplitter(samples.CoherentShots(shots, outputs), probes[0], probes[1]));
    }
}
