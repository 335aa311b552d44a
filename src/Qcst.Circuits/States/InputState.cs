namespace Qcst.Circuits;

/// <summary>What the modes hold at time 0: a pure state or a mixture of them.</summary>
public sealed class InputState
{
    /// <summary>A mixture. The weights are normalised for you.</summary>
    /// <exception cref="QcstException">A weight is negative, all are zero, or the states differ in their number of modes.</exception>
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

    /// <summary>A pure input.</summary>
    public static implicit operator InputState(PureState state) => new((1, state));
}
