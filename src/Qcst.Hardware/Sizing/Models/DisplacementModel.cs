using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Holds every window to the Gaussian of the wanted deviation, on a lattice finer than its own.</summary>
internal sealed class DisplacementModel : SizeModel
{
    public override SizeError Judge(QcstProgram sized)
    {
        var gaussian = sized with { Window = Window.Gaussian };
        var axis = new OutputAxis("", 0, Math.PI / sized.Spacing!.Value, 4 << sized.Bits!.Value);
        double[] Weights(Func<double, double> density) => [.. axis.Values.Select(value => axis.Step * density(value))];
        double error = LatticeWeights.JointDistance(sized.Calibration!.Actual.Select(truth => new LatticeWeights(
            Weights(value => DisplacementCalibration.WindowResponse(sized, value - truth)),
            Weights(value => DisplacementCalibration.Response(gaussian, value - truth)))));
        return new(error, error);
    }
}
