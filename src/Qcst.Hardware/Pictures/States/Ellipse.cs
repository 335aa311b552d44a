using Qcst.Analysis;
using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>A normal distribution of α, by its mean and the covariance of Re α and Im α.</summary>
internal sealed record Ellipse(Complex Centre, double ReRe = 0.5, double ImIm = 0.5, double ReIm = 0)
{
    private const int Corners = 96;

    /// <summary>The curve that holds 95% of it.</summary>
    public IEnumerable<Complex> Outline => Enumerable.Range(0, Corners + 1).Select(corner =>
    {
        var circle = Estimate.PlaneZ * Phasor.Of(corner * Math.Tau / Corners);
        double across = Math.Sqrt(ReRe), lean = across > 0 ? ReIm / across : 0, up = Math.Sqrt(Math.Max(0, ImIm - (lean * lean)));
        return Centre + new Complex(across * circle.Real, (lean * circle.Real) + (up * circle.Imaginary));
    });
}
