namespace Qcst.Hardware;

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
