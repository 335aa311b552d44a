using Qcst.Circuits;

namespace Qcst.Hardware;

/// <summary>
/// The m-th diagonal of a cavity's density matrix. With rₙ = ρ(n+m, n) √((n+m)!/n!), the sum of rₙxⁿ is
/// ⟨aᵐ⟩ (1 + s − sx)^−(m+1) exp(z(x − 1)/(1 + s − sx)). A displaced thermal state has this form, with z = |α|² and s thermal
/// photons. Kerr, loss and heating keep the form, and make z and s complex.
/// </summary>
/// <param name="Weight">⟨aᵐ⟩ over the m-th power of <see cref="HeldCavity.Radius"/>.</param>
/// <param name="Intensity">z.</param>
/// <param name="Thermal">s.</param>
internal readonly record struct CavityHarmonic(Complex Weight, Complex Intensity, Complex Thermal);

/// <summary>
/// A cavity that was displaced and then left with its qubit in one level, in the shots where a check at the end found the qubit
/// still there. This is exact for Kerr, loss, heating and dephasing.
/// </summary>
internal sealed class HeldCavity
{
    private readonly DeviceFigures figures;
    private readonly HoldLayout hold;
    private readonly Pairing pair;
    private readonly Complex direction;
    private readonly double photons, duration, angle, shear, variance, survival, startExcited;
    private readonly (Complex Ground, Complex Excited) populations;
    private readonly List<CavityHarmonic> harmonics = [];

    /// <param name="figures">The device.</param>
    /// <param name="hold">What was played.</param>
    /// <param name="lossNs">A further time in which the cavity only loses photons.</param>
    public HeldCavity(DeviceFigures figures, HoldLayout hold, double lossNs)
    {
        (this.figures, this.hold, pair, duration) = (figures, hold, hold.Pair, hold.DurationNs);
        var alpha = hold.Displacement(hold.Out, figures);
        (photons, direction) = (alpha.Norm(), Phasor.Of(alpha.Phase));
        survival = Math.Exp(-figures[Quantity.Loss, pair.Mode] * lossNs);
        Radius = Math.Sqrt(photons * survival);
        angle = hold.Angle(figures);
        shear = figures.Shear(pair, hold.Level) * hold.KerrNs;
        variance = (2 * figures[Quantity.ModeDephasing, pair.Mode] * duration)
            + (figures[Quantity.ModeDrift, pair.Mode] * duration * duration)
            + (hold.Readouts * figures[Quantity.Blur, pair.Coupling]);
        startExcited = hold.PreparedExcited(figures);
        populations = Jumps(pair, 0, hold.Level, startExcited);
        double readsOne = figures.ReadsOne(pair.Qubit, populations.Excited.Real);
        double stayed = hold.Level == 0
            ? populations.Ground.Real * (1 - figures[Quantity.Error0, pair.Qubit])
            : populations.Excited.Real * (1 - figures[Quantity.Error1, pair.Qubit]);
        TrulyStayed = stayed / (hold.Level == 0 ? 1 - readsOne : readsOne);
    }

    /// <summary>The scale of the harmonics' weights, near |α|.</summary>
    public double Radius { get; }

    /// <summary>Of the shots that pass the check, the share that were not misread.</summary>
    public double TrulyStayed { get; }

    public Complex Mean => Radius * this[1].Weight;

    public double Photons => (this[0].Intensity + this[0].Thermal).Real;

    public CavityHarmonic this[int m]
    {
        get
        {
            while (harmonics.Count <= m)
            {
                harmonics.Add(Solve(harmonics.Count));
            }

            return harmonics[m];
        }
    }

    /// <summary>ρ(n+m, n) for the levels below a limit.</summary>
    public Complex[] Diagonal(int m, int levels)
    {
        var (weight, z, s) = this[m];
        Complex cold = 1 / (1 + s), ratio = s * cold, drive = z * cold * cold;
        Complex previous = 0, current = weight * cold * Complex.Exp(-z * cold);
        for (int k = 1; k <= m; k++)
        {
            current *= cold * (Radius / Math.Sqrt(k));
        }

        // The recurrence of the Laguerre polynomials, scaled from rₙ to ρ.
        var elements = new Complex[levels - m];
        for (int n = 0; n < elements.Length; n++)
        {
            elements[n] = current;
            var next = ((drive + (ratio * ((2 * n) + m + 1))) * current)
                - (ratio * ratio * Math.Sqrt(n * (double)(n + m)) * previous);
            (previous, current) = (current, next / Math.Sqrt((n + 1.0) * (n + m + 1)));
        }

        return elements;
    }

