namespace Qcst.Circuits;

internal static class Phasor
{
    /// <summary>e^{i·angle}.</summary>
    public static Complex Of(double angle)
    {
        var (sin, cos) = Math.SinCos(angle);
        return new Complex(cos, sin);
    }

    /// <summary>|z|², without the square root that <see cref="Complex.Magnitude"/> takes.</summary>
    public static double Norm(this Complex z) => (z.Real * z.Real) + (z.Imaginary * z.Imaginary);
}
