namespace Qcst.Hardware;

/// <summary>
/// An upper confidence bound on the mean of numbers in [0, 1], which assumes nothing else of their distribution. A gambler bets
/// that each falls below m. If the mean were m or more, the chance of ever multiplying the stake by 1/risk would be at most the
/// risk, by Ville's inequality. So the bound holds however often it is looked at.
/// </summary>
internal static class MeanBound
{
    private const int Halvings = 30;

    // The stake is spread over these shares of the largest bet that cannot lose it all.
    private static readonly double[] Bets = [0.03, 0.1, 0.3, 0.6, 0.95];

    public static double Upper(IReadOnlyList<double> values, double confidence)
    {
        double possible = values.Average(), excluded = 1;
        for (int halving = 0; halving < Halvings; halving++)
        {
            double mean = (possible + excluded) / 2;
            double winnings = Bets.Average(bet =>
                Math.Exp(values.Sum(value => Math.Log(1 + (bet * (mean - value) / (1 - mean))))));
            (possible, excluded) = winnings >= 1 / (1 - confidence) ? (possible, mean) : (mean, excluded);
        }

        return excluded;
    }

    /// <summary>The mean and its standard error.</summary>
    public static Sampled Estimate(IReadOnlyList<double> values)
    {
        double mean = values.Average(), squares = values.Sum(value => (value - mean) * (value - mean));
        return new(mean, Math.Sqrt(squares / (values.Count - 1) / values.Count));
    }
}
