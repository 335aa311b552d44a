using Qcst.Devices;
using static Qcst.Hardware.DeviceFigures;

namespace Qcst.Hardware;

/// <summary>
/// What a target says of its device before any data: the figures, how far to search round them, and how far to trust them.
/// </summary>
internal sealed class Expectation
{
    // A target that gives no T1 is planned for as if it gave these.
    private const double UsualQubitT1Us = 50, UsualModeT1Us = 500;

    private readonly Target target;

    public Expectation(Target target)
    {
        this.target = target;
        int elements = Math.Max(target.Dispersive.Length, Math.Max(target.Qubits.Length, target.Modes.Length));
        (Figures, Range, Errors) = (new(elements), new(elements), new(elements));
        foreach (var (index, qubit) in target.Qubits.Index())
        {
            AddQubit(index, qubit);
        }

        foreach (var (index, mode) in target.Modes.Index())
        {
            AddMode(index, mode);
        }

        Pairing.All(target).ToList().ForEach(AddCoupling);
    }

    /// <summary>The target's own figures.</summary>
    public DeviceFigures Figures { get; }

    /// <summary>
    /// The standard deviations of the fit's prior. They are wide whatever an earlier fit found, so that each fit stands on its
    /// own data and follows a device that has drifted.
    /// </summary>
    public DeviceFigures Range { get; }

    /// <summary>
    /// The errors to plan for, in the figures that turn a cavity: the target's uncertainties, or those of a rough one.
    /// </summary>
    public DeviceFigures Errors { get; }

    public double QubitT1Ns(int qubit) => 1 / Figures[Quantity.Relaxation, qubit];

    public double QubitT2Ns(int qubit) => RamseyTime(Figures.Decoherence(qubit), Figures[Quantity.QubitDrift, qubit]);

    public double ModeT1Ns(int mode) => 1 / Figures[Quantity.Loss, mode];

    public double ModeT2Ns(int mode) => RamseyTime(
        (Figures[Quantity.Loss, mode] / 2) + Figures[Quantity.ModeDephasing, mode]
            + (Dephasing.OfMode(target, target.Modes[mode]).Heating / 1000),
        Figures[Quantity.ModeDrift, mode]);

    /// <summary>When exp(−rate · t − variance · t²/2) reaches 1/e.</summary>
    public static double RamseyTime(double rate, double variance) =>
        2 / (rate + Math.Sqrt(Math.Max(0, (rate * rate) + (2 * variance))));

    private void AddQubit(int index, TargetQubit qubit)
    {
        var (coherence, readout) = (qubit.Coherence, qubit.Readout ?? new Readout(0));
        coherence = coherence with { T1Us = coherence.T1Us ?? Math.Max(UsualQubitT1Us, coherence.T2Us ?? 0) };
        double relaxation = 1e-3 / coherence.T1Us.Value,
            white = Dephasing.OfQubit(qubit with { Coherence = coherence }).White / 1000;
        double drift = Math.Pow(qubit.DriftHz * Hertz, 2), decay = 1 / RamseyTime((relaxation / 2) + white, drift);
        Set(new(Quantity.QubitDetuning, index), 0, 2e6 * Hertz);
        Set(new(Quantity.QubitGain, index), 1, 0.2);
        Set(new(Quantity.Relaxation, index), relaxation, 3 * relaxation);
        Set(new(Quantity.QubitThermal, index), coherence.ThermalPopulation, 0.1);
        Set(new(Quantity.QubitDephasing, index), white, 4 * decay);
        Set(new(Quantity.QubitDrift, index), drift, 20 * decay * decay);
        Set(new(Quantity.Error0, index), readout.Error0, 0.1);
        Set(new(Quantity.Error1, index), readout.Error1, 0.1);
        Set(new(Quantity.StartExcited, index), 0, 0.1);
    }

