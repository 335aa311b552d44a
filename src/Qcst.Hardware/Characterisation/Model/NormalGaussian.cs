using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>The operator :exp(u a†a + v a† + w a + c):, with every a† to the left.</summary>
/// <param name="Number">u.</param>
/// <param name="Raising">v.</param>
/// <param name="Lowering">w.</param>
/// <param name="Constant">c.</param>
internal readonly record struct NormalGaussian(Complex Number, Complex Raising, Complex Lowering, Complex Constant)
{
    private const int MostTerms = 24;
    private const double SmallestRoot = 1e-6, LargestRoot = 300, NegligibleNorm = 1e-16;

    /// <summary>
    /// Its mean. With g = 1/(1 − su), harmonic m of the state gives ⟨aᵐ⟩ g (gw)ᵐ Fₘ(g²vwz) exp(g(uz + svw) + c), where
    /// Fₘ(y) = Iₘ(2√y)/√yᵐ. The harmonics differ little in z, and Fₘ′ = Fₘ₊₁, so one row of Bessel functions serves them all.
    /// </summary>
    public Complex MeanIn(HeldCavity cavity)
    {
        var product = Raising * Lowering;
        var root = Complex.Sqrt(product * cavity[0].Intensity);
        root = root.Magnitude < SmallestRoot ? SmallestRoot : root;
        if (!(root.Magnitude < LargestRoot))
        {
            return double.NaN;
        }

        int last = (int)((2 * root.Magnitude) + (4 * Math.Cbrt(2 * root.Magnitude)) + 4);
        var bessel = ScaledBessel(2 * root, last + MostTerms);
        Complex overRoot = 1 / root, sum = 0;
        foreach (bool mirrored in (ReadOnlySpan<bool>)[false, true])
        {
            Complex step = (mirrored ? Raising : Lowering) * cavity.Radius * overRoot, power = mirrored ? step : 1;
            for (int m = mirrored ? 1 : 0; m <= last; m++, power *= step)
            {
                var (weight, z, s) = cavity[m];
                if (mirrored)
                {
                    (weight, z, s) = (Complex.Conjugate(weight), Complex.Conjugate(z), Complex.Conjugate(s));
                }

                // su stays under 0.01, so g is e^{su} to a part in 10⁴, and its power joins the exponent.
                Complex small = s * Number, g = 1 + (small * (1 + small));
                var exponent = (g * ((Number * z) + (s * product))) + ((m + 1) * small) + Constant + (2 * root);
                sum += weight * power * Complex.Exp(exponent) * Shifted(bessel, m, (g * g * product * z * overRoot) - root);
            }
        }

        return sum;
    }

    /// <summary>The sum over j of εʲ Iₘ₊ⱼ / j!.</summary>
    private static Complex Shifted(Complex[] bessel, int m, Complex shift)
    {
        Complex sum = 0, term = 1;
        for (int j = 0; j < MostTerms && term.Norm() > NegligibleNorm; j++)
        {
            sum += term * bessel[m + j];
            term *= shift * (1.0 / (j + 1));
        }

        return sum;
    }

    /// <summary>e⁻ˣ Iₘ(x) for Re x ≥ 0, by the ratios' downward recurrence and the sum I₀ + 2I₁ + 2I₂ + … = eˣ.</summary>
    private static Complex[] ScaledBessel(Complex x, int count)
    {
        var values = new Complex[count + 1];
        for (int m = count - 1; m > 0; m--)
        {
            values[m] = x / ((2 * m) + (x * values[m + 1]));
        }

        Complex total = values[0] = 1;
        for (int m = 1; m < count; m++)
        {
            values[m] *= values[m - 1];
            total += 2 * values[m];
        }

        var scale = 1 / total;
        return Array.ConvertAll(values, value => value * scale);
    }
}
