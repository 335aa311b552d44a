using Qcst.Circuits;
using static System.FormattableString;

namespace Qcst.Analysis;

/// <summary>
/// The pointwise way to measure Q, which is the paper's baseline: at each Padua point α, displace by −α and count how often
/// the mode is empty, then interpolate with a polynomial.
/// </summary>
public sealed class PaduaGrid
{
    private const int MostDegree = 100;

    // The degrees in Re α and Im α of each product of Chebyshev polynomials.
    private readonly (int Re, int Im)[] terms;
    private readonly double[] weights;

    /// <summary>The points for polynomials up to a total degree, on the square between ±halfWidth. Degree 32 has 561.</summary>
    /// <exception cref="QcstException">The degree is not 1 to 100, or the width is not positive.</exception>
    public PaduaGrid(int degree, double halfWidth)
    {
        if (degree is < 1 or > MostDegree || halfWidth is not (> 0 and < 1e6))
        {
            throw new QcstException(
                "the Padua grid has no usable size", Invariant($"Give a positive width and a degree from 1 to {MostDegree}."));
        }

        (Degree, HalfWidth) = (degree, halfWidth);
        var nodes = (from j in Enumerable.Range(0, degree + 1)
                     from k in Enumerable.Range(0, degree + 2)
                     where (j + k) % 2 == 0
                     select (J: j, K: k)).ToList();
        Points = [.. nodes.Select(node =>
            halfWidth * new Complex(double.CosPi((double)node.J / degree), double.CosPi(node.K / (degree + 1.0))))];

        // The cubature weight is halved for each edge that a point lies on.
        weights = [.. nodes.Select(node =>
            (node.J % degree == 0 ? 1 : 2) * (node.K % (degree + 1) == 0 ? 0.5 : 1) / (degree * (degree + 1)))];
        terms = [.. Enumerable.Range(0, degree + 1)
            .SelectMany(re => Enumerable.Range(0, degree + 1 - re).Select(im => (re, im)))];
    }

    /// <summary>The total degree of the interpolating polynomial.</summary>
    public int Degree { get; }

    /// <summary>Half the side of the square.</summary>
    public double HalfWidth { get; }

    /// <summary>Where to measure.</summary>
    public ImmutableArray<Complex> Points { get; }

    /// <summary>The polynomial that takes these values at <see cref="Points"/>. It is 0 outside the square.</summary>
    /// <exception cref="QcstException">There is not one finite value for each point.</exception>
    public Func<Complex, double> Interpolate(IReadOnlyList<double> values)
    {
        Check(values, double.IsFinite, "a finite value");
        double[] coefficients = new double[terms.Length];
        for (int k = 0; k < Points.Length; k++)
        {
            Lanes.Add(coefficients, values[k], Lagrange(k));
        }

        return alpha => Lanes.Dot(coefficients, Basis(alpha));
    }

    /// <summary>Q at one α, with the error that counting gives it. The polynomial's own error is not included.</summary>
    /// <param name="alpha">Where.</param>
    /// <param name="emptyCounts">For each point, how many shots found the vacuum.</param>
    /// <param name="shots">The number of shots at each point.</param>
    /// <exception cref="QcstException">There is not one count from 0 to <paramref name="shots"/> for each point.</exception>
    public Estimate Husimi(Complex alpha, IReadOnlyList<double> emptyCounts, int shots)
    {
        Check(emptyCounts, count => shots > 1 && count >= 0 && count <= shots, "a count of its two or more shots");
        double[] basis = Basis(alpha);
        double value = 0, variance = 0;
        for (int k = 0; k < Points.Length; k++)
        {
            double share = Lanes.Dot(Lagrange(k), basis) / Math.PI, fraction = emptyCounts[k] / shots;
            value += share * fraction;
            variance += share * share * fraction * (1 - fraction) / (shots - 1);
        }

        return Estimate.Around(value, Math.Sqrt(variance));
    }

    private void Check(IReadOnlyList<double> values, Func<double, bool> valid, string wanted)
    {
        ArgumentNullException.ThrowIfNull(values);
        if (values.Count != Points.Length || !values.All(valid))
        {
            throw new QcstException(
                Invariant($"each of the {Points.Length} Padua points needs {wanted}"), "Give them in the points' order.");
        }
    }

    /// <summary>The coefficients of the polynomial that is 1 at one point and 0 at the others.</summary>
    private double[] Lagrange(int point)
    {
        double[] coefficients = [.. Basis(Points[point]).Select(value => weights[point] * value)];

        // The cubature counts the square of the last term, of full degree in Re α, twice.
        coefficients[^1] /= 2;
        return coefficients;
    }

    private double[] Basis(Complex alpha)
    {
        double[] re = Chebyshev(alpha.Real), im = Chebyshev(alpha.Imaginary);
        return Array.ConvertAll(terms, term => re[term.Re] * im[term.Im]);
    }

    /// <summary>The orthonormal Chebyshev polynomials of one axis.</summary>
    private double[] Chebyshev(double x)
    {
        double angle = Math.Acos(x / HalfWidth);
        return [.. Enumerable.Range(0, Degree + 1)
            .Select(k => Math.Abs(x) > HalfWidth ? 0 : k == 0 ? 1 : Math.Sqrt(2) * Math.Cos(k * angle))];
    }
}
