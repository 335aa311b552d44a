namespace Qcst.Analysis;

/// <summary>Adds a systematic error to every number of an estimate of a few parameters.</summary>
internal static class ParameterShifts
{
    /// <summary>Changes one number. An angle is flagged, since its differences are taken round the circle.</summary>
    private delegate Estimate Change(Estimate estimate, bool isAngle = false);

    /// <param name="found">The estimate from the real shots.</param>
    /// <param name="nominal">The same estimator's answer on the target.</param>
    /// <param name="others">Its answers on other devices, each with the weight of its squared shift in the variance.</param>
    public static Findings Widened(Findings found, Findings nominal, IEnumerable<(Findings Shifted, double Weight)> others)
    {
        var centres = Numbers(nominal);
        var shifted = others.Select(other => (Values: Numbers(other.Shifted), other.Weight)).ToList();
        int next = 0;
        return Changed(found, (estimate, isAngle) =>
        {
            int k = next++;
            double Shift(double value) => isAngle ? Math.IEEERemainder(value - centres[k], Math.Tau) : value - centres[k];
            return estimate.WithVarianceAdded(shifted.Sum(other => other.Weight * Math.Pow(Shift(other.Values[k]), 2)));
        });
    }

    private static List<double> Numbers(Findings found)
    {
        var values = new List<double>();
        Changed(found, (estimate, _) =>
        {
            values.Add(estimate.Value);
            return estimate;
        });
        return values;
    }

    private static Findings Changed(Findings found, Change change)
    {
        ComplexEstimate Pair(ComplexEstimate z) => new(change(z.Re), change(z.Im));
        ImmutableArray<Estimate> Row(ImmutableArray<Estimate> row) => [.. row.Select(estimate => change(estimate))];
        GaussianMoments Moments(GaussianMoments moments) => new(Row(moments.Mean), [.. moments.Covariance.Select(Row)]);
        return found switch
        {
            CoherentEstimate state => state with { Amplitudes = [.. state.Amplitudes.Select(Pair)] },
            GaussianEstimate state => state with { Husimi = Moments(state.Husimi), Quadratures = Moments(state.Quadratures) },
            RotationEstimate gate => gate with { Theta = change(gate.Theta, isAngle: true) },
            BeamSplitterEstimate gate =>
                gate with { Theta = change(gate.Theta).Within(0, Math.Tau), Phi = change(gate.Phi, isAngle: true) },
            SqueezingEstimate gate =>
                gate with { R = change(gate.R).Within(0, double.PositiveInfinity), Theta = change(gate.Theta, isAngle: true) },
            DisplacementEstimate gate => gate with { Alpha = Pair(gate.Alpha) },
            _ => throw new ArgumentException("It is not an estimate of a few parameters.", nameof(found)),
        };
    }
}
