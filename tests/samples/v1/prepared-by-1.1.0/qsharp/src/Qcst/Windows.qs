// States of a register, each prepared from |0…0⟩. A register of n qubits holds j = Σ 2^k b_k and has N = 2^n values.
namespace Qcst {
    import Std.Arrays.*, Std.Convert.*, Std.Math.*, Std.StatePreparation.*;

    export PrepareGaussianWindow, PrepareSineWindow, PrepareUniformWindow, PrepareRealState, PrepareState;

    /// c_j ∝ exp(−q_j²/2) at the points q_j = (j − (N−1)/2) · spacing: the vacuum, sampled.
    operation PrepareGaussianWindow(spacing : Double, register : Qubit[]) : Unit is Adj {
        let last = (1 <<< Length(register)) - 1;
        let points = MappedOverRange(j -> IntAsDouble(2 * j - last) * spacing / 2.0, 0..last);
        PrepareRealState(Mapped(q -> E()^(-q * q / 2.0), points), register);
    }

    /// c_j ∝ sin(π(j + 1)/(N + 1)).
    operation PrepareSineWindow(register : Qubit[]) : Unit is Adj {
        let count = 1 <<< Length(register);
        PrepareRealState(MappedOverRange(j -> Sin(PI() * IntAsDouble(j) / IntAsDouble(count + 1)), 1..count), register);
    }

    /// The same amplitude on every value.
    operation PrepareUniformWindow(register : Qubit[]) : Unit is Adj {
        ApplyToEachA(H, register);
    }

    /// Σ c_j |j⟩, normalised, for real c_j of either sign.
    operation PrepareRealState(amplitudes : Double[], register : Qubit[]) : Unit is Adj {
        PrepareState(Mapped(c -> Complex(c, 0.0), amplitudes), register);
    }

    /// Σ c_j |j⟩, normalised.
    operation PrepareState(amplitudes : Complex[], register : Qubit[]) : Unit is Adj {
        // The standard library wants the highest bit first. A tolerance of zero makes it exact.
        ApproximatelyPreparePureStateCP(0.0, Mapped(ComplexAsComplexPolar, amplitudes), Reversed(register));
    }
}
