// The gates of the transform. A register of n qubits holds j = Σ 2^k b_k, lowest bit first, and has N = 2^n values.
namespace Qcst {
    import Std.Arrays.MappedOverRange, Std.Convert.IntAsDouble;

    export CD, ECD, ACD, ACDStar, QFT, U, Barrier;

    /// The conditional displacement: D(+α) on |0⟩ and D(−α) on |1⟩.
    operation CD(alpha : Complex, control : Qubit, mode : Mode) : Unit is Adj {
        DisplaceAlong(alpha, [1.0], [control], mode);
    }

    /// The echoed conditional displacement X · CD(β/2): the branches end β apart, and the qubit flips.
    operation ECD(beta : Complex, control : Qubit, mode : Mode) : Unit is Adj {
        DisplaceAlong(beta, [0.5], [control], mode);
        X(control);
    }

    /// Σ_j |j⟩⟨j| D(α (j − (N−1)/2)): a displacement in proportion to the register's distance from its middle.
    operation ACD(alpha : Complex, register : Qubit[], mode : Mode) : Unit is Adj {
        DisplaceAlong(alpha, CentredWeights(Length(register)), register, mode);
    }

    /// Σ_j |j⟩⟨j| D(α m), where m is j read as a signed number in [−N/2, N/2).
    operation ACDStar(alpha : Complex, register : Qubit[], mode : Mode) : Unit is Adj {
        let top = Length(register) - 1;
        let weights = CentredWeights(Length(register));
        DisplaceAlong(alpha, weights[...top - 1] + [-weights[top]], register, mode);
        Displace(Complex(-alpha.Real / 2.0, -alpha.Imag / 2.0), mode);
    }

    /// |j⟩ → Σ_k e^{+2πi jk/N} |k⟩/√N. The result has its lowest bit first, which `ApplyQFT` alone does not give.
    operation QFT(register : Qubit[]) : Unit is Adj {
        ApplyQFT(register);
        SwapReverseRegister(register);
    }

    /// R1(φ) · Ry(θ) · R1(λ): any one-qubit gate.
    operation U(theta : Double, phi : Double, lambda : Double, target : Qubit) : Unit is Adj {
        R1(lambda, target);
        Ry(theta, target);
        R1(phi, target);
    }

    /// Does nothing. It marks a point that no gate was moved across, such as the end of a preparation.
    operation Barrier() : Unit is Adj {}

    /// The w_k for which j − (N−1)/2 = Σ w_k Z_k.
    function CentredWeights(bits : Int) : Double[] {
        MappedOverRange(k -> -IntAsDouble(1 <<< k) / 2.0, 0..bits - 1)
    }
}