    /// <summary>
    /// The generating function is Q^−(m+1) exp(|α|² P/Q) with P and Q linear in (x, 1), and the master equation moves that vector
    /// by a constant matrix.
    /// </summary>
    private CavityHarmonic Solve(int m)
    {
        double lost = figures[Quantity.Loss, pair.Mode] * duration, thermal = figures[Quantity.ModeThermal, pair.Mode];
        double down = lost * (1 + thermal), up = lost * thermal, start = figures[Quantity.StartPhotons, pair.Mode];
        var flow = Exponential(new(-new Complex(down + up, shear * m), down, -up, 0));
        Complex slopeP = flow.M00 - flow.M10, slopeQ = ((1 + start) * flow.M10) - (start * flow.M00);
        Complex p = slopeP + flow.M01 - flow.M11, q = slopeQ + ((1 + start) * flow.M11) - (start * flow.M01), overQ = 1 / q;
        var own = new Complex(-up - ((down + up) * m / 2), (m * (direction.Phase - angle)) - (shear * m * (m - 1) / 2));
        var weight = Complex.Exp(own + (photons * p * overQ) - ((m + 1) * Complex.Log(q)));
        return new(
            weight * DeviceFigures.Contrast(m * m * variance) * QubitJumps(m),
            survival * photons * (slopeP - (p * slopeQ * overQ)) * overQ,
            -survival * slopeQ * overQ);
    }

    /// <summary>
    /// What jumps do to a harmonic: those of the probing qubit that cancel before the check, and any of the others.
    /// </summary>
    private Complex QubitJumps(int m)
    {
        var (ground, excited) = Jumps(pair, m, hold.Level, startExcited);
        var factor = hold.Level == 0 ? ground / populations.Ground : excited / populations.Excited;
        foreach (var other in hold.OtherQubits)
        {
            (ground, excited) = Jumps(other, m, 0, 0);
            factor *= ground + excited;
        }

        return factor;
    }

    /// <summary>
    /// For each final level, its chance times the mean of e^{−imθ}, θ being the turn beyond that of a steady level.
    /// </summary>
    private (Complex Ground, Complex Excited) Jumps(Pairing of, int m, int steady, double excited)
    {
        double up = figures.JumpRate(of.Qubit, 0) * duration, down = figures.JumpRate(of.Qubit, 1) * duration;
        double turn = m * duration * (figures[Quantity.Chi, of.Coupling] + (figures[Quantity.ChiPrime, of.Coupling] * photons));
        var flow = Exponential(new(new Complex(-up, steady * turn), down, up, new Complex(-down, (steady - 1) * turn)));
        return ((flow.M00 * (1 - excited)) + (flow.M01 * excited), (flow.M10 * (1 - excited)) + (flow.M11 * excited));
    }

    /// <summary>e^M = e^μ (cosh δ + (M − μ) sinh δ / δ), where the eigenvalues are μ ± δ.</summary>
    private static QubitMatrix Exponential(QubitMatrix matrix)
    {
        Complex mean = (matrix.M00 + matrix.M11) / 2, half = (matrix.M00 - matrix.M11) / 2;
        Complex square = (half * half) + (matrix.M01 * matrix.M10), even, odd;
        if (square.Norm() < 1e-4)
        {
            var common = Complex.Exp(mean);
            even = common * (1 + (square / 2 * (1 + (square / 12 * (1 + (square / 30))))));
            odd = common * (1 + (square / 6 * (1 + (square / 20 * (1 + (square / 42))))));
        }
        else
        {
            var split = Complex.Sqrt(square);
            Complex fast = Complex.Exp(mean + split), slow = Complex.Exp(mean - split);
            (even, odd) = ((fast + slow) / 2, (fast - slow) / (2 * split));
        }

        return new(even + (odd * half), odd * matrix.M01, odd * matrix.M10, even - (odd * half));
    }
}
