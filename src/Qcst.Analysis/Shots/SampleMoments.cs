namespace Qcst.Analysis;

/// <summary>The mean and the scatter of weighted rows.</summary>
internal sealed class SampleMoments
{
    private readonly ImmutableArray<double>[] columns;
    private readonly double[] weights;

    public SampleMoments(ImmutableArray<double>[] columns, CheckedShots shots)
    {
        (this.columns, weights, Shots) = (columns, shots.Weights, shots.Shots);
        Mean = [.. columns.Select(column => Sum(row => column[row]) / Shots)];
    }

    public double Shots { get; }

    public double[] Mean { get; }

    /// <summary>The sum over shots of the product of two columns' deviations from their means.</summary>
    public double Scatter(int a, int b) => Sum(row => (columns[a][row] - Mean[a]) * (columns[b][row] - Mean[b]));

    /// <summary>The unbiased covariance of two columns.</summary>
    public double Covariance(int a, int b) => Scatter(a, b) / (Shots - 1);

    /// <summary>The mean of a column, with the error that its own scatter shows.</summary>
    public Estimate MeanOf(int a) =>
        Estimate.Around(Mean[a], Math.Sqrt(Covariance(a, a) / Shots), Estimate.StudentQuantile(Shots - 1));

    /// <summary>A moment of a column that has been shifted and scaled to mean 0 and variance 1.</summary>
    public double Standardised(int a, int power) =>
        Sum(row => Math.Pow(columns[a][row] - Mean[a], power)) / Shots / Math.Pow(Scatter(a, a) / Shots, power / 2.0);

    public Complex Amplitude(int mode) => new(Mean[2 * mode], Mean[(2 * mode) + 1]);

    private double Sum(Func<int, double> term)
    {
        double sum = 0;
        for (int row = 0; row < weights.Length; row++)
        {
            sum += weights[row] * term(row);
        }

        return sum;
    }
}
