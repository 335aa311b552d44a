namespace Qcst.Circuits;

/// <summary>The ways of standing qubits in for ancilla oscillators, from most qubits to fewest.</summary>
public enum Construction
{
    /// <summary>The paper's circuit: a register for each ancilla, alive together.</summary>
    Registers,

    /// <summary>Husimi sampling one axis after the other, on one register used twice.</summary>
    Sequential,

    /// <summary>
    /// One bit at a time on one qubit, with a second as the window's memory. Husimi sampling takes one axis after the other.
    /// </summary>
    Semiclassical,

    /// <summary>Husimi sampling on one qubit: equal weak rounds for the first axis, then the second a bit at a time.</summary>
    Adaptive,

    /// <summary>Husimi sampling of a few photons on one qubit, by optimised pulses: first the radius, then the angle.</summary>
    Polar,
}
