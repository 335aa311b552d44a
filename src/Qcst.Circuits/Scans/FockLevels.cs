namespace Qcst.Circuits;

/// <summary>A state of one mode on plain Fock levels, whatever offset it is stored with.</summary>
internal static class FockLevels
{
    /// <summary>The fewest levels that hold all of a state but a tail of this weight.</summary>
    public static int Holding(InputState state, double tail)
    {
        // So bright a state is past every use of the answer, and its amplitudes are not worth listing.
        double photons = state.Components.Max(part => part.State.Offsets[0].Norm());
        if (photons > PureState.MostLevels)
        {
            return PureState.MostLevels;
        }

        int ample = state.Components.Max(part => Fock.LevelsAfter(part.State.Offsets[0].Magnitude, part.State.Levels[0]));
        var parts = state.Components.Select(part => (part.Weight, Amplitudes: Amplitudes(part.State, ample))).ToList();
        double left = 1;
        for (int level = 0; level < ample; level++)
        {
            left -= parts.Sum(part => part.Weight * part.Amplitudes[level].Norm());
            if (left <= tail)
            {
                return level + 1;
            }
        }

        return ample;
    }

    /// <summary>⟨n|ψ⟩ for the first levels.</summary>
    public static Complex[] Amplitudes(PureState state, int levels)
    {
        int own = state.Amplitudes.Length;
        if (state.Offsets[0] == 0)
        {
            return [.. Enumerable.Range(0, levels).Select(n => n < own ? state.Amplitudes[n] : 0)];
        }

        var matrix = Fock.Displacement(state.Offsets[0], levels, own);
        return
        [
            .. Enumerable.Range(0, levels).Select(n =>
                state.Amplitudes.Select((amplitude, k) => matrix[(n * own) + k] * amplitude).Aggregate(Complex.Add)),
        ];
    }
}
