// Written by qcst. The library is in Qcst/.
// QIR profile: adaptive_ri. To simulate, run with the unrestricted profile, which is the default.
import Std.Math.PI, Qcst.*, Input.*;

/// The circuit. A register's first qubit is its lowest bit.
operation RunCircuit(m : Mode, q0 : Qubit, q1 : Qubit, q2 : Qubit, q3 : Qubit) : Result[] {
    // Round 1
    Ry(1.0, q0);
    Ry(1.33333333333, q1);
    Ry(1.66666666667, q2);
    Ry(2.0, q3);
    CNOT(q1, q0);
    let b1 = M(q2);
    let b2 = M(q1);
    let b3 = M(q2);

    // Round 2
    CNOT(q3, q0);
    SWAP(q2, q0);
    CD(Complex(0.352, -0.0255), q3, m);
    CD(Complex(-0.152, 0.144), q2, m);
    CNOT(q3, q1);
    H(q1);
    CD(Complex(-0.059, 0.15), q3, m);
    H(q1);
    Controlled R1([q0], (-0.598, q1));
    Reset(q2);

    return [b1, b2, b3];
}

/// One shot on hardware. It returns the raw bits, in the order that `RunCircuit` lists them.
@Config(not Unrestricted)
@EntryPoint()
operation Main() : Result[] {
    use q0 = Qubit();
    use q1 = Qubit();
    use q2 = Qubit();
    use q3 = Qubit();
    let m = Mode(0, []);
    RunCircuit(m, q0, q1, q2, q3)
}

/// One shot in the simulator, with each mode on a grid that is wide enough for this circuit and input.
@Config(Unrestricted)
@EntryPoint()
operation Main() : Double[] {
    use q0 = Qubit();
    use q1 = Qubit();
    use q2 = Qubit();
    use q3 = Qubit();
    use mGrid = Qubit[5];
    let m = Mode(0, mGrid);
    LoadInput([m]);
    let bits = RunCircuit(m, q0, q1, q2, q3);
    // Std.Diagnostics.DumpMachine();
    ResetAll(mGrid + [q0, q1, q2, q3]);
    Decode(bits)
}

/// The outputs of a shot, from its raw bits: b1, b2, b3.
@Config(Unrestricted)
function Decode(bits : Result[]) : Double[] {
    let b1 = bits[0];
    let b2 = bits[1];
    let b3 = bits[2];
    let b1Value = Weigh([1.0], [b1]);
    let b2Value = Weigh([1.0], [b2]);
    let b3Value = Weigh([1.0], [b3]);
    [b1Value, b2Value, b3Value]
}
