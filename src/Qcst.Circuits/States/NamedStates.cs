namespace Qcst.Circuits;

/// <summary>
/// The usual states. One with an endless tail keeps all but 1e-16 of its weight, or 1e-10 if thermal, or is refused.
/// </summary>
public static class NamedStates
{
    private const double DroppedWeight = 1e-16;
    private const double DroppedThermalWeight = 1e-10;
    private const int Room = PureState.MostLevels;

    /// <summary>The Fock state |n⟩.</summary>
    public static PureState Number(int n)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(n);
        var amplitudes = new Complex[n < Room ? n + 1 : throw TooLarge()];
        amplitudes[n] = 1;
        return PureState.FromFock(amplitudes);
    }

    /// <summary>D(α) S(r e^{iθ})|0⟩. For θ = 0, a positive r narrows q.</summary>
    public static PureState Squeezed(double r, double theta = 0, Complex alpha = default)
    {
        var amplitudes = new Complex[Room];
        amplitudes[0] = 1;
        for (int n = 2; n < Room; n += 2)
        {
            amplitudes[n] = -amplitudes[n - 2] * Phasor.Of(theta) * Math.Tanh(r) * Math.Sqrt((n - 1.0) / n);
        }

        var kept = WithoutTail(amplitudes);
        return new PureState([kept.Length], kept, [alpha]);
    }

    /// <summary>|α⟩ + e^{iφ}|−α⟩, normalised: even for φ = 0 and odd for φ = π.</summary>
    public static PureState Cat(Complex alpha, double phase = 0)
    {
        var amplitudes = new Complex[alpha.Norm() < Room ? Room : throw TooLarge()];
        Fock.Coherent(alpha, amplitudes);
        var (sin, cos) = double.SinCosPi(phase / Math.PI);
        return PureState.FromFock(
            WithoutTail([.. amplitudes.Select((c, n) => c * (1 + ((n % 2 == 0 ? 1 : -1) * new Complex(cos, sin))))]));
    }

    /// <summary>
    /// A word of the binomial code: Σ √C(order+1, k) |k(spacing+1)⟩ over even k for logical 0 and odd k for logical 1.
    /// Order 1 and spacing 1 give (|0⟩ + |4⟩)/√2 and |2⟩.
    /// </summary>
    public static PureState Binomial(int order, int spacing, int logical)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        ArgumentOutOfRangeException.ThrowIfNegative(spacing);
        long top = (order + 1L) * (spacing + 1L);
        var amplitudes = new Complex[top < Room ? top + 1 : throw TooLarge()];
        double root = 1;
        for (int k = 0; k <= order + 1; k++)
        {
            amplitudes[k * (spacing + 1)] = k % 2 == logical % 2 ? root : 0;
            root *= Math.Sqrt((order + 1.0 - k) / (k + 1));
        }

        return PureState.FromFock(amplitudes);
    }

    /// <summary>A word of the square GKP code: exp(−Δ²n) applied to the comb of positions (2s + logical)√π.</summary>
    public static PureState Gkp(double delta, int logical)
    {
        var amplitudes = new Complex[Room];
        double[] hermite = new double[Room];
        int reach = (int)Math.Sqrt(2 * Room / Math.PI) + 4;
        foreach (int peak in Enumerable.Range(-reach, (2 * reach) + 1).Where(peak => (peak - logical) % 2 == 0))
        {
            Fock.Hermite(peak * Math.Sqrt(Math.PI), hermite);
            for (int n = 0; n < Room; n += 2)
            {
                amplitudes[n] += hermite[n] * Math.Exp(-delta * delta * n);
            }
        }

        return PureState.FromFock(WithoutTail(amplitudes));
    }

    /// <summary>exp(ξa†b† − ξ*ab)|0, 0⟩ with ξ = r e^{iφ}.</summary>
    public static PureState TwoModeSqueezed(double r, double phi = 0)
    {
        var diagonal = WithoutTail([.. Enumerable.Range(0, Room).Select(n => Math.Pow(Math.Tanh(r), n) * Phasor.Of(n * phi))]);
        int levels = diagonal.Length;
        var amplitudes = Enumerable.Range(0, levels * levels)
            .Select(index => index % (levels + 1) == 0 ? diagonal[index / levels] : 0);
        return new PureState([levels, levels], amplitudes, [0, 0]);
    }

    /// <summary>The thermal state with this mean photon number.</summary>
    public static InputState Thermal(double meanPhotons)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(meanPhotons);
        double ratio = meanPhotons / (1 + meanPhotons);
        double levels = Math.Max(1, Math.Ceiling(Math.Log(DroppedThermalWeight) / Math.Log(ratio)));
        return levels <= Room && ratio < 1
            ? new InputState(Enumerable.Range(0, (int)levels).Select(n => (Math.Pow(ratio, n), Number(n))))
            : throw TooLarge();
    }

    private static Complex[] WithoutTail(Complex[] amplitudes)
    {
        double allowed = DroppedWeight * amplitudes.Sum(c => c.Norm()), tail = 0;
        int kept = amplitudes.Length;
        while (kept > 1 && (tail += amplitudes[kept - 1].Norm()) <= allowed)
        {
            kept--;
        }

        // A tail that ends only just inside the room says nothing of what lies beyond.
        return kept < Room * 0.9 ? amplitudes[..kept] : throw TooLarge();
    }

    private static QcstException TooLarge() =>
        new($"the state does not fit in the limit of {Room} Fock levels", "Use a smaller state.");
}
