namespace Qcst.Hardware;

/// <summary>
/// What the model of a device is made of. Frequencies are in radians a nanosecond and rates per nanosecond. Detunings, gains and
/// the skew count from the plan's target. Drift and blur are variances, in which the signals are smooth at zero.
/// </summary>
internal enum Quantity
{
    QubitDetuning,
    QubitGain,
    Relaxation,
    QubitThermal,

    /// <summary>1/Tφ of the white noise.</summary>
    QubitDephasing,
    QubitDrift,
    Error0,
    Error1,

    /// <summary>The excited population when a shot starts, which depends on how the lab resets.</summary>
    StartExcited,

    ModeDetuning,
    Kerr,
    ModeGain,
    Loss,
    ModeThermal,

    /// <summary>1/Tφ of the white noise, without what the qubits' heating does.</summary>
    ModeDephasing,
    ModeDrift,

    /// <summary>The thermal photons when a shot starts.</summary>
    StartPhotons,

    /// <summary>How much later the mode's pulses arrive than the qubits', in nanoseconds.</summary>
    Skew,

    Chi,
    ChiPrime,
    GroundTurn,
    ExcitedTurn,
    Blur,
}

/// <summary>A quantity of one qubit, mode or dispersive coupling, which is named by its index in the target.</summary>
internal readonly record struct Unknown(Quantity Quantity, int Element)
{
    public static IEnumerable<Unknown> OfQubit(int qubit) => Range(Quantity.QubitDetuning, Quantity.StartExcited, qubit);

    public static IEnumerable<Unknown> OfMode(int mode) => Range(Quantity.ModeDetuning, Quantity.Skew, mode);

    public static IEnumerable<Unknown> OfCoupling(int coupling) => Range(Quantity.Chi, Quantity.Blur, coupling);

    /// <summary>Whether it only wipes out fringes.</summary>
    public bool Dephases => Quantity
        is Quantity.QubitDephasing or Quantity.QubitDrift or Quantity.ModeDephasing or Quantity.ModeDrift or Quantity.Blur;

    private static IEnumerable<Unknown> Range(Quantity first, Quantity last, int element) =>
        Enum.GetValues<Quantity>().Where(each => each >= first && each <= last).Select(each => new Unknown(each, element));
}

/// <summary>A number for each <see cref="Unknown"/>.</summary>
internal sealed class DeviceFigures
{
    /// <summary>One hertz in radians a nanosecond.</summary>
    public const double Hertz = Math.Tau * 1e-9;

    private const int Quantities = (int)Quantity.Blur + 1;

    private readonly double[] values;

    public DeviceFigures(int elements) => values = new double[elements * Quantities];

    private DeviceFigures(double[] values) => this.values = values;

    public double this[Quantity quantity, int element]
    {
        get => values[(element * Quantities) + (int)quantity];
        set => values[(element * Quantities) + (int)quantity] = value;
    }

    public double this[Unknown unknown]
    {
        get => this[unknown.Quantity, unknown.Element];
        set => this[unknown.Quantity, unknown.Element] = value;
    }

    public DeviceFigures Copy() => new([.. values]);

    public DeviceFigures With(Unknown unknown, double value)
    {
        var copy = Copy();
        copy[unknown] = value;
        return copy;
    }

    /// <summary>How fast the qubit leaves a level.</summary>
    public double JumpRate(int qubit, int level) =>
        this[Quantity.Relaxation, qubit]
            * (level == 0 ? this[Quantity.QubitThermal, qubit] : 1 - this[Quantity.QubitThermal, qubit]);

    /// <summary>The qubit's excited population after a wait.</summary>
    public double Relaxed(int qubit, double excited, double nanoseconds)
    {
        double thermal = this[Quantity.QubitThermal, qubit];
        return thermal + ((excited - thermal) * Math.Exp(-this[Quantity.Relaxation, qubit] * nanoseconds));
    }

    /// <summary>How fast white noise and relaxation shrink the qubit's coherence.</summary>
    public double Decoherence(int qubit) => (this[Quantity.Relaxation, qubit] / 2) + this[Quantity.QubitDephasing, qubit];

    /// <summary>The chance of reading 1 from a qubit with this excited population.</summary>
    public double ReadsOne(int qubit, double excited) =>
        (excited * (1 - this[Quantity.Error1, qubit])) + ((1 - excited) * this[Quantity.Error0, qubit]);

    /// <summary>How fast a coupling's mode turns near vacuum, with the qubit in a level.</summary>
    public double Frequency(Pairing pair, int level) =>
        this[Quantity.ModeDetuning, pair.Mode] + (level * this[Quantity.Chi, pair.Coupling]);

    /// <summary>How much faster it turns for each photon.</summary>
    public double Shear(Pairing pair, int level) =>
        this[Quantity.Kerr, pair.Mode] + (level * this[Quantity.ChiPrime, pair.Coupling]);

    /// <summary>The turn that one readout adds.</summary>
    public double ReadoutTurn(Pairing pair, int level) =>
        this[level == 0 ? Quantity.GroundTurn : Quantity.ExcitedTurn, pair.Coupling];

    /// <summary>The qubit's detuning with this many photons in the mode.</summary>
    public double QubitDetuning(Pairing pair, double photons) => this[Quantity.QubitDetuning, pair.Qubit]
        + (photons * (this[Quantity.Chi, pair.Coupling] + (this[Quantity.ChiPrime, pair.Coupling] * (photons - 1) / 2)));

    /// <summary>
    /// The contrast e^{−V/2} that a random phase of variance V leaves. A fit may try a negative variance, and the mirror image
    /// keeps that smooth and bounded.
    /// </summary>
    public static double Contrast(double variance) => variance >= 0 ? Math.Exp(-variance / 2) : 2 - Math.Exp(variance / 2);
}
