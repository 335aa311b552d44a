namespace Qcst.Emulation;

/// <summary>A few histories of a mode's random turn through a link, whose means and covariances are those of the noise.</summary>
internal static class JitterRule
{
    private const int Histories = 8, Harmonics = 6;

    /// <summary>Each history's weight, and its angle after each share of the link's time.</summary>
    /// <param name="blur">The variance of a turn at the start.</param>
    /// <param name="white">The variance that white noise gathers over the link.</param>
    /// <param name="isDriven">Whether the mode is driven. If it is not, only the whole angle matters.</param>
    /// <param name="sign">Reverses the histories, so that the odd moments of successive links cancel.</param>
    public static (double Weight, Func<double, double> Angle)[] For(double blur, double white, bool isDriven, int sign)
    {
        if (!isDriven)
        {
            double deviation = Math.Sqrt(blur + white);
            return [.. GaussRules.Normal(deviation < 0.15 ? 3 : 9)
                .Select(node => (node.Weight, (Func<double, double>)(_ => node.Point * deviation)))];
        }

        // Brownian motion is a sine series with independent coefficients. They take the signs of a Hadamard matrix.
        double Angle(int history, double share)
        {
            int Sign(int column) => sign * (1 - (2 * (BitOperations.PopCount((uint)(history & column)) & 1)));
            double walk = Sign(1) * share;
            for (int k = 1; k < Harmonics; k++)
            {
                walk += Sign(k + 1) * Math.Sqrt(2) * double.SinPi(k * share) / (k * Math.PI);
            }

            return (Math.Sqrt(white) * walk) + (Sign(Histories - 1) * Math.Sqrt(blur));
        }

        return [.. Enumerable.Range(0, Histories)
            .Select(k => (1.0 / Histories, (Func<double, double>)(share => Angle(k, share))))];
    }
}
