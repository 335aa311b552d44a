namespace Qcst.Circuits;

/// <summary>Functions of the Fock basis, by recurrences that neither overflow nor lose accuracy at high levels.</summary>
internal static class Fock
{
    // Recurrences start from e^{-x²/2}, which underflows far out, so they run on rescaled values and carry a logarithm.
    private const double Rescale = 1e100;
    private static readonly double LogRescale = Math.Log(Rescale);

    /// <summary>Fills <paramref name="values"/> with the wavefunctions ⟨q = x|n⟩ for n = 0, 1, ...</summary>
    public static void Hermite(double x, Span<double> values)
    {
        double logScale = (-x * x / 2) - (Math.Log(Math.PI) / 4);
        double scale = Math.Exp(logScale), previous = 0, current = 1;
        for (int n = 0; n < values.Length; n++)
        {
            values[n] = current * scale;
            (previous, current) = (current, (Math.Sqrt(2.0 / (n + 1)) * x * current) - (Math.Sqrt(n / (n + 1.0)) * previous));
            if (Math.Abs(current) > Rescale)
            {
                (previous, current, logScale) = (previous / Rescale, current / Rescale, logScale + LogRescale);
                scale = Math.Exp(logScale);
            }
        }
    }

    /// <summary>Fills <paramref name="amplitudes"/> with ⟨n|α⟩ for n = 0, 1, ...</summary>
    public static void Coherent(Complex alpha, Span<Complex> amplitudes)
    {
        double logScale = -alpha.Norm() / 2, scale = Math.Exp(logScale);
        Complex current = 1;
        for (int n = 0; n < amplitudes.Length; n++)
        {
            amplitudes[n] = current * scale;
            current *= alpha / Math.Sqrt(n + 1);
            if (current.Norm() > Rescale * Rescale)
            {
                (current, logScale) = (current / Rescale, logScale + LogRescale);
                scale = Math.Exp(logScale);
            }
        }
    }

    /// <summary>The exact elements ⟨m|D(α)|n⟩, row by row. The block is not unitary: what leaves it shows as lost norm.</summary>
    public static Complex[] Displacement(Complex alpha, int rows, int columns)
    {
        var matrix = new Complex[checked(rows * columns)];
        double x = alpha.Norm(), logStart = -x / 2;
        for (int k = 0; k < Math.Max(rows, columns); k++)
        {
            // Diagonal k holds the normalised Laguerre functions √(n!/(n+k)!) x^{k/2} e^{-x/2} L_n^k(x).
            Complex below = Phasor.Of(k * alpha.Phase), above = (k % 2 == 0 ? 1 : -1) * Complex.Conjugate(below);
            int length = Math.Max(Math.Min(rows - k, columns), Math.Min(rows, columns - k));
            double logScale = logStart, scale = Math.Exp(logScale), previous = 0, current = 1;
            for (int n = 0; n < length; n++)
            {
                if (n + k < rows && n < columns)
                {
                    matrix[((n + k) * columns) + n] = current * scale * below;
                }

                if (n < rows && n + k < columns)
                {
                    matrix[(n * columns) + n + k] = current * scale * above;
                }

                double next = (((2 * n) + k + 1 - x) * current) - (Math.Sqrt((double)n * (n + k)) * previous);
                (previous, current) = (current, next / Math.Sqrt((n + 1.0) * (n + k + 1)));
                if (Math.Abs(current) > Rescale)
                {
                    (previous, current, logScale) = (previous / Rescale, current / Rescale, logScale + LogRescale);
                    scale = Math.Exp(logScale);
                }
            }

            logStart += Math.Log(x / (k + 1)) / 2;
        }

        return matrix;
    }

    /// <summary>
    /// Enough levels to hold any state of <paramref name="levels"/> levels after a displacement, to about 1e-16 in weight.
    /// </summary>
    public static int LevelsAfter(double displacement, int levels)
    {
        double radius = Math.Sqrt(levels) + displacement;
        return displacement == 0 ? levels : (int)Math.Min((radius * radius) + (8 * radius) + 12, int.MaxValue);
    }
}