    private void AddMode(int index, TargetMode mode)
    {
        var coherence = mode.Coherence with { T1Us = mode.Coherence.T1Us ?? Math.Max(UsualModeT1Us, mode.Coherence.T2Us ?? 0) };
        double loss = 1e-3 / coherence.T1Us.Value,
            white = Dephasing.OfMode(target, mode with { Coherence = coherence }).White / 1000;
        double drift = Math.Pow(mode.DriftHz * Hertz, 2), decay = 1 / RamseyTime((loss / 2) + white, drift);

        // A transmon lends its cavity a Kerr of about χ²/4A, so a target that leaves it out still gets a range.
        double kerr = Math.Abs(mode.KerrHz) + (Pairing.All(target).Where(pair => pair.Mode == index).Sum(SecondOrderHz) / 4);
        Set(new(Quantity.ModeDetuning, index), 0, 300e3 * Hertz, 2e3 * Hertz);
        Set(new(Quantity.Kerr, index), mode.KerrHz * Hertz, 1.5 * kerr * Hertz, 0.3 * kerr * Hertz);
        Set(new(Quantity.ModeGain, index), 1, 0.2);
        Set(new(Quantity.Loss, index), loss, 3 * loss);
        Set(new(Quantity.ModeThermal, index), coherence.ThermalPopulation, 0.15);
        Set(new(Quantity.ModeDephasing, index), white, 6 * decay);
        Set(new(Quantity.ModeDrift, index), drift, 50 * decay * decay);
        Set(new(Quantity.StartPhotons, index), 0, 0.1);
        Set(new(Quantity.Skew, index), 0, 15);
    }

    private void AddCoupling(Pairing pair)
    {
        var (coupling, readout) = (target.Dispersive[pair.Coupling], target.Qubits[pair.Qubit].Readout ?? new Readout(0));
        var (turn, blur) =
            (readout.ModePhases.GetValueOrDefault(coupling.Mode), readout.ModeBlur.GetValueOrDefault(coupling.Mode));
        double chi = Math.Abs(coupling.ChiHz) * Hertz, prime = (Math.Abs(coupling.ChiPrimeHz) + SecondOrderHz(pair)) * Hertz;

        // Wide enough for the other sign, unless the shortest Ramsey fringe could not tell that much apart.
        double resolvable = 0.3 / (target.QubitDrive(pair.Qubit)?.PulseNs ?? 1);
        Set(new(Quantity.Chi, pair.Coupling), coupling.ChiHz * Hertz, Math.Min(chi, resolvable), 0.03 * chi);
        Set(new(Quantity.ChiPrime, pair.Coupling), coupling.ChiPrimeHz * Hertz, 1.5 * prime, 0.3 * prime);
        Set(new(Quantity.GroundTurn, pair.Coupling), turn.Ground, 0.4, 0.03);
        Set(new(Quantity.ExcitedTurn, pair.Coupling), turn.Excited, 0.4, 0.03);
        Set(new(Quantity.Blur, pair.Coupling), blur * blur, 0.02 + (3 * blur * blur));
    }

    /// <summary>χ²/A, with a usual transmon's A for a qubit of two levels.</summary>
    private double SecondOrderHz(Pairing pair) => Math.Pow(target.Dispersive[pair.Coupling].ChiHz, 2)
        / Math.Max(Math.Abs(target.Qubits[pair.Qubit].AnharmonicityHz ?? 200e6), 1e6);

    private void Set(Unknown unknown, double value, double range) => (Figures[unknown], Range[unknown]) = (value, range);

    private void Set(Unknown unknown, double value, double range, double roughError)
    {
        double unit = unknown.Quantity is Quantity.GroundTurn or Quantity.ExcitedTurn ? 1 : Hertz;
        Errors[unknown] = target.Uncertainties.TryGetValue(FigurePaths.Of(target, unknown)!, out double stated)
            ? stated * unit
            : roughError;
        Set(unknown, value, range);
    }
}
