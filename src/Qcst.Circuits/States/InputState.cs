namespace Qcst.Circuits;

/// <summary>What the modes hold at time 0: a pure state or a mixture of them.</summary>
public sealed class InputState
{
    /// <summary>A mixture. The weights are normalised for you.</summary>
    /// <exception cref="QcstException">
    /// A weight is negative, all are zero, or the states differ in their number of modes.
    /// </exception>
    public InputState(params IEnumerable<(double Weight, PureState State)> components)
    {
        var parts = components.ToList();
        double total = parts.Sum(part => part.Weight);
        if (parts.Any(part => part.Weight < 0) || !(total > 0) || !double.IsFinite(total))
        {
            throw new QcstException("a mixture's weights must be finite, none negative and not all zero", "Correct the weights.");
        }

        if (parts.Any(part => part.State.Levels.Length != parts[0].State.Levels.Length))
        {
            throw new QcstException("the states of a mixture differ in their number of modes", "Give each the same modes.");
        }

        Components = [.. parts.Where(part => part.Weight > 0).Select(part => (part.Weight / total, part.State))];
    }

    /// <summary>The pure states and their probabilities.</summary>
    public ImmutableArray<(double Weight, PureState State)> Components { get; }

    /// <summary>The number of modes.</summary>
    public int Modes => Components[0].State.Levels.Length;

    /// <summary>The JSON that named this state, so that "cat" is written back as "cat" and not as amplitudes.</summary>
    internal string? Description { get; init; }

    /// <summary>A pure input.</summary>
    public static implicit operator InputState(PureState state) => new((1, state));

    /// <summary>The state of one mode, with the others traced out.</summary>
    internal InputState Marginal(int mode) => Modes == 1 ? this : new(Components.SelectMany(part =>
    {
        var (levels, amplitudes) = (part.State.Levels[mode], part.State.Amplitudes);
        int stride = part.State.Levels.Skip(mode + 1).Aggregate(1, (size, count) => size * count);
        return Enumerable.Range(0, amplitudes.Length)
            .Where(start => start / stride % levels == 0)
            .Select(start => Enumerable.Range(0, levels).Select(n => amplitudes[start + (n * stride)]).ToArray())
            .Select(slice => (Weight: part.Weight * slice.Sum(c => c.Norm()), Slice: slice))
            .Where(row => row.Weight > 1e-30)
            .Select(row => (row.Weight, new PureState([levels], row.Slice, [part.State.Offsets[mode]])));
    }));

    /// <summary>⟨a⟩ of one mode.</summary>
    internal Complex MeanAmplitude(int mode)
    {
        Complex mean = 0;
        foreach (var (weight, state) in Marginal(mode).Components)
        {
            mean += weight * state.Offsets[0];
            for (int n = 1; n < state.Amplitudes.Length; n++)
            {
                mean += weight * Math.Sqrt(n) * Complex.Conjugate(state.Amplitudes[n - 1]) * state.Amplitudes[n];
            }
        }

        return mean;
    }

    /// <summary>⟨n⟩ − |⟨a⟩|² of one mode: its photons once it has been displaced to the origin.</summary>
    internal double Spread(int mode)
    {
        var centre = MeanAmplitude(mode);
        return Math.Max(0, Marginal(mode).Components.Sum(part =>
        {
            var mean = new InputState((1, part.State)).MeanAmplitude(0);
            double photons = part.State.Amplitudes.Select((amplitude, n) => n * amplitude.Norm()).Sum();
            return part.Weight * (photons - (mean - part.State.Offsets[0]).Norm() + (mean - centre).Norm());
        }));
    }
}
