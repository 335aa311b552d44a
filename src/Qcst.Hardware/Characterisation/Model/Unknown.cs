namespace Qcst.Hardware;

/// <summary>
/// What the model of a device is made of. Frequencies are in radians a nanosecond and rates per nanosecond. Detunings, gains and
/// the skew count from the plan's target. Drift and blur are variances, in which the signals are smooth at zero.
/// </summary>
/// <remarks>The order matters: a qubit's quantities come first, then a mode's, then a coupling's.</remarks>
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
