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
    H(q0);
    U(0.85, -0.731, -0.415, q0);
    U(0.49, -0.913, -0.784, q3);
    Controlled R1([q0], (-0.042, q2));
    CNOT(q2, q0);
    U(0.206, -0.492, 0.501, q1);
    Controlled R1([q2], (-1.636, q1));
    let b7 = M(q0);
    let b8 = M(q1);

    // Round 2
    H(q2);
    let b10 = M(q0);

    // Round 3
    Controlled R1([q1], (-0.458, q0));
    CD(Complex(0.0175, 0.0925), q1, m);
    if b7 == One {
        H(q1);
    }

    return [b7, b8, b10];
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

/// The outputs of a shot, from its raw bits: b7, b8, b10.
@Config(Unrestricted)
function Decode(bits : Result[]) : Double[] {
    let b7 = bits[0];
    let b8 = bits[1];
    let b10 = bits[2];
    let b7Value = Weigh([1.0], [b7]);
    let b8Value = Weigh([1.0], [b8]);
    let b10Value = Weigh([1.0], [b10]);
    [b7Value, b8Value, b10Value]
}
