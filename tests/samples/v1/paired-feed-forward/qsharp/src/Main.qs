// Written by qcst. The library is in Qcst/.
// QIR profile: adaptive_ri. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(m : Mode, q0 : Qubit, q1 : Qubit) : Result[] {
    // Round 1
    Ry(1.0, q0);
    Ry(1.33333333333, q1);
    H(q0);
    SWAP(q0, q1);
    CNOT(q0, q1);
    SWAP(q1, q0);
    U(-1.798, -0.74, -0.286, q0);
    CNOT(q0, q1);
    H(q0);
    let b7 = M(q1);

    // Round 2
    CNOT(q0, q1);
    Controlled R1([q0], (0.82, q1));
    CNOT(q1, q0);
    H(q1);
    CNOT(q0, q1);
    U(0.046, 0.173, -0.631, q0);

    return [b7];
}

/// One shot on hardware. It returns the raw bits, in the order that `RunCircuit` lists them.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Result[] {
    use q0 = Qubit();
    use q1 = Qubit();
    let m = Mode(0, []);
    RunCircuit(m, q0, q1)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Double[] {
    use q0 = Qubit();
    use q1 = Qubit();
    use mGrid = Qubit[5];
    let m = Mode(0, mGrid);
    LoadInput([m]);
    let bits = RunCircuit(m, q0, q1);
    // Std.Diagnostics.DumpMachine();
    ResetAll(mGrid + [q0, q1]);
    Decode(bits)
}

/// The outputs of a shot, from its raw bits: b7.
@Config(Unrestricted)
function Decode(bits : Result[]) : Double[] {
    let b7 = bits[0];
    let b7Value = Weigh([1.0], [b7]);
    [b7Value]
}
