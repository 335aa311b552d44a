using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>Weights by output values.</summary>
internal sealed class Histogram
{
    public Histogram(IEnumerable<(double[] Values, double Weight)> entries)
    {
        foreach (var (values, weight) in entries)
        {
            long[] key = OutcomeKey.Of(values);
            Weights[key] = Weights.GetValueOrDefault(key) + weight;
        }
    }

    public Dictionary<long[], double> Weights { get; } = new(OutcomeKey.Comparer);

    /// <summary>
    /// How far the weights are from summing to 1: what lies off the lattice, or what a coarse lattice overcounts.
    /// </summary>
    public double Missing => Math.Abs(1 - Weights.Values.Sum());

    /// <summary>This less another, at every value that either has.</summary>
    public Dictionary<long[], double> Minus(Histogram other)
    {
        var difference = new Dictionary<long[], double>(Weights, OutcomeKey.Comparer);
        foreach (var (key, weight) in other.Weights)
        {
            difference[key] = difference.GetValueOrDefault(key) - weight;
        }

        return difference;
    }

    /// <summary>The total variation distance, with the reference's missing weight counted as missed.</summary>
    public double DistanceTo(Histogram reference) => (Minus(reference).Values.Sum(Math.Abs) + reference.Missing) / 2;
}
