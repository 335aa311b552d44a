namespace Qcst.Devices;

/// <summary>How strongly a device's qubits and modes are coupled, against the lengths of their pulses.</summary>
public enum Regime
{
    /// <summary>No qubit and mode that both have a drive are dispersively coupled.</summary>
    Uncoupled,

    /// <summary>Pulses are brief beside 1/χ. Echoed displacements are accurate, and optimised pulses far longer.</summary>
    Weak,

    /// <summary>Echoed displacements are the quicker, and optimised pulses the more accurate.</summary>
    Intermediate,

    /// <summary>χ turns the mode during the shortest pulse. Only optimised pulses are accurate.</summary>
    Strong,
}
