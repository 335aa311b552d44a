// The operations that act on an oscillator. Each is defined twice: for hardware it calls an intrinsic, which reaches QIR by
// name, and for the simulator (the Unrestricted profile) it acts on a position grid held in qubits.
// Conventions: ħ = 1, a = (q + ip)/√2, D(α) = exp(αa† − α*a), n = a†a, and Z = +1 on |0⟩.
namespace Qcst {
    export Mode, Displace, DisplaceAlong, Rotate, ConditionalRotate, Wait;

    /// An oscillator. Hardware knows it by `Index`, and its `Grid` is empty. The simulator holds its wave function in `Grid`.
    struct Mode { Index : Int, Grid : Qubit[] }

    /// D(α).
    @Config(not Unrestricted)
    operation Displace(alpha : Complex, mode : Mode) : Unit is Adj {
        body ... { qcst_displace(alpha.Real, alpha.Imag, mode.Index); }
        adjoint ... { qcst_displace(-alpha.Real, -alpha.Imag, mode.Index); }
    }

    /// D(α).
    @Config(Unrestricted)
    operation Displace(alpha : Complex, mode : Mode) : Unit is Adj {
        Qcst.Grid.Shift(alpha, [(1.0, [])], mode.Grid);
    }

    /// D(α Σ w_k Z_k): one conditional displacement for each control. They lie on one line, so they commute.
    @Config(not Unrestricted)
    operation DisplaceAlong(alpha : Complex, weights : Double[], controls : Qubit[], mode : Mode) : Unit is Adj {
        body ... {
            for k in 0..Length(controls) - 1 {
                qcst_cd(weights[k] * alpha.Real, weights[k] * alpha.Imag, controls[k], mode.Index);
            }
        }
        adjoint ... { DisplaceAlong(Complex(-alpha.Real, -alpha.Imag), weights, controls, mode); }
    }

    /// D(α Σ w_k Z_k): one conditional displacement for each control. They lie on one line, so they commute.
    @Config(Unrestricted)
    operation DisplaceAlong(alpha : Complex, weights : Double[], controls : Qubit[], mode : Mode) : Unit is Adj {
        Qcst.Grid.Shift(alpha, Std.Arrays.Zipped(weights, Std.Arrays.Chunks(1, controls)), mode.Grid);
    }

    /// exp(−iθn), which takes |α⟩ to |α e^{−iθ}⟩.
    @Config(not Unrestricted)
    operation Rotate(theta : Double, mode : Mode) : Unit is Adj {
        body ... { qcst_rotate(theta, mode.Index); }
        adjoint ... { qcst_rotate(-theta, mode.Index); }
    }

    /// exp(−iθn), which takes |α⟩ to |α e^{−iθ}⟩.
    @Config(Unrestricted)
    operation Rotate(theta : Double, mode : Mode) : Unit is Adj {
        Qcst.Grid.Turn(theta, [], mode.Grid);
    }

    /// exp(−i(θ/2)Zn).
    @Config(not Unrestricted)
    operation ConditionalRotate(theta : Double, control : Qubit, mode : Mode) : Unit is Adj {
        body ... { qcst_conditional_rotate(theta, control, mode.Index); }
        adjoint ... { qcst_conditional_rotate(-theta, control, mode.Index); }
    }

    /// exp(−i(θ/2)Zn).
    @Config(Unrestricted)
    operation ConditionalRotate(theta : Double, control : Qubit, mode : Mode) : Unit is Adj {
        Qcst.Grid.Turn(theta / 2.0, [control], mode.Grid);
    }

    /// Leaves these qubits and modes alone for a time.
    @Config(not Unrestricted)
    operation Wait(nanoseconds : Double, qubits : Qubit[], modes : Mode[]) : Unit {
        for qubit in qubits { qcst_wait_qubit(nanoseconds, qubit); }
        for mode in modes { qcst_wait_mode(nanoseconds, mode.Index); }
    }

    /// Without noise, waiting changes nothing.
    @Config(Unrestricted)
    operation Wait(nanoseconds : Double, qubits : Qubit[], modes : Mode[]) : Unit {}

    @Config(not Unrestricted)
    operation qcst_wait_qubit(nanoseconds : Double, qubit : Qubit) : Unit { body intrinsic; }

    @Config(not Unrestricted)
    operation qcst_wait_mode(nanoseconds : Double, mode : Int) : Unit { body intrinsic; }

    /// D(+α) on |0⟩ and D(−α) on |1⟩, with α = re + i im.
    @Config(not Unrestricted)
    operation qcst_cd(re : Double, im : Double, control : Qubit, mode : Int) : Unit { body intrinsic; }

    /// D(re + i im).
    @Config(not Unrestricted)
    operation qcst_displace(re : Double, im : Double, mode : Int) : Unit { body intrinsic; }

    /// exp(−iθn).
    @Config(not Unrestricted)
    operation qcst_rotate(theta : Double, mode : Int) : Unit { body intrinsic; }

    /// exp(−i(θ/2)Zn).
    @Config(not Unrestricted)
    operation qcst_conditional_rotate(theta : Double, control : Qubit, mode : Int) : Unit { body intrinsic; }
}
