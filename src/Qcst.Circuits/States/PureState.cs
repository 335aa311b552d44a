namespace Qcst.Circuits;

/// <summary>
/// A normalised pure state of one or more modes: D(offset) on each mode, applied to a sum of Fock states.
/// The offsets let a bright state be held in a few levels.
/// </summary>
public sealed class PureState
{
    /// <summary>The most Fock levels a mode of an input state may have.</summary>
    internal const int MostLevels = 2048;

    private const int MostAmplitudes = 1 << 22;

    internal PureState(ImmutableArray<int> levels, IEnumerable<Complex> amplitudes, ImmutableArray<Complex> offsets)
    {
        Complex[] values = [.. amplitudes];
        if (!values.Concat(offsets).All(Complex.IsFinite))
        {
            throw new QcstException("the state has an amplitude that is not finite", "Give finite numbers.");
        }

        double largest = values.Select(value => value.Magnitude).DefaultIfEmpty().Max();
        if (largest == 0)
        {
            throw new QcstException("every amplitude of the state is zero", "Give at least one amplitude that is not.");
        }

        if (levels.Max() > MostLevels)
        {
            throw new QcstException(
                $"the state has {levels.Max()} Fock levels and the limit is {MostLevels}",
                "Use a smaller state.");
        }

        double norm = Math.Sqrt(values.Sum(value => (value / largest).Norm()));
        (Levels, Amplitudes, Offsets) = (levels, [.. values.Select(value => value / largest / norm)], offsets);
    }

    /// <summary>One mode in its ground state.</summary>
    public static PureState Vacuum { get; } = FromFock(1);

    /// <summary>The number of Fock levels held for each mode.</summary>
    public ImmutableArray<int> Levels { get; }

    /// <summary>The amplitudes before the offsets are applied. The last mode's level varies fastest.</summary>
    public ImmutableArray<Complex> Amplitudes { get; }

    /// <summary>The displacement of each mode.</summary>
    public ImmutableArray<Complex> Offsets { get; }

    /// <summary>Σ c_n |n⟩ for one mode. The amplitudes are normalised for you.</summary>
    /// <exception cref="QcstException">They are all zero, or one is not finite.</exception>
    public static PureState FromFock(params ReadOnlySpan<Complex> amplitudes) =>
        new([amplitudes.Length], amplitudes.ToArray(), [0]);

    /// <summary>The coherent state |α⟩.</summary>
    public static PureState Coherent(Complex alpha) => new([1], [1], [alpha]);

    /// <summary>This state's modes followed by another's.</summary>
    public PureState Beside(PureState other)
    {
        ArgumentNullException.ThrowIfNull(other);
        if ((long)Amplitudes.Length * other.Amplitudes.Length > MostAmplitudes)
        {
            throw new QcstException(
                $"the joint state has more than the limit of {MostAmplitudes} amplitudes",
                "Use fewer modes or levels.");
        }

        return new(
            [.. Levels, .. other.Levels],
            Amplitudes.SelectMany(a => other.Amplitudes.Select(b => a * b)),
            [.. Offsets, .. other.Offsets]);
    }

    /// <summary>The wavefunction ⟨x|ψ⟩ of one mode in the quadrature x = q cos φ + p sin φ.</summary>
    internal Complex Wavefunction(double x, double angle = 0)
    {
        Complex turn = Phasor.Of(-angle), centre = Math.Sqrt(2) * Offsets[0] * turn, sum = 0;
        Span<double> hermite = stackalloc double[Amplitudes.Length];
        Fock.Hermite(x - centre.Real, hermite);
        for (int n = hermite.Length - 1; n >= 0; n--)
        {
            sum = (sum * turn) + (Amplitudes[n] * hermite[n]);
        }

        return sum * Phasor.Of(centre.Imaginary * (x - (centre.Real / 2)));
    }

    /// <summary>⟨α|ψ⟩ for one α a mode. Q(α) is its squared magnitude over π for each mode.</summary>
    internal Complex CoherentOverlap(params ReadOnlySpan<Complex> alphas)
    {
        Complex[] values = [.. Amplitudes];
        for (int mode = Levels.Length - 1; mode >= 0; mode--)
        {
            // ⟨α|D(β) = e^{-i Im(αβ*)} ⟨α − β|.
            var coherent = new Complex[Levels[mode]];
            Fock.Coherent(alphas[mode] - Offsets[mode], coherent);
            var phase = Phasor.Of(-(alphas[mode] * Complex.Conjugate(Offsets[mode])).Imaginary);
            var rest = new Complex[values.Length / coherent.Length];
            for (int index = 0; index < values.Length; index++)
            {
                rest[index / coherent.Length] += phase * Complex.Conjugate(coherent[index % coherent.Length]) * values[index];
            }

            values = rest;
        }

        return values[0];
    }
}
