namespace Qcst.Circuits;

/// <summary>The kinds of operation. Below, a and b are the first and second mode, n = a†a, and Z belongs to the qubit.</summary>
public enum Gate
{
    /// <summary>Hadamard.</summary>
    H,

    /// <summary>Pauli X.</summary>
    X,

    /// <summary>Pauli Y.</summary>
    Y,

    /// <summary>Pauli Z.</summary>
    Z,

    /// <summary>exp(−iθX/2).</summary>
    Rx,

    /// <summary>exp(−iθY/2).</summary>
    Ry,

    /// <summary>exp(−iθZ/2).</summary>
    Rz,

    /// <summary>diag(1, e^{iθ}).</summary>
    Phase,

    /// <summary>Phase(φ) · Ry(θ) · Phase(λ), with arguments θ, φ, λ: any one-qubit gate.</summary>
    U,

    /// <summary>diag(1, e^{iθ}), with θ the value of <see cref="Operation.Angle"/> on the bits known so far.</summary>
    FeedPhase,

    /// <summary>Flips the second qubit when the first is 1.</summary>
    Cx,

    /// <summary>Multiplies |11⟩ by e^{iθ}.</summary>
    CPhase,

    /// <summary>Exchanges two qubits.</summary>
    Swap,

    /// <summary>Reads a qubit into the bit <see cref="Operation.Result"/>.</summary>
    Measure,

    /// <summary>Puts a qubit into |0⟩.</summary>
    Reset,

    /// <summary>Does nothing, and promises that the qubit is in |0⟩ here.</summary>
    Release,

    /// <summary>Does nothing. No pass moves or merges gates across it.</summary>
    Barrier,

    /// <summary>Takes a register from |0⟩ to Σ c_j |j⟩. The arguments are Re c_0, Im c_0, Re c_1 and so on.</summary>
    Prepare,

    /// <summary>|j⟩ → Σ_k e^{+2πi jk/N} |k⟩/√N on a register, bit reversal included.</summary>
    Qft,

    /// <summary>|j⟩ → Σ_k e^{−2πi jk/N} |k⟩/√N on a register, bit reversal included.</summary>
    InverseQft,

    /// <summary>Σ_j |j⟩⟨j| D(α (j − (N−1)/2)).</summary>
    Acd,

    /// <summary>Σ_j |j⟩⟨j| D(α m), where m is j as a signed number in [−N/2, N/2).</summary>
    AcdStar,

    /// <summary>D(+α) on |0⟩ and D(−α) on |1⟩.</summary>
    Cd,

    /// <summary>X · CD(β/2): the branches end β apart and the qubit flips.</summary>
    Ecd,

    /// <summary>D(α) = exp(αa† − α*a).</summary>
    Displace,

    /// <summary>exp(−iθn), which takes |α⟩ to |α e^{−iθ}⟩.</summary>
    Rotate,

    /// <summary>exp((ζ*a² − ζa†²)/2) with ζ = r e^{iθ}. For θ = 0, a positive r narrows q.</summary>
    Squeeze,

    /// <summary>exp(−i(θ/2)(e^{iφ}a†b + e^{−iφ}ab†)), which is 50:50 at θ = π/2.</summary>
    BeamSplitter,

    /// <summary>exp(i s x_a x_b), where x = q cos φ + p sin φ. The arguments are s, φ_a, φ_b.</summary>
    Sum,

    /// <summary>exp(ξa†b† − ξ*ab) with ξ = r e^{iφ}.</summary>
    TwoModeSqueeze,

    /// <summary>Exchanges two modes.</summary>
    ModeSwap,

    /// <summary>exp(−iκn²).</summary>
    Kerr,

    /// <summary>exp(−i r q³).</summary>
    Cubic,

    /// <summary>Multiplies Fock level k by e^{+iφ}. The arguments are φ, k.</summary>
    Snap,

    /// <summary>exp(−i(θ/2)Zn).</summary>
    ConditionalRotate,

    /// <summary><see cref="Squeeze"/> on |0⟩ and its inverse on |1⟩.</summary>
    ConditionalSqueeze,

    /// <summary><see cref="BeamSplitter"/> on |0⟩ and its inverse on |1⟩.</summary>
    ConditionalBeamSplitter,

    /// <summary><see cref="TwoModeSqueeze"/> on |0⟩ and its inverse on |1⟩.</summary>
    ConditionalTwoModeSqueeze,

    /// <summary><see cref="Sum"/> on |0⟩ and its inverse on |1⟩.</summary>
    ConditionalSum,

    /// <summary>exp(−i(θ/2)(X cos φ + Y sin φ)) on Fock level k alone. The arguments are θ, φ, k.</summary>
    SelectiveRotation,

    /// <summary>exp(−iθ(e^{iφ}σ₋a† + e^{−iφ}σ₊a)), with σ₋ = |0⟩⟨1|.</summary>
    JaynesCummings,

    /// <summary>exp(−iθ(e^{iφ}σ₊a† + e^{−iφ}σ₋a)).</summary>
    AntiJaynesCummings,

    /// <summary>Reads q cos φ + p sin φ into <see cref="Operation.Result"/>. Nothing may use the mode afterwards.</summary>
    MeasureQuadrature,

    /// <summary>Reads n into <see cref="Operation.Result"/>. Nothing may use the mode afterwards.</summary>
    MeasurePhotons,

    /// <summary>
    /// Leaves any qubits and modes undriven together, for a time in nanoseconds. At gate level it does nothing.
    /// No pass drops it, or moves a gate on its wires across it.
    /// </summary>
    Wait,

    /// <summary>
    /// Takes some orthogonal states of a qubit and a mode to others, as one optimised pulse does. The arguments are a number of
    /// levels L, then each state and its goal: the amplitudes of |0, 0⟩ to |0, L − 1⟩, then of |1, 0⟩ to |1, L − 1⟩. Other states
    /// go wherever one reflection for each pair takes them, which the pulse does not follow.
    /// With <see cref="Operation.Angle"/>, a binary number of bits, the pairs fall into one equal list for each of its values.
    /// </summary>
    Steer,
}
