namespace Qcst.Hardware;

/// <summary>
/// How a real, symmetric cavity pulse differs from an instant displacement at its centre, while the cavity turns at ω.
/// </summary>
internal sealed class PushShape
{
    // With the samples as a distribution over time: the moments of t about the centre, and of the distance between two times.
    private readonly double second, fourth, distance, cubedDistance;

    public PushShape(ImmutableArray<Complex> samples, double sampleNs)
    {
        Area = samples.Sum(sample => sample.Real);
        double[] shares = [.. samples.Select(sample => sample.Real / Area)];
        double reached = 0;
        foreach (var (k, share) in shares.Index())
        {
            double time = (k + 0.5 - (shares.Length / 2.0)) * sampleNs;
            second += share * ((time * time) + (sampleNs * sampleNs / 12));
            fourth += share * Math.Pow(time, 4);
            distance += share * shares.Select((other, j) => other * (j == k ? 1 / 3.0 : Math.Abs(j - k)) * sampleNs).Sum();
            cubedDistance += share * shares.Select((other, j) => other * Math.Pow(Math.Abs(j - k) * sampleNs, 3)).Sum();

            // Kerr moves the amplitude at a rate that goes as its cube.
            KerrShortfallNs += (0.5 - Math.Pow(reached + (share / 2), 3)) * sampleNs;
            reached += share;
        }
    }

    /// <summary>The sum of the samples.</summary>
    public double Area { get; }

    /// <summary>For how much less time Kerr acts than if the photons had all come at the centre.</summary>
    public double KerrShortfallNs { get; }

    /// <summary>The share of the displacement that arrives: the mean of cos ωt.</summary>
    public double Reach(double frequency) =>
        1 - (frequency * frequency * second / 2) + (Math.Pow(frequency, 4) * fourth / 24);

    /// <summary>The phase of the curved path for a displacement of 1: half the mean of sin ω|t − t′|.</summary>
    public double Curl(double frequency) => ((frequency * distance) - (Math.Pow(frequency, 3) * cubedDistance / 6)) / 2;
}
