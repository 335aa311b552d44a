using Qcst.Analysis;
using Qcst.Hardware;

namespace Qcst.Cli.Tests;

public class EstimatePlotTests
{
    [Theory]
    [InlineData("state", "husimi.json", "Wigner function")]
    [InlineData("gaussian", "husimi.json", "fit: 95% of shots")]
    [InlineData("coherent", "calibrate-beam-splitter.json", "Mode 2: 300 shots")]
    [InlineData("displacement", "calibrate-displacement.json", "300 shots")]
    public void EachKindOfEstimateIsDrawn(string estimator, string example, string label)
    {
        using var scratch = new ScratchFolder();
        var (shots, plot) = (scratch.PathOf("shots.csv"), scratch.PathOf("plot.svg"));
        Tool.Succeed("run", Tool.Example(example), "--bits", "4", "--spacing", "0.42", "--shots", "300", "--out", shots);
        Assert.NotEmpty(Tool.Succeed("estimate", estimator, shots, "--plot", plot, "--json").Json);
        Assert.Contains(label, SvgText.Labels(File.ReadAllText(plot)));
        Tool.Run("estimate", estimator, shots, "--plot", shots).AssertRefused("--plot", ".svg");
    }

    [Fact]
    public void TheEllipseOfASqueezeIsThatOfItsShotsAndHolds95PercentOfThem()
    {
        var probe = new Complex(2, 1);
        var program = Trials.OnRegisters(Protocol.CalibrateSqueezing, PureState.Coherent(probe), bits: 5, spacing: 0.24) with
        {
            Calibration = new([0.7, 1.1], [0.7, 1.1]),
        };
        var emulator = Emulator.For(program);
        var shots = ShotTable.From(emulator.Outputs, emulator.Shots(20_000, seed: 1));
        var ofGate = SamplePlot.Fitted(Estimators.Squeezing(shots, probe), [probe])[0];
        var ofMoments = SamplePlot.Fitted(Estimators.Gaussian(shots), [])[0];
        Assert.All(ofGate.Outline.Zip(ofMoments.Outline), pair => Near.Equal(pair.First, pair.Second, 0.06));

        // The outline runs anticlockwise, so a point inside is to the left of every edge.
        var edges = ofGate.Outline.Zip(ofGate.Outline.Skip(1)).ToList();
        bool Inside(Complex alpha) => edges.TrueForAll(edge => ((alpha - edge.First) / (edge.Second - edge.First)).Imaginary > 0);
        Assert.InRange(
            shots.Columns[0].Zip(shots.Columns[1], (re, im) => new Complex(re, im)).Count(Inside) / 20_000.0,
            0.94,
            0.96);
    }
}
