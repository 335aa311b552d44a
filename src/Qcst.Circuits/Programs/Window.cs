namespace Qcst.Circuits;

/// <summary>The amplitudes c_j that a register of N values starts in, where q_j = (j − (N−1)/2) λ.</summary>
public enum Window
{
    /// <summary>exp(−q_j²/2): the ancilla's vacuum, and the only window that samples Q.</summary>
    Gaussian,

    /// <summary>sin(π(j+1)/(N+1)): the sharpest reading with short tails.</summary>
    Sine,

    /// <summary>Equal amplitudes: the cheapest to prepare, with long tails.</summary>
    Uniform,
}

internal static class Windows
{
    public static string Name(this Window window) => window.ToString().ToLowerInvariant();

    public static double[] Amplitudes(this Window window, int bits, double spacing)
    {
        int size = 1 << bits;
        double[] values = [.. Enumerable.Range(0, size).Select(j => window switch
        {
            // Relative to the two middle values, so that a wide spacing cannot underflow them all.
            Window.Gaussian => Math.Exp(-(Math.Pow(j - ((size - 1) / 2.0), 2) - 0.25) * spacing * spacing / 2),
            Window.Sine => Math.Sin(Math.PI * (j + 1) / (size + 1)),
            _ => 1,
        })];
        double norm = Math.Sqrt(values.Sum(value => value * value));
        return [.. values.Select(value => value / norm)];
    }
}
