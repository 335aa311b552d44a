namespace Qcst.Devices;

/// <summary>
/// The parts of a stated T2, as rates per microsecond. A Ramsey fringe falls as exp(−(relaxation + heating + white) t − (drift
/// t)²), and T2 is the time at which it reaches 1/e. White noise is what the other parts leave of that.
/// </summary>
/// <param name="Relaxation">1/(2 T1).</param>
/// <param name="Heating">For a mode, the dephasing by thermal jumps of its qubits.</param>
/// <param name="Drift">√2 π drift_hz.</param>
/// <param name="StatedT2Us">The target's figure.</param>
internal readonly record struct Dephasing(double Relaxation, double Heating, double Drift, double? StatedT2Us)
{
    /// <summary>1/Tφ of the white noise. It is zero if the other parts already account for T2.</summary>
    public double White =>
        StatedT2Us is { } t2 && (1 / t2) - Relaxation - Heating - (Drift * Drift * t2) is var rest && rest * t2 > 1e-9 ? rest : 0;

    /// <summary>What a Ramsey experiment shows: the stated T2, unless the other parts alone make it shorter.</summary>
    public double RamseyUs
    {
        get
        {
            double rate = Relaxation + Heating + White;
            return 2 / (rate + double.Hypot(rate, 2 * Drift));
        }
    }

    public static Dephasing OfQubit(TargetQubit qubit) => Of(qubit.Coherence, 0, qubit.DriftHz);

    public static Dephasing OfMode(Target target, TargetMode mode) => Of(
        mode.Coherence,
        target.Dispersive
            .Where(coupling => coupling.Mode == mode.Name)
            .Sum(coupling => ByHeating(target.Qubits[target.QubitIndex(coupling.Qubit)].Coherence, coupling.ChiHz)),
        mode.DriftHz);

    private static Dephasing Of(Coherence figures, double heating, double driftHz) =>
        new(0.5 / figures.T1Us ?? 0, heating, Math.Sqrt(2) * Math.PI * 1e-6 * driftHz, figures.T2Us);

    /// <summary>
    /// The slow decay of a phase that turns at χ while a two-state telegraph is up. It tends to the rate of heating when χ is the
    /// faster, and to zero when the qubit falls back before the mode has turned.
    /// </summary>
    private static double ByHeating(Coherence qubit, double chiHz)
    {
        if (qubit is not { T1Us: { } t1, ThermalPopulation: > 0 })
        {
            return 0;
        }

        var turn = new Complex(0, 2e-6 * Math.PI * chiHz);
        Complex half = ((1 / t1) + turn) / 2, product = turn * qubit.ThermalPopulation / t1;
        return (product / (half + Complex.Sqrt((half * half) - product))).Real;
    }
}
